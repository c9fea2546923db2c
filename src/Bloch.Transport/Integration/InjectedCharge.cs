using Bloch.Numerics;

namespace Bloch;

/// <summary>A point of a real-axis rule, with the shares of electron and of hole that its states would add.</summary>
/// <param name="Sector">The sector of the states.</param>
/// <param name="States">The injected states.</param>
/// <param name="DensityOfStates">Their states per eV in each cell.</param>
/// <param name="Filled">dE times the filling.</param>
/// <param name="Empty">dE times the vacancy.</param>
/// <param name="Slope">dE times d(filling)/dμ.</param>
internal readonly record struct WeightedStates(
    int Sector, InjectedStates States, double[] DensityOfStates, double Filled, double Empty, double Slope);

/// <summary>Sums injected states into a density matrix.</summary>
internal static class InjectedCharge
{
    // The cells and the points that are summed at a time. Their waves stay in the cache, however long the device is.
    private const int CellsPerTask = 5, PointsPerBatch = 48;

    public static void AddTo(
        MobileCharge charge, DeviceHamiltonian device, IEnumerable<WeightedStates> points, double smooth,
        Carriers carriers, RunControl control)
    {
        WeightedStates[][] batches =
            [.. points.Where(p => p.States.Channels > 0).GroupBy(p => p.Sector).SelectMany(g => g.Chunk(PointsPerBatch))];
        control.ForStretches(device.Cells, CellsPerTask, (first, end) =>
        {
            foreach (var batch in batches)
            {
                for (int c = first; c < end; c++)
                {
                    AddCell(charge, c, batch, device.MidGap[c], smooth, carriers);
                }
            }
        });
    }

    private static void AddCell(
        MobileCharge charge, int c, WeightedStates[] batch, double midGap, double smooth, Carriers carriers)
    {
        using var scratch = Scratch.Open();
        var density = charge.Density[batch[0].Sector, c];
        int count = batch.Sum(p => p.States.Channels), row = 0;
        Dense waves = scratch.Complex(count, density.Columns), weighted = scratch.Complex(count, density.Columns);
        foreach (var (_, states, inCell, filled, empty, slope) in batch)
        {
            double t = Fermi.Of((states.Energy - midGap) / smooth);
            double electrons = filled * (1 - t), holes = empty * t;
            charge.Electrons[c] += electrons * inCell[c];
            charge.Holes[c] += holes * inCell[c];
            charge.ElectronSlope[c] += slope * (1 - t) * inCell[c];
            charge.HoleSlope[c] += slope * t * inCell[c];
            double weight = ((carriers.Electrons * electrons) + (carriers.Holes * holes)) / Math.PI;
            var here = states.OnCell(c);
            for (int channel = 0; channel < here.Rows; channel++, row++)
            {
                Gather(here.Row(channel), weight, waves.Row(row), weighted.Row(row));
                Gather(here.ImaginaryRow(channel), weight, waves.ImaginaryRow(row), weighted.ImaginaryRow(row));
            }
        }

        // ρ_ab = Σ w ψ_a ψ_b*.
        Blas.Multiply(waves.RealPart, weighted.RealPart, density.RealPart, 1, 1, Op.Transpose);
        Blas.Multiply(waves.ImaginaryPart, weighted.ImaginaryPart, density.RealPart, 1, 1, Op.Transpose);
        if (density.IsComplex)
        {
            Blas.Multiply(waves.ImaginaryPart, weighted.RealPart, density.ImaginaryPart, 1, 1, Op.Transpose);
            Blas.Multiply(waves.RealPart, weighted.ImaginaryPart, density.ImaginaryPart, -1, 1, Op.Transpose);
        }
    }

    private static void Gather(ReadOnlySpan<double> wave, double weight, Span<double> plain, Span<double> weighted)
    {
        for (int a = 0; a < wave.Length; a++)
        {
            weighted[a] = weight * (plain[a] = wave[a]);
        }
    }
}
