namespace Bloch;

/// <summary>Puts another source of waves in place of a Hamiltonian that will be asked for these wave vectors.</summary>
internal delegate ICrystalHamiltonian WaveSource(ICrystalHamiltonian hamiltonian, IReadOnlyList<double> waveVectors);

/// <summary>How a simulation gets the source of its chains, which is long work, on first use.</summary>
/// <param name="Compute">Makes it, for a temperature.</param>
/// <param name="Fingerprint">Everything that determines it, as text. It throws for a source that cannot say.</param>
/// <param name="Residuals">Whether it will ask for the residuals; null if it is ready-made.</param>
internal sealed record BasisRecipe(
    Func<WaveSource, Temperature, RunControl, IDeviceSource> Compute, Func<string> Fingerprint, bool? Residuals)
{
    /// <summary>The recipe in which one source of error is smaller; null if there is none.</summary>
    public Func<ErrorSource, BasisRecipe?> Finer { get; init; } = _ => null;

    /// <summary>The relative error that the reduction is checked to; NaN if it is unknown.</summary>
    public double ReductionError { get; init; } = double.NaN;

    /// <summary>
    /// Whether the first window should leave out a valence band that no carrier comes near. That makes the chains a
    /// quarter smaller, and pays for a second reduction now and then if they are many.
    /// </summary>
    public bool SparesValenceBand { get; init; }

    /// <summary>How far the vacuum level above the device lies over that below it, eV. It is 0 unless that is polar.</summary>
    public double VacuumStep { get; init; }

    /// <summary>That of a source that is already there.</summary>
    public static BasisRecipe Of(IDeviceSource source) => new((_, _, _) => source, () => Fingerprints.Of(source), null);

    /// <summary>That of a basis that is already computed.</summary>
    public static BasisRecipe Of(IBlochBasis basis, Device device)
    {
        var source = new RepeatedBasis(basis, device);
        var ready = Of(source) with { Fingerprint = () => Fingerprints.Of(basis) };
        if (basis is not IHasRecipe known)
        {
            return ready;
        }

        return known.Recipe(device.Cells) with
        {
            Compute = ready.Compute,
            Fingerprint = ready.Fingerprint,
            Residuals = null,
        };
    }

    /// <summary>A basis over the cells of a perfect device.</summary>
    private sealed class RepeatedBasis(IBlochBasis basis, Device device) : IDeviceSource
    {
        public BandEdges EdgesAt(Contact side) => basis.Edges;

        public DeviceModel Cover(EnergyWindow window, Accuracy accuracy, RunControl control)
        {
            var period = basis.Cover(window, control);
            device.RequireCrystal(period.Crystal, "basis");
            return DeviceModel.Of(period, device.Cells).Meeting(accuracy, control);
        }
    }
}

/// <summary>A basis that can say how it was made.</summary>
internal interface IHasRecipe
{
    BasisRecipe Recipe(int cells);
}
