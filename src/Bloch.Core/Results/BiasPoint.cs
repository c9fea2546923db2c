namespace Bloch;

/// <summary>A device, converged at one bias. Energies count from the source's Fermi level. Immutable.</summary>
/// <remarks>
/// Its states, densities and spectra are read through Bloch.Transport's OpenSystem. A point that was saved, or solved
/// by another process, rebuilds <see cref="Hamiltonian"/>, <see cref="Reservoirs"/> and its potential on their first
/// use.
/// </remarks>
public sealed class BiasPoint
{
    private const double NanometresPerMicrometre = 1000;

    private readonly Lazy<PointState> state;

    internal BiasPoint(SimulationBuilder stages, Bias bias, PointRecord record, Lazy<PointState> state)
    {
        this.state = state;
        Device = stages.Device;
        Transport = stages.Transport!;
        Bias = bias;
        Current = Current.FromAmperes(record.Amperes);
        Error = record.Budget;
        Elapsed = TimeSpan.FromSeconds(record.Seconds);
        Residuals = [.. record.Residuals.Select(Energy.FromElectronVolts)];
        Edges = [.. record.Edges];
        Warnings = [.. record.Warnings];
    }

    /// <summary>The device.</summary>
    public Device Device { get; }

    /// <summary>The voltages.</summary>
    public Bias Bias { get; }

    /// <summary>The current into the drain: positive at a positive drain voltage.</summary>
    public Current Current { get; }

    /// <summary>The error budget of that current, after <see cref="SimulationBuilder.WithErrorBars"/>.</summary>
    public ErrorBudget? Error { get; }

    /// <summary>The current of a micrometre of a sheet, whose <see cref="Current"/> is one cell's; else null.</summary>
    public Current? CurrentPerMicrometre => Device.Crystal.IsSheet
        ? Current.FromAmperes(Current.Amperes * NanometresPerMicrometre / Device.Crystal.CrossSection.Width.Nanometres)
        : null;

    /// <summary>The band edges in each cell.</summary>
    public IReadOnlyList<BandEdges> Edges { get; }

    /// <summary>The wire in the converged potential.</summary>
    public DeviceHamiltonian Hamiltonian => state.Value.Hamiltonian;

    /// <summary>The contacts' Fermi levels and temperature.</summary>
    public Reservoirs Reservoirs => state.Value.Reservoirs;

    /// <summary>The number of self-consistent steps, those at intermediate biases and temperatures included.</summary>
    public int Steps => Residuals.Count;

    /// <summary>For each step, the largest change in the potential energy that it asked for.</summary>
    public IReadOnlyList<Energy> Residuals { get; }

    /// <summary>The time that the steps and the current took.</summary>
    public TimeSpan Elapsed { get; }

    /// <summary>What may make this result unreliable, each with its figure. Read them before you publish.</summary>
    public IReadOnlyList<ResultWarning> Warnings { get; }

    internal ITransport Transport { get; }

    /// <summary>An electron's potential energy anywhere in the box. On the wire, the local conduction edge.</summary>
    public Energy PotentialAt(Position position) => state.Value.Potential(position);
}

/// <summary>The part of a point that needs the basis and the mesh.</summary>
internal sealed record PointState(DeviceHamiltonian Hamiltonian, Reservoirs Reservoirs,
    Func<Position, Energy> Potential);
