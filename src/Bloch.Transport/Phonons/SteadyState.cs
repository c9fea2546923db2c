namespace Bloch;

/// <summary>
/// The carriers of a device in a fixed potential, when they scatter off phonons in every cell. The contacts do not
/// scatter. Thread-safe.
/// </summary>
public sealed class SteadyState
{
    // Carriers in a cell.
    private const double ChargeTolerance = 1e-8;

    private readonly PhononTransport transport;
    private readonly BornSpectrum spectrum;

    private SteadyState(DeviceHamiltonian hamiltonian, Reservoirs reservoirs, PhononTransport transport,
        RunControl? control)
    {
        ArgumentNullException.ThrowIfNull(hamiltonian);
        ArgumentNullException.ThrowIfNull(reservoirs);
        this.transport = transport;
        control ??= RunControl.Default;
        var (lowest, highest) = transport.Reach(reservoirs);
        hamiltonian.Require(lowest, highest);
        var device = transport.Fitted(hamiltonian, control);
        control.Report(Stage.Current, "Scattering the carriers off phonons");
        (spectrum, lowest, highest) = transport.Solve(device, reservoirs, allCarriers: true, control);
        device.Require(lowest, highest);
        Warnings = transport.Warnings(device, reservoirs);
    }

    /// <summary>The current into the drain: positive when electrons flow from source to drain.</summary>
    public Current Current => Current.FromAmperes(spectrum.Amperes);

    /// <summary>The same through each cell. They agree to 1e-4, or to about 1e-15 A.</summary>
    public IReadOnlyList<Current> CurrentThroughCells => SpectralCurrent is var rows
        ? PerCell(c => Current.FromAmperes(spectrum.System.Step * rows.Sum(row => row[c]))) : [];

    /// <summary>The evenly spaced energies of the solution, ascending.</summary>
    public IReadOnlyList<Energy> Energies => [.. spectrum.Energies.Select(e => Energy.FromElectronVolts(e.Energy))];

    /// <summary>For each of those energies, the current per eV through each cell, in A/eV.</summary>
    public IReadOnlyList<IReadOnlyList<double>> SpectralCurrent => [.. spectrum.Energies.Select(energy =>
        Array.ConvertAll(spectrum.Through(energy), flux => Constants.ConductanceQuantum * flux))];

    /// <summary>For each of those energies, the states per eV in each cell, spin included.</summary>
    public IReadOnlyList<IReadOnlyList<double>> LocalDensityOfStates =>
        [.. spectrum.Energies.Select(energy => PerCell(c => spectrum.Sum(c, j => energy.States[j]) / Math.PI))];

    /// <summary>For each of those energies, the share of each cell's states that is filled.</summary>
    public IReadOnlyList<IReadOnlyList<double>> Occupation => [.. spectrum.Energies.Select(energy => PerCell(c =>
        Math.Clamp(energy.Source.Filled
            + (spectrum.Sum(c, j => energy.Surplus[j]) / Math.Max(spectrum.Sum(c, j => energy.States[j]), 1e-300)),
            0, 1)))];

    /// <summary>The power that the carriers give to the lattice in each cell, W; negative where they cool it.</summary>
    public IReadOnlyList<double> WattsToLattice => PerCell(c => Constants.ConductanceQuantum * spectrum.System.Step
        * spectrum.Energies.Sum(energy => energy.Energy * spectrum.Sum(c, energy.Outflow)));

    /// <summary>What may make this result unreliable, each with its figure.</summary>
    public IReadOnlyList<ResultWarning> Warnings { get; }

    /// <summary>Solves a device between two contacts, at whose temperature the lattice is.</summary>
    /// <exception cref="BornException">The self-energy does not converge.</exception>
    public static SteadyState Solve(DeviceHamiltonian hamiltonian, Phonons phonons, Reservoirs reservoirs,
        TransportOptions? options = null, RunControl? control = null) =>
        new(hamiltonian, reservoirs, Transport(phonons, options), control);

