using Bloch.Numerics;

namespace Bloch;

/// <summary>
/// A device in a fixed potential, open to its two contacts: everything that can be read off its states. Energies are on
/// the scale of its <see cref="DeviceHamiltonian"/>; one outside the basis's window is refused. Thread-safe.
/// </summary>
public sealed class OpenSystem
{
    private const double ChargeTolerance = 1e-8;

    // Decimating a contact loses digits as 1/broadening² (eV).
    private const double LeastBroadening = 1e-5;

    private readonly BallisticTransport transport;

    /// <summary>Opens a device in a fixed potential.</summary>
    public OpenSystem(DeviceHamiltonian hamiltonian, TransportOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(hamiltonian);
        (Hamiltonian, transport) = (hamiltonian, new BallisticTransport(options ?? new TransportOptions()));
    }

    /// <summary>Opens a converged point, with the options that it was solved with.</summary>
    public OpenSystem(BiasPoint point)
    {
        ArgumentNullException.ThrowIfNull(point);
        (Hamiltonian, transport) = (point.Hamiltonian, (BallisticTransport)point.Transport);
    }

    /// <summary>The device and its potential.</summary>
    public DeviceHamiltonian Hamiltonian { get; }

    /// <summary>Transmission and reflection of the waves from the source, per spin, at each energy.</summary>
    public IReadOnlyList<TransmissionPoint> Transmission(IEnumerable<Energy> energies, RunControl? control = null) =>
        AtEach(energies, control, energy =>
        {
            var states = Inject(Contact.Source, energy);
            return new TransmissionPoint(Energy.FromElectronVolts(energy), states, Hamiltonian.Warnings(energy));
        });

    /// <summary>
    /// The scattering matrix and states at one energy. The modes always come from <see cref="ModeSelfEnergy"/>.
    /// </summary>
    public Scattering Scatter(Energy energy)
    {
        Hamiltonian.Require(energy.ElectronVolts, energy.ElectronVolts);
        return new Scattering(Hamiltonian, energy);
    }

    /// <summary>For each energy, the states per eV in each cell, spin included.</summary>
    /// <param name="energies">The energies.</param>
    /// <param name="broadening">
    /// The half-width of a Lorentzian to smooth with, 1e-5 eV or more, which also shows bound states. Zero gives the
    /// injected states alone.
    /// </param>
    /// <param name="control">Threads and cancellation.</param>
    public IReadOnlyList<IReadOnlyList<double>> LocalDensityOfStates(
        IEnumerable<Energy> energies, Energy broadening = default, RunControl? control = null)
    {
        if (broadening != default && broadening.ElectronVolts < LeastBroadening)
        {
            throw Guard.Bad(nameof(broadening),
                $"A broadening of {broadening} is negative or lost in rounding. Give zero, or at least {LeastBroadening} eV.");
        }

        return AtEach<IReadOnlyList<double>>(energies, control, energy =>
        {
            if (broadening == default)
            {
                return Sum(Inject(Contact.Source, energy).Concat(Inject(Contact.Drain, energy)),
                    s => s.DensityOfStates(), 1);
            }

            double[] density = new double[Hamiltonian.Cells];
            foreach (var chain in Hamiltonian.Chains)
            {
                GreensFunction.Visit(
                    chain, transport.Contacts, new(energy, broadening.ElectronVolts), (c, left, coupling, right) =>
                    density[c] -= 2 / Math.PI * GreensFunction.Trace(chain.Sector, left, coupling, right).Imaginary);
            }

            return density;
        });
    }

    /// <summary>
    /// For each energy, the current per eV through each cell, in A/eV, with the sign of <see cref="Current"/>.
    /// </summary>
    public IReadOnlyList<IReadOnlyList<double>> SpectralCurrent(
        Reservoirs reservoirs, IEnumerable<Energy> energies, RunControl? control = null)
    {
        ArgumentNullException.ThrowIfNull(reservoirs);
        return AtEach<IReadOnlyList<double>>(energies, control, energy =>
            Sum(Inject(Contact.Source, energy), s => s.Flux(),
                Constants.ConductanceQuantum * reservoirs.Imbalance(energy)));
    }

    /// <summary>The current into the drain: positive when electrons flow from source to drain.</summary>
    public Current Current(Reservoirs reservoirs, RunControl? control = null) =>
        Currents(reservoirs, 1, s => [s.Transmission], control)[0];

