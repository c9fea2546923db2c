namespace Bloch;

/// <summary>A device, converged at one bias. Energies count from the source's Fermi level. Immutable.</summary>
/// <remarks>
/// Its states, densities and spectra are read through Bloch.Transport's OpenSystem. A point that was saved, or solved
/// by another process, rebuilds <see cref="Hamiltonian"/>, <see cref="Reservoirs"/> and its potential on their first
/// use.
/// </remarks>
public sealed class BiasPoint
{
    private readonly SimulationBuilder stages;
    private readonly Func<PointRecord, PointState> restore;
    private readonly Lazy<PointState> state;

    /// <param name="stages">The simulation.</param>
    /// <param name="bias">The voltages.</param>
    /// <param name="record">The numbers.</param>
    /// <param name="state">The rest, if it is at hand.</param>
    /// <param name="restore">Rebuilds that from a record, in the record's window.</param>
    internal BiasPoint(
        SimulationBuilder stages, Bias bias, PointRecord record, PointState? state,
        Func<PointRecord, PointState> restore)
    {
        this.stages = stages;
        this.restore = restore;
        this.state = state is null ? new(() => restore(record)) : new(state);
        Record = record;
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

    /// <summary>
    /// In a magnet, the part of that current which spin up carries; else null. Spin down carries the rest.
    /// </summary>
    public Current? SpinUpCurrent => Record.SpinUpCurrent;

    /// <summary>The error budget of the current, after <see cref="SimulationBuilder.WithErrorBars"/>.</summary>
    public ErrorBudget? Error { get; }

    /// <summary>The current of a micrometre of a sheet, whose <see cref="Current"/> is one cell's; else null.</summary>
    public Current? CurrentPerMicrometre => Device.Crystal.IsSheet ? ReportedCurrent : null;

    /// <summary>
    /// The charge on each gate in elementary charges, ordered as <see cref="Electrostatics.Gates"/>. Like the current,
    /// that of a sheet is for the width of one cell. It is null if a Poisson solver of your own does not give it.
    /// </summary>
    public IReadOnlyList<double>? GateCharges => (Record.GateCharges ?? state.Value.GateCharges)?.AsReadOnly();

    /// <summary>The holes less the electrons in the body, from where the gates start to where they end.</summary>
    public double ChannelCharge => Record.ChannelCharge(Device);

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

    internal PointRecord Record { get; }

    /// <summary>The current of a wire, or that of a micrometre of a sheet.</summary>
    internal Current ReportedCurrent => Device.ReportedCells * Current;

    /// <summary>An electron's potential energy anywhere in the box. On the wire, the local conduction edge.</summary>
    public Energy PotentialAt(Position position) => state.Value.Potential(position);

    /// <summary>
    /// The same point in a basis that holds a range of energies all along the device. A point's own basis holds only
    /// those that its charge and its current needed.
    /// </summary>
    public BiasPoint Covering(Energy lowest, Energy highest)
    {
        var range = new EnergyWindow(lowest, highest);
        var needed = Hamiltonian.WindowFor(range.Lowest.ElectronVolts, range.Highest.ElectronVolts);
        if (Hamiltonian.Model.Window.Contains(needed))
        {
            return this;
        }

        return new(stages, Bias, Record with { Window = LoopModels.Joined(needed, Record.Window) }, null, restore);
    }

    /// <summary>The same point, but it holds on to no Hamiltonian, and rebuilds one if that is asked for.</summary>
    internal BiasPoint WithoutState() => new(stages, Bias, Record, null, restore);
}

/// <summary>The part of a point that needs the basis and the mesh.</summary>
internal sealed record PointState(DeviceHamiltonian Hamiltonian, Reservoirs Reservoirs,
    Func<Position, Energy> Potential, double[]? GateCharges);
