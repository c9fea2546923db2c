namespace Bloch;

/// <summary>One part of an <see cref="ErrorBudget"/>.</summary>
/// <param name="Source">The approximation.</param>
/// <param name="Size">How far it may move the result, in the result's unit.</param>
public sealed record ErrorPart(ErrorSource Source, double Size)
{
    /// <summary>What would shrink it, for people to read.</summary>
    public string Cure => Source switch
    {
        ErrorSource.PlaneWaves => "Raise PlaneWaveOptions.Cutoff, and the vacuum with Crystal.WithVacuum.",
        ErrorSource.BlochBasis => "Give BlochBasisOptions more WaveVectors and Bands.",
        ErrorSource.Reduction => "Ask for less with WithAccuracy, or switch off BlochBasisOptions.Reduce.",
        ErrorSource.ScatteringRegions => "Switch off BlochBasisOptions.Reduce.",
        ErrorSource.WaveVectors => "Lower SheetOptions.Tolerance.",
        ErrorSource.ChargeGrid => "Lower SelfConsistencyOptions.GridSpacing.",
        ErrorSource.Mesh => "Lower GradedMesher's GateSpacing and Growth, and GridSpacing with them.",
        ErrorSource.LeadLength => "Give the leads more cells.",
        ErrorSource.Energies => "With phonons, lower Phonons.EnergyStep.",
        _ => "Lower SelfConsistencyOptions.Tolerance.",
    };
}

/// <summary>
/// An estimate of how far a result is from the converged answer of its model. It leaves out the error of the model
/// itself: the potentials, the atoms' places, the Hartree approximation and the phonons' parameters. Immutable.
/// </summary>
public sealed class ErrorBudget
{
    /// <param name="value">The result.</param>
    /// <param name="sizes">The part of each source in turn; NaN if it is unknown.</param>
    internal ErrorBudget(double value, double[] sizes)
    {
        ErrorPart[] all = [.. Enum.GetValues<ErrorSource>().Zip(sizes, (source, size) => new ErrorPart(source, size))];
        Value = value;
        Parts = [.. all.Where(part => part.Size > 0).OrderByDescending(part => part.Size)];
        Omitted = [.. all.Where(part => double.IsNaN(part.Size)).Select(part => part.Source)];
    }

    /// <summary>The result. A current is in amperes.</summary>
    public double Value { get; }

    /// <summary>The error bar, to either side: the sum of the parts.</summary>
    public double Total => Parts.Sum(part => part.Size);

    /// <summary>The parts that are not zero, the largest first.</summary>
    public IReadOnlyList<ErrorPart> Parts { get; }

    /// <summary>What the total lacks, since a stage is your own or imported, or since its estimate failed.</summary>
    public IReadOnlyList<ErrorSource> Omitted { get; }

    /// <summary>The result with its bar, the largest part with its cure, and what is omitted.</summary>
    public override string ToString()
    {
        string text = InvariantText.Of($"{Value:G4} ± {Total:G2}.");
        if (Parts is [var largest, ..])
        {
            text += InvariantText.Of($" {largest.Source} gives {largest.Size:G2}. {largest.Cure}");
        }

        if (Omitted.Count > 0)
        {
            text += $" Not estimated: {string.Join(", ", Omitted)}.";
        }

        return text;
    }
}