    /// <summary>The same through each cell, from the wave functions there.</summary>
    public IReadOnlyList<Current> CurrentThroughCells(Reservoirs reservoirs, RunControl? control = null) =>
        Currents(reservoirs, Hamiltonian.Cells, s => s.Flux(), control);

    /// <summary>The electrons: the filled states above the local mid-gap.</summary>
    public CarrierDensity Electrons(Reservoirs reservoirs, RunControl? control = null) =>
        Density(reservoirs, new Carriers(1, 0, Complex: true), control);

    /// <summary>The holes: the empty states below the local mid-gap.</summary>
    public CarrierDensity Holes(Reservoirs reservoirs, RunControl? control = null) =>
        Density(reservoirs, new Carriers(0, 1, Complex: true), control);

    /// <summary>
    /// What may make the currents and densities between these contacts unreliable, each with its figure.
    /// </summary>
    public IReadOnlyList<string> Warnings(Reservoirs reservoirs)
    {
        ArgumentNullException.ThrowIfNull(reservoirs);
        return Hamiltonian.Warnings(reservoirs.Highest);
    }

    /// <summary>The energies that adaptive Simpson picks for the electrons at this tolerance, ascending.</summary>
    public IReadOnlyList<Energy> SimpsonEnergies(Reservoirs reservoirs, Concentration tolerance,
        RunControl? control = null)
    {
        Require(reservoirs);
        Guard.Positive(tolerance.PerCubicCentimetre, "a tolerance in cm^-3", nameof(tolerance));
        var rule = new SimpsonIntegral(Hamiltonian, transport.States, reservoirs, holes: false, tolerance,
            control ?? RunControl.Default);
        return [.. rule.Energies.Select(Energy.FromElectronVolts)];
    }

    private void Require(Reservoirs reservoirs)
    {
        ArgumentNullException.ThrowIfNull(reservoirs);
        Hamiltonian.Require(reservoirs.Lowest, reservoirs.Highest);
    }

    private CarrierDensity Density(Reservoirs reservoirs, Carriers carriers, RunControl? control)
    {
        ArgumentNullException.ThrowIfNull(reservoirs);

        // Electrons fill the band from its edge up, and holes from its edge down, however far away the Fermi levels
        // are.
        bool electrons = carriers.Holes == 0;
        double valence = Hamiltonian.Edge.Min() - Hamiltonian.Basis.Edges.Gap.ElectronVolts;
        Hamiltonian.Require(
            electrons ? Math.Min(reservoirs.Lowest, Hamiltonian.Edge.Max()) : reservoirs.Lowest,
            electrons ? reservoirs.Highest : Math.Max(reservoirs.Highest, valence));
        var charge = transport.Charge(Hamiltonian, reservoirs, carriers, ChargeTolerance,
            control ?? RunControl.Default);
        return new CarrierDensity(Hamiltonian, charge.Density, electrons ? charge.Electrons : charge.Holes,
            Warnings(reservoirs));
    }

    private Current[] Currents(Reservoirs reservoirs, int length, Func<InjectedStates, double[]> flux,
        RunControl? control)
    {
        Require(reservoirs);
        var (amperes, lowest, highest) =
            transport.Current(Hamiltonian, reservoirs, length, flux, control ?? RunControl.Default);
        Hamiltonian.Require(lowest, highest);
        return [.. amperes.Select(Bloch.Current.FromAmperes)];
    }

    private InjectedStates[] Inject(Contact from, double energy) =>
        [.. Hamiltonian.Chains.Select(chain => transport.States.Inject(chain, from, energy, ScatteringSolver.Strict))];

    private double[] Sum(IEnumerable<InjectedStates> states, Func<InjectedStates, double[]> perCell, double factor)
    {
        double[] sum = new double[Hamiltonian.Cells];
        foreach (var part in states)
        {
            Blas.Axpy(factor, perCell(part), sum);
        }

        return sum;
    }

    private T[] AtEach<T>(IEnumerable<Energy> energies, RunControl? control, Func<double, T> solve)
    {
        ArgumentNullException.ThrowIfNull(energies);
        double[] values = [.. energies.Select(e => e.ElectronVolts)];
        Array.ForEach(values, e => Hamiltonian.Require(e, e));
        control ??= RunControl.Default;
        control.Report(Stage.Current, $"Solving the open system at {values.Length} energies");
        var results = new T[values.Length];
        control.For(values.Length, i => results[i] = solve(values[i]));
        return results;
    }
}