    /// <summary>Solves a converged point again, with the phonons and the options that it had.</summary>
    public static SteadyState Of(BiasPoint point, RunControl? control = null)
    {
        ArgumentNullException.ThrowIfNull(point);
        return point.Transport is PhononTransport own
            ? Solve(point.Hamiltonian, own.Phonons, point.Reservoirs, own.Options, control)
            : throw Guard.Bad(nameof(point), $"This point is ballistic. Read it with an OpenSystem.");
    }

    /// <summary>
    /// The flux that reaches the drain from the source at each energy, per spin, coherently or not. Only elastic
    /// scattering has one.
    /// </summary>
    /// <exception cref="BornException">The self-energy does not converge.</exception>
    public static IReadOnlyList<double> Transmission(DeviceHamiltonian hamiltonian, Phonons phonons,
        Temperature temperature, IEnumerable<Energy> energies, TransportOptions? options = null,
        RunControl? control = null)
    {
        ArgumentNullException.ThrowIfNull(hamiltonian);
        ArgumentNullException.ThrowIfNull(energies);
        var transport = Transport(phonons, options);
        if (phonons.Inelastic.Any())
        {
            throw Guard.Bad(nameof(phonons),
                $"Optical phonons change a carrier's energy, so there is no transmission. Solve for a current.");
        }

        double[] values = [.. energies.Select(energy => energy.ElectronVolts)];
        foreach (double energy in values)
        {
            hamiltonian.Require(energy, energy);
        }

        control ??= RunControl.Default;
        double kT = Constants.Boltzmann * Reservoirs.Checked(temperature).Kelvins;
        ElasticTransmission[] Solve(DeviceHamiltonian device)
        {
            control.Report(Stage.Current, $"Scattering waves at {values.Length} energies");
            var system = new BornSystem(device, transport.Solver, phonons, kT);
            var results = new ElasticTransmission[values.Length];
            control.For(values.Length, i => results[i] = new(
                system, values[i], transport.Options.SelfEnergy is IBandLimitedContact, control.Serial));
            return results;
        }

        var (points, _) = TransverseRefinement.Converge(transport.Fitted(hamiltonian, control), Solve,
            (_, solved) => solved.SelectMany(point => point.Unresolved()), control);
        return [.. points.Select(point => point.Transmission)];
    }

    /// <summary>The electrons: the filled states above the local mid-gap.</summary>
    public CarrierDensity Electrons(RunControl? control = null) => Density(new(1, 0, Complex: true), control);

    /// <summary>The holes: the empty states below the local mid-gap.</summary>
    public CarrierDensity Holes(RunControl? control = null) => Density(new(0, 1, Complex: true), control);

    internal static PhononTransport Transport(Phonons phonons, TransportOptions? options)
    {
        ArgumentNullException.ThrowIfNull(phonons);
        return phonons.Couples ? new(phonons, options ?? new())
            : throw Guard.Bad(nameof(phonons), $"No mode has a deformation potential. Give one, or use an OpenSystem.");
    }

    private T[] PerCell<T>(Func<int, T> value) => [.. Enumerable.Range(0, spectrum.System.Device.Cells).Select(value)];

    private CarrierDensity Density(CarrierWeights carriers, RunControl? control)
    {
        control ??= RunControl.Default;
        var reservoirs = spectrum.Reservoirs!;

        // A sheet's charge may need other wave vectors than its current. A solver of its own keeps this thread-safe.
        var own = new PhononTransport(transport.Phonons, transport.Options);
        MobileCharge Count(DeviceHamiltonian device) => own.Carriers(
            device == spectrum.System.Device ? spectrum
                : own.SolveOnOwnGrid(device, reservoirs, allCarriers: false, control).Spectrum,
            carriers, ChargeTolerance, control);
        var (charge, refined) = TransverseRefinement.Converge(spectrum.System.Device, Count,
            (sheet, counted) => TransverseRefinement.ForCharge(sheet, counted.Density, reservoirs.ThermalEnergy),
            control);
        return new(refined, charge.Density, carriers.Holes == 0 ? charge.Electrons : charge.Holes, Warnings);
    }
}
