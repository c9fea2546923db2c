using Bloch.Numerics;

namespace Bloch;

/// <summary>Sums injected states into a density matrix, ρ_ab = Σ w ψ_a ψ_b*.</summary>
internal static class InjectedCharge
{
    // A thread takes so many cells at a time.
    private const int CellsPerTask = 5;

    // So many points are summed at a time. Their waves on a task's cells stay in the cache, however long the device is.
    private const int PointsPerBatch = 48;

    /// <summary>Adds the states at the points of a rule to a charge.</summary>
    /// <param name="charge">The sum.</param>
    /// <param name="device">The system.</param>
    /// <param name="points">The states, with their weights and fillings.</param>
    /// <param name="splitKT">The kT of the split into electrons and holes, eV.</param>
    /// <param name="carriers">Which density matrix to build.</param>
    /// <param name="control">Threads and cancellation.</param>
    public static void AddTo(
        MobileCharge charge, DeviceHamiltonian device, IEnumerable<WeightedStates> points, double splitKT,
        CarrierWeights carriers, RunControl control)
    {
        var openPoints = points.Where(point => point.States.Channels > 0);
        List<WeightedStates[]> batches = [];
        foreach (var ofOneChain in openPoints.GroupBy(point => point.Chain))
        {
            batches.AddRange(ofOneChain.Chunk(PointsPerBatch));
        }

        control.ForStretches(device.Cells, CellsPerTask, (first, end) =>
        {
            foreach (var batch in batches)
            {
                for (int cell = first; cell < end; cell++)
                {
                    AddToCell(charge, cell, batch, device, splitKT, carriers);
                }
            }
        });
    }

    /// <summary>Adds a batch of points, all of one chain, to one cell.</summary>
    private static void AddToCell(
        MobileCharge charge, int cell, WeightedStates[] batch, DeviceHamiltonian device, double splitKT,
        CarrierWeights carriers)
    {
        int chain = batch[0].Chain;
        var density = charge.Density[chain, cell];
        double statesPerNorm = device.Chains[chain].Channel.Weight / (2 * Math.PI);

        // Every wave ψ of the batch is a row of one matrix, and w ψ is a row of another.
        using var scratch = Scratch.Open();
        int waveCount = batch.Sum(point => point.States.Channels * point.States.ForDensity.Length);
        var waves = scratch.Complex(waveCount, density.Columns);
        var weighted = scratch.Complex(waveCount, density.Columns);
        int row = 0;
        foreach (var point in batch)
        {
            double holeShare = Fermi.Of((point.States.Energy - device.Split[cell]) / splitKT);
            double electronShare = 1 - holeShare;
            double electrons = point.Weight * point.Occupation.Filled * electronShare;
            double holes = point.Weight * point.Occupation.Empty * holeShare;
            double slope = point.Weight * point.Occupation.Slope;
            double densityOfStates = point.DensityOfStates[cell];
            charge.Electrons[cell] += electrons * densityOfStates;
            charge.Holes[cell] += holes * densityOfStates;
            charge.ElectronSlope[cell] += slope * electronShare * densityOfStates;
            charge.HoleSlope[cell] += slope * holeShare * densityOfStates;

            // A chain that stands for the opposite wave vector too has two sets of states, which share the weight.
            var sets = point.States.ForDensity;
            double weight = statesPerNorm * ((carriers.Electrons * electrons) + (carriers.Holes * holes));
            double weightOfSet = weight / sets.Length;
            foreach (var states in sets)
            {
                var onCell = states.OnCell(cell);
                for (int channel = 0; channel < onCell.Rows; channel++)
                {
                    CopyAndWeigh(onCell.Row(channel), weightOfSet, waves.Row(row), weighted.Row(row));
                    CopyAndWeigh(
                        onCell.ImaginaryRow(channel), weightOfSet, waves.ImaginaryRow(row), weighted.ImaginaryRow(row));
                    row++;
                }
            }
        }

        AddOuterProducts(waves, weighted, density);
    }

    private static void CopyAndWeigh(ReadOnlySpan<double> wave, double weight, Span<double> copy, Span<double> weighted)
    {
        for (int i = 0; i < wave.Length; i++)
        {
            double value = wave[i];
            copy[i] = value;
            weighted[i] = weight * value;
        }
    }

    /// <summary>Adds Σ ψ_a (w ψ_b)* in real products, so that a real density costs half as much.</summary>
    private static void AddOuterProducts(Dense waves, Dense weighted, Dense density)
    {
        Blas.Multiply(waves.RealPart, weighted.RealPart, density.RealPart, 1, 1, Op.Transpose);
        Blas.Multiply(waves.ImaginaryPart, weighted.ImaginaryPart, density.RealPart, 1, 1, Op.Transpose);
        if (density.IsComplex)
        {
            Blas.Multiply(waves.ImaginaryPart, weighted.RealPart, density.ImaginaryPart, 1, 1, Op.Transpose);
            Blas.Multiply(waves.RealPart, weighted.ImaginaryPart, density.ImaginaryPart, -1, 1, Op.Transpose);
        }
    }
}
