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

    // The Hamiltonian, split by only those mirrors that the contacts keep. Each result of a sheet refines it further.
    private readonly DeviceHamiltonian device;

    /// <summary>Opens a device in a fixed potential.</summary>
    public OpenSystem(DeviceHamiltonian hamiltonian, TransportOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(hamiltonian);
        transport = new BallisticTransport(options ?? new TransportOptions());
        device = transport.Fitted(hamiltonian, RunControl.Default);
        Hamiltonian = device.Model == hamiltonian.Model ? hamiltonian : device;
    }

    /// <summary>Opens a converged point, with the options that it was solved with.</summary>
    public OpenSystem(BiasPoint point) : this(
        (point ?? throw new ArgumentNullException(nameof(point))).Hamiltonian,
        point.Transport is PhononTransport ? throw Guard.Bad(nameof(point),
            $"This point has phonons, which an OpenSystem leaves out. Read it with SteadyState.Of, or open its " +
            $"Hamiltonian for what is ballistic in its potential.")
        : (point.Transport as IHasTransportOptions)?.Options)
    {
    }

    /// <summary>The device and its potential. For a metal contact its basis is reduced again.</summary>
    public DeviceHamiltonian Hamiltonian { get; }

    /// <summary>Transmission and reflection of the waves from the source, per spin, at each energy.</summary>
    public IReadOnlyList<TransmissionPoint> Transmission(IEnumerable<Energy> energies, RunControl? control = null) =>
        Transmit(energies, control ?? RunControl.Default).Result;

    /// <summary>The same by spin, in a device that has spin-orbit coupling and its own leads as contacts.</summary>
    /// <param name="energies">The energies.</param>
    /// <param name="axis">The direction of spin up. A sheet's normal is (0, 1, 0).</param>
    /// <param name="control">Threads and cancellation.</param>
    public IReadOnlyList<SpinTransmission> TransmissionBySpin(
        IEnumerable<Energy> energies, (double X, double Y, double Z) axis, RunControl? control = null)
    {
        var up = new Cartesian(axis.X, axis.Y, axis.Z);
        Guard.Positive(up.Norm, "the length of the axis", nameof(axis));
        if (device.Basis.Sampler.Components != 4 || !transport.Solver.InjectsOwnModes)
        {
            throw Guard.Refusal(
                $"Spins are told apart only with spin-orbit coupling, and with the default contacts and solver. " +
                $"Without that coupling, each spin has the Transmission.");
        }

        // A spin that lies in a mirror's plane joins the two parities.
        if (device.Mirrors != Mirrors.None)
        {
            return new OpenSystem(device.SplitOnlyBy(Mirrors.None), transport.Options)
                .TransmissionBySpin(energies, axis, control);
        }

        ArgumentNullException.ThrowIfNull(energies);
        Energy[] all = [.. energies];
        var refined = device.Basis.Transverse is null ? device : Transmit(all, control ?? RunControl.Default).Device;
        (Dense, Dense)[] spins = [.. ((BasisCell[])[refined.Model.Cells[0], refined.Model.Cells[^1]]).Distinct()
            .Select(cell => SpinTransmission.SpinMatrices(refined.Model, cell, up.Unit))];
        return AtEach(all, control, energy =>
        {
            var states = Inject(refined, Contact.Source, energy);
            return SpinTransmission.Of(Point(refined, energy, states), states, spins, refined.Basis);
        });
    }

    /// <summary>The scattering matrix and states at one energy.</summary>
    public Scattering Scatter(Energy energy)
    {
        device.Basis.RequireScalar("The scattering matrix");
        device.Require(energy.ElectronVolts, energy.ElectronVolts);
        return new Scattering(device, transport.Solver, energy);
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
                $"A broadening of {broadening} is negative or lost in rounding. Give zero, or at least "
                    + $"{LeastBroadening} eV.");
        }

        return AtEach<IReadOnlyList<double>>(energies, control, energy =>
        {
            if (broadening == default)
            {
                var injected = Enum.GetValues<Contact>().SelectMany(side => Inject(device, side, energy));
                return Sum(injected, Densities.PerCell, 1);
            }

            double[] density = new double[device.Cells];
            foreach (var chain in device.Chains)
            {
                transport.Solver.VisitGreensFunction(chain, new(energy, broadening.ElectronVolts),
                    (c, green) => density[c] -= chain.Weight / Math.PI * green.Trace().Imaginary);
            }

            return density;
        });
    }

    /// <summary>For each energy, the current through each cell in A/eV, signed as <see cref="Current"/>.</summary>
    public IReadOnlyList<IReadOnlyList<double>> SpectralCurrent(
        Reservoirs reservoirs, IEnumerable<Energy> energies, RunControl? control = null)
    {
        ArgumentNullException.ThrowIfNull(reservoirs);

        // A sheet takes the wave vectors of its whole current, so that this adds up to that.
        var refined = device.Basis.Transverse is null ? device
            : transport.Current(device, reservoirs, 1, Densities.Transmission, control ?? RunControl.Default).Device;
        return AtEach<IReadOnlyList<double>>(energies, control, energy =>
            Sum(Inject(refined, Contact.Source, energy), Densities.Flux,
                Constants.ConductanceQuantum * reservoirs.Imbalance(energy)));
    }

    /// <summary>The current into the drain: positive when electrons flow from source to drain.</summary>
    public Current Current(Reservoirs reservoirs, RunControl? control = null) =>
        Currents(reservoirs, 1, Densities.Transmission, control)[0];

    /// <summary>The same through each cell, from the wave functions there.</summary>
    public IReadOnlyList<Current> CurrentThroughCells(Reservoirs reservoirs, RunControl? control = null) =>
        Currents(reservoirs, device.Cells, Densities.Flux, control);

    /// <summary>The electrons: the filled states above the local mid-gap.</summary>
    public CarrierDensity Electrons(Reservoirs reservoirs, RunControl? control = null) =>
        Density(reservoirs, new CarrierWeights(1, 0, Complex: true), control);

    /// <summary>The holes: the empty states below the local mid-gap.</summary>
    public CarrierDensity Holes(Reservoirs reservoirs, RunControl? control = null) =>
        Density(reservoirs, new CarrierWeights(0, 1, Complex: true), control);

    /// <summary>
    /// The charge in each cell, in elementary charges: holes less electrons, plus the ions that defects leave when they
    /// give or take electrons. The dopants of an <see cref="Electrostatics"/> are not in it.
    /// </summary>
    public IReadOnlyList<double> NetCharge(Reservoirs reservoirs, RunControl? control = null)
    {
        Require(reservoirs);
        control ??= RunControl.Default;
        var ((carriers, ions), _) = TransverseRefinement.Converge(device,
            own => transport.NetCharge(own, reservoirs, ChargeTolerance, control),
            (sheet, net) => TransverseRefinement.ForCharge(sheet, net.Carriers.Density, reservoirs.ThermalEnergy),
            control);
        return [.. ions.Select(
            (ion, c) => ion + (transport.CountsHoles ? carriers.Holes[c] : 0) - carriers.Electrons[c])];
    }

    /// <summary>The levels between two energies that neither lead can reach, ascending.</summary>
    /// <remarks>
    /// A level within a band is among them if a mirror that the device keeps parts it from that band.
    /// </remarks>
    public IReadOnlyList<BoundLevel> BoundLevels(Energy lowest, Energy highest, RunControl? control = null)
    {
        device.Basis.RequireScalar("A list of bound levels");
        var range = new EnergyWindow(lowest, highest);
        device.Require(lowest.ElectronVolts, highest.ElectronVolts);
        if (Enum.GetValues<Contact>().Any(side => transport.Options.SelfEnergyOf(side) is not IInPlaceContact))
        {
            throw Guard.Refusal(
                $"Bound levels are found only between the wire's own leads. With another contact, look for peaks in " +
                $"a broadened LocalDensityOfStates.");
        }

        return BoundLevel.Between(device, transport.Solver, range, control ?? RunControl.Default);
    }

    /// <summary>What may make the currents and densities between these contacts unreliable, with figures.</summary>
    public IReadOnlyList<ResultWarning> Warnings(Reservoirs reservoirs)
    {
        ArgumentNullException.ThrowIfNull(reservoirs);
        return transport.Warnings(device, reservoirs);
    }

    /// <summary>The energies that adaptive Simpson picks for the electrons at this tolerance, ascending.</summary>
    public IReadOnlyList<Energy> SimpsonEnergies(Reservoirs reservoirs, Concentration tolerance,
        RunControl? control = null)
    {
        Require(reservoirs);
        Guard.Positive(tolerance.PerCubicCentimetre, "a tolerance in cm^-3", nameof(tolerance));
        var rule = new AdaptiveSimpson(device, transport.Solver, reservoirs, holes: false, tolerance,
            control ?? RunControl.Default);
        return [.. rule.Energies.Select(Energy.FromElectronVolts)];
    }

    /// <summary>The transmission at some energies, and the device with the wave vectors that they all need.</summary>
    private (TransmissionPoint[] Result, DeviceHamiltonian Device) Transmit(
        IEnumerable<Energy> energies, RunControl control)
    {
        ArgumentNullException.ThrowIfNull(energies);
        Energy[] all = [.. energies];
        return TransverseRefinement.Converge(device,
            own => AtEach(all, control, energy => Point(own, energy, Inject(own, Contact.Source, energy))),
            (_, points) => points.SelectMany(point => point.Mean.Unresolved()), control);
    }

    private TransmissionPoint Point(DeviceHamiltonian own, double energy, (Chain, ScatteringStates)[] states) =>
        new(Energy.FromElectronVolts(energy), states, own, transport.Options.SelfEnergy is IBandLimitedContact);

    private void Require(Reservoirs reservoirs)
    {
        ArgumentNullException.ThrowIfNull(reservoirs);
        device.Require(reservoirs.Lowest, reservoirs.Highest);
    }

    private CarrierDensity Density(Reservoirs reservoirs, CarrierWeights carriers, RunControl? control)
    {
        ArgumentNullException.ThrowIfNull(reservoirs);

        // Electrons fill the band from its edge up, and holes from its edge down, wherever the Fermi levels are.
        bool electrons = carriers.Holes == 0;
        double valence = device.Edges.Min(edges => edges.Valence).ElectronVolts;
        device.Require(
            electrons ? Math.Min(reservoirs.Lowest, device.Edge.Max()) : reservoirs.Lowest,
            electrons ? reservoirs.Highest : Math.Max(reservoirs.Highest, valence));
        control ??= RunControl.Default;
        var (charge, refined) = TransverseRefinement.Converge(device,
            own => transport.Charge(own, reservoirs, carriers, ChargeTolerance, control),
            (sheet, own) => TransverseRefinement.ForCharge(sheet, own.Density, reservoirs.ThermalEnergy), control);
        return new CarrierDensity(refined, charge.Density, electrons ? charge.Electrons : charge.Holes,
            Warnings(reservoirs));
    }

    private Current[] Currents(Reservoirs reservoirs, int length, Func<Chain, ScatteringStates, double[]> flux,
        RunControl? control)
    {
        Require(reservoirs);
        var (current, _) = transport.Current(device, reservoirs, length, flux, control ?? RunControl.Default);
        device.Require(current.Lowest, current.Highest);
        return [.. current.Amperes.Select(Bloch.Current.FromAmperes)];
    }

    private (Chain Chain, ScatteringStates States)[] Inject(DeviceHamiltonian own, Contact from, double energy) =>
        [.. own.Chains.Select(chain =>
            (chain, transport.Solver.Inject(chain, from, energy, OpenChainSolver.Strict)))];

    private double[] Sum(IEnumerable<(Chain, ScatteringStates)> parts,
        Func<Chain, ScatteringStates, double[]> perCell, double factor)
    {
        double[] sum = new double[device.Cells];
        foreach (var (chain, states) in parts)
        {
            Blas.Axpy(factor, perCell(chain, states), sum);
        }

        return sum;
    }

    private T[] AtEach<T>(IEnumerable<Energy> energies, RunControl? control, Func<double, T> solve)
    {
        ArgumentNullException.ThrowIfNull(energies);
        double[] values = [.. energies.Select(e => e.ElectronVolts)];
        Array.ForEach(values, e => device.Require(e, e));
        control ??= RunControl.Default;
        control.Report(Stage.Current, $"Sending waves through the device at {values.Length} energies");
        var results = new T[values.Length];
        control.For(values.Length, i => results[i] = solve(values[i]));
        return results;
    }
}
