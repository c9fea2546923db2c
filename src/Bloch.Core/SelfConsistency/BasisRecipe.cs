namespace Bloch;

/// <summary>Puts another source of waves in place of a Hamiltonian that will be asked for these wave vectors.</summary>
internal delegate ICrystalHamiltonian WaveSource(ICrystalHamiltonian hamiltonian, IReadOnlyList<double> waveVectors);

/// <summary>How a simulation gets its basis, which is long work, on first use.</summary>
/// <param name="Compute">Makes it, for a temperature.</param>
/// <param name="Fingerprint">Everything that determines it, as text. It throws for a basis that cannot say.</param>
/// <param name="Residuals">Whether it will ask for the residuals; null if it is ready-made.</param>
internal sealed record BasisRecipe(
    Func<WaveSource, Temperature, RunControl, IDeviceSource> Compute, Func<string> Fingerprint, bool? Residuals)
{
    /// <summary>The recipe in which one source of error is smaller; null if there is none.</summary>
    public Func<ErrorSource, BasisRecipe?> Finer { get; init; } = _ => null;

    /// <summary>The relative error that the reduction is checked to; NaN if it is unknown.</summary>
    public double ReductionError { get; init; } = double.NaN;

    /// <summary>That of a basis that is already computed.</summary>
    public static BasisRecipe Of(IBlochBasis basis, Device device)
    {
        BasisRecipe ready = new(
            (_, _, _) => new PerfectWireBases(basis, device.Cells, device), () => Fingerprints.Of(basis), null);
        return (basis as IHasRecipe)?.Recipe(device.Cells) is { } made
            ? ready with { Finer = made.Finer, ReductionError = made.ReductionError } : ready;
    }
}

/// <summary>A basis that can say how it was made.</summary>
internal interface IHasRecipe
{
    BasisRecipe Recipe(int cells);
}

/// <summary>The basis of a sheet, whose two sides may have different vacuum levels.</summary>
internal interface IMayBePolar
{
    /// <inheritdoc cref="IDeviceSource.VacuumStep"/>
    double VacuumStep { get; }
}

/// <summary>The bases of a whole device, one for each window.</summary>
internal interface IDeviceSource
{
    /// <summary>How far the vacuum level above a polar sheet lies over that below it, eV; else zero.</summary>
    double VacuumStep { get; }

    /// <summary>The band edges of a lead, from the vacuum level: for a polar sheet, from the mean of the two.</summary>
    BandEdges EdgesAt(Contact side);

    /// <summary>A basis that holds in a window about the source's mid-gap.</summary>
    DeviceModel Cover(EnergyWindow window, RunControl control);
}

/// <summary>Those of so many cells of a perfect wire, checked against the device if one is given.</summary>
internal sealed class PerfectWireBases(IBlochBasis basis, int cells, Device? device) : IDeviceSource
{
    public double VacuumStep => (basis as IMayBePolar)?.VacuumStep ?? 0;

    public BandEdges EdgesAt(Contact side) => basis.Edges;

    public DeviceModel Cover(EnergyWindow window, RunControl control)
    {
        var cell = basis.Cover(window, control);
        device?.RequireCrystal(cell.Crystal, "basis");
        return DeviceModel.Of(cell, cells);
    }
}
