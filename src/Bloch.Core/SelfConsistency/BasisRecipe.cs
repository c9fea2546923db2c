namespace Bloch;

/// <summary>Puts another source of waves in place of a Hamiltonian that will be asked for these wave vectors.</summary>
internal delegate ICrystalHamiltonian WaveSource(ICrystalHamiltonian hamiltonian, IReadOnlyList<double> waveVectors);

/// <summary>What a basis is told of its simulation before it is computed.</summary>
/// <param name="Temperature">That of the contacts.</param>
/// <param name="RelativeError">The relative error that a current may have.</param>
internal sealed record BasisDemands(Temperature Temperature, double RelativeError)
{
    public static BasisDemands Default { get; } =
        new(Temperature.FromKelvins(Reservoirs.RoomTemperature), Accuracy.DefaultRelativeError);
}

/// <summary>How a simulation gets the source of its chains, which is long work, on first use.</summary>
/// <param name="Compute">Makes it.</param>
/// <param name="Settings">Everything that determines it. It throws for a source that cannot say.</param>
/// <param name="Residuals">Whether it will ask for the residuals; null if it is ready-made.</param>
internal sealed record BasisRecipe(
    Func<WaveSource, BasisDemands, RunControl, IDeviceSource> Compute, Func<Settings> Settings, bool? Residuals)
{
    /// <summary>The recipe in which one source of error is smaller; null if there is none.</summary>
    public Func<ErrorSource, BasisRecipe?> Finer { get; init; } = _ => null;

    /// <summary>The share of the allowed error that the reduction is checked to; NaN if it is unknown.</summary>
    public double ReductionShare { get; init; } = double.NaN;

    /// <summary>
    /// Whether the first window should leave out a valence band that no carrier comes near. That makes the chains a
    /// quarter smaller, and pays for a second reduction now and then if they are many.
    /// </summary>
    public bool SparesValenceBand { get; init; }

    /// <summary>How far the vacuum level above a polar device lies over that below it, eV; 0 for any other.</summary>
    public double VacuumStep { get; init; }

    /// <summary>The recipe for a source that is already there.</summary>
    public static BasisRecipe Of(IDeviceSource source) => new((_, _, _) => source, () => Fingerprints.Of(source), null);

    /// <summary>The recipe for a basis that is already computed.</summary>
    public static BasisRecipe Of(IBlochBasis basis, Device device)
    {
        var source = new RepeatedBasis(basis, device);
        var recipe = basis is IHasRecipe known ? known.Recipe(device.Cells) : Of(source);
        return recipe with
        {
            Compute = (_, _, _) => source,
            Settings = () => Fingerprints.Of(basis),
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
