namespace Bloch;

/// <summary>A device, converged at one bias. Energies count from the source's Fermi level. Immutable.</summary>
/// <remarks>Its states, densities and spectra are read through Bloch.Transport's OpenSystem.</remarks>
public sealed class BiasPoint
{
    private readonly Func<Position, Energy> potential;

    internal BiasPoint(
        SimulationBuilder stages, Bias bias, PointRecord record, DeviceHamiltonian hamiltonian, Reservoirs reservoirs,
        Func<Position, Energy> potential, IReadOnlyList<string> warnings)
    {
        (Device, Transport, Bias, Hamiltonian, Reservoirs) = (stages.Device, stages.Transport!, bias, hamiltonian, reservoirs);
        (Current, Elapsed) = (Current.FromAmperes(record.Amperes), TimeSpan.FromSeconds(record.Seconds));
        (Residuals, Warnings, this.potential) = ([.. record.Residuals.Select(Energy.FromElectronVolts)], warnings, potential);
    }

    /// <summary>The device.</summary>
    public Device Device { get; }

    /// <summary>The voltages.</summary>
    public Bias Bias { get; }

    /// <summary>The current into the drain: positive at a positive drain voltage.</summary>
    public Current Current { get; }

    /// <summary>The wire in the converged potential, with its band edges in each cell.</summary>
    public DeviceHamiltonian Hamiltonian { get; }

    /// <summary>The contacts' Fermi levels and temperature.</summary>
    public Reservoirs Reservoirs { get; }

    /// <summary>The number of self-consistent steps, those at intermediate biases and temperatures included.</summary>
    public int Steps => Residuals.Count;

    /// <summary>For each step, the largest change in the potential energy that it asked for.</summary>
    public IReadOnlyList<Energy> Residuals { get; }

    /// <summary>The time that the steps and the current took.</summary>
    public TimeSpan Elapsed { get; }

    /// <summary>What may make this result unreliable, each with its figure. Read them before you publish.</summary>
    public IReadOnlyList<string> Warnings { get; }

    internal ITransportSolver Transport { get; }

    /// <summary>An electron's potential energy anywhere in the box. On the wire it is the local conduction edge.</summary>
    public Energy PotentialAt(Position position) => potential(position);
}
