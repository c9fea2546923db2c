namespace Bloch;

/// <summary>
/// The carriers of a device in a fixed potential between two contacts, with or without phonons. Those scatter in every
/// cell, and not in the contacts. Thread-safe.
/// </summary>
public sealed class SteadyState
{
    private readonly ISteadySolution solution;

    // What is read only later keeps the threads, but is no longer reported or cancelled.
    private readonly RunControl reading;
    private readonly Lazy<(double[][] States, double[][] Filled)> spectrum;

    private SteadyState(
        DeviceHamiltonian hamiltonian, Reservoirs reservoirs, IOpenTransport transport, RunControl control)
    {
        ArgumentNullException.ThrowIfNull(hamiltonian);
        ArgumentNullException.ThrowIfNull(reservoirs);
        hamiltonian.Require(reservoirs.Lowest, reservoirs.Highest);
        var device = transport.Coherent.Fitted(hamiltonian, control);
        solution = transport.Solve(device, reservoirs, [], control);
        Current = Current.FromAmperes(solution.Amperes(control));
        Warnings = transport.Coherent.Warnings(device, reservoirs);
        reading = new() { Threads = control.Threads };
        spectrum = new(() => solution.Spectrum(solution.Energies, reading));
    }

    /// <summary>The current into the drain: positive when electrons flow from source to drain.</summary>
    public Current Current { get; }

    /// <summary>The same through each cell. They agree to 1e-4, or to about 1e-15 A.</summary>
    public IReadOnlyList<Current> CurrentThroughCells =>
        field ??= Array.ConvertAll(solution.AmperesThroughCells(reading), Current.FromAmperes);

    /// <summary>The evenly spaced energies of the spectra, ascending.</summary>
    public IReadOnlyList<Energy> Energies => field ??= Array.ConvertAll(solution.Energies, Energy.FromElectronVolts);

    /// <summary>For each of those energies, the current per eV through each cell, in A/eV.</summary>
    public IReadOnlyList<IReadOnlyList<double>> SpectralCurrent =>
        field ??= solution.SpectralCurrent(solution.Energies, reading);

    /// <summary>For each of those energies, the states per eV in each cell, spin included.</summary>
    public IReadOnlyList<IReadOnlyList<double>> LocalDensityOfStates => spectrum.Value.States;

    /// <summary>For each of those energies, the share of each cell's states that is filled; 0 if it has none.</summary>
    public IReadOnlyList<IReadOnlyList<double>> Occupation =>
        field ??= [.. spectrum.Value.Filled.Zip(spectrum.Value.States, Shares)];

    /// <summary>The power that the carriers give to the lattice in each cell, W; negative where they cool it.</summary>
    public IReadOnlyList<double> WattsToLattice => solution.WattsToLattice;

    /// <summary>What may make this result unreliable, each with its figure.</summary>
    public IReadOnlyList<ResultWarning> Warnings { get; }

    /// <summary>Solves a device between two contacts, at whose temperature the lattice is.</summary>
    /// <exception cref="BornException">The self-energy does not converge.</exception>
    public static SteadyState Solve(DeviceHamiltonian hamiltonian, Phonons phonons, Reservoirs reservoirs,
        TransportOptions? options = null, RunControl? control = null) =>
        new(hamiltonian, reservoirs, PhononTransport.OrBallistic(phonons, options), control ?? RunControl.Default);

    /// <summary>Solves a converged point again, with the options and any phonons that it had.</summary>
    public static SteadyState Of(BiasPoint point, RunControl? control = null)
    {
        var transport = OpenSystem.TransportOf(point);
        return new(point.Hamiltonian, point.Reservoirs, transport, control ?? RunControl.Default);
    }

    /// <summary>
    /// The flux that reaches the drain from the source at each energy, per spin, coherently or not. Only elastic
    /// scattering has one.
    /// </summary>
    /// <exception cref="BornException">The self-energy does not converge.</exception>
    public static IReadOnlyList<double> Transmission(DeviceHamiltonian hamiltonian, Phonons phonons,
        Temperature temperature, IEnumerable<Energy> energies, TransportOptions? options = null,
        RunControl? control = null) =>
        [.. TransmissionPoints(hamiltonian, phonons, temperature, energies, options, control)
            .Select(point => point.Transmission)];

    /// <summary>The same with the modes, the warnings and each spin's part.</summary>
    /// <exception cref="BornException">The self-energy does not converge.</exception>
    public static IReadOnlyList<TransmissionPoint> TransmissionPoints(DeviceHamiltonian hamiltonian, Phonons phonons,
        Temperature temperature, IEnumerable<Energy> energies, TransportOptions? options = null,
        RunControl? control = null)
    {
        ArgumentNullException.ThrowIfNull(hamiltonian);
        var transport = PhononTransport.OrBallistic(phonons, options);
        double[] values = hamiltonian.Covered(energies);
        double kT = Constants.Boltzmann * Reservoirs.Checked(temperature).Kelvins;
        control ??= RunControl.Default;
        return transport.Transmission(transport.Coherent.Fitted(hamiltonian, control), values, kT, control);
    }

    /// <summary>The electrons: the filled states above the local mid-gap.</summary>
    public CarrierDensity Electrons(RunControl? control = null) =>
        OpenSystem.Density(solution, CarrierWeights.OfElectrons, Warnings, control);

    /// <summary>The holes: the empty states below the local mid-gap.</summary>
    public CarrierDensity Holes(RunControl? control = null) =>
        OpenSystem.Density(solution, CarrierWeights.OfHoles, Warnings, control);

    private static double[] Shares(double[] filled, double[] states) =>
        [.. filled.Zip(states, (part, whole) => whole > 0 ? Math.Clamp(part / whole, 0, 1) : 0)];
}
