using Bloch.Numerics;

namespace Bloch;

/// <summary>A point of a real-axis rule, with its states.</summary>
/// <param name="Chain">The chain of the states.</param>
/// <param name="States">The injected states.</param>
/// <param name="DensityOfStates">Their states per eV in each cell.</param>
/// <param name="Weight">dE.</param>
/// <param name="Occupation">How full they are to count.</param>
internal readonly record struct WeightedStates(
    int Chain, ScatteringStates States, double[] DensityOfStates, double Weight, Occupation Occupation);

/// <summary>Sums injected states into a density matrix.</summary>
internal static class InjectedCharge
{
    // The cells and the points that are summed at a time. Their waves stay in the cache, however long the device is.
    private const int CellsPerTask = 5, PointsPerBatch = 48;

    public static void AddTo(
        MobileCharge charge, DeviceHamiltonian device, IEnumerable<WeightedStates> points, double smooth,
        CarrierWeights carriers, RunControl control)
    {
        WeightedStates[][] batches = [.. points.Where(p => p.States.Channels > 0).GroupBy(p => p.Chain)
            .SelectMany(chain => chain.Chunk(PointsPerBatch))];
        control.ForStretches(device.Cells, CellsPerTask, (first, end) =>
        {
            foreach (var batch in batches)
            {
                for (int c = first; c < end; c++)
                {
                    AddCell(charge, c, batch, device, smooth, carriers);
                }
            }
        });
    }

    private static void AddCell(
        MobileCharge charge, int c, WeightedStates[] batch, DeviceHamiltonian device, double smooth,
        CarrierWeights carriers)
    {
        using var scratch = Scratch.Open();
        var density = charge.Density[batch[0].Chain, c];
        int count = batch.Sum(p => p.States.Channels * p.States.ForDensity.Length), row = 0;
        Dense waves = scratch.Complex(count, density.Columns), weighted = scratch.Complex(count, density.Columns);
        double perFlux = device.Chains[batch[0].Chain].Channel.Weight / (2 * Math.PI);
        foreach (var (_, states, inCell, step, (filled, empty, slope)) in batch)
        {
            double t = Fermi.Of((states.Energy - device.Split[c]) / smooth);
            double electrons = step * filled * (1 - t), holes = step * empty * t;
            charge.Electrons[c] += electrons * inCell[c];
            charge.Holes[c] += holes * inCell[c];
            charge.ElectronSlope[c] += step * slope * (1 - t) * inCell[c];
            charge.HoleSlope[c] += step * slope * t * inCell[c];
            double weight = perFlux * ((carriers.Electrons * electrons) + (carriers.Holes * holes));
            var parts = states.ForDensity;
            foreach (var part in parts)
            {
                var here = part.OnCell(c);
                double share = weight / parts.Length;
                for (int channel = 0; channel < here.Rows; channel++, row++)
                {
                    Gather(here.Row(channel), share, waves.Row(row), weighted.Row(row));
                    Gather(here.ImaginaryRow(channel), share, waves.ImaginaryRow(row), weighted.ImaginaryRow(row));
                }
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
