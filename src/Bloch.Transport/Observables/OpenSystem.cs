namespace Bloch;

/// <summary>
/// A device in a fixed potential, open to its two contacts: everything that can be read off its states. Energies are on
/// the scale of its <see cref="DeviceHamiltonian"/>; one outside the model's window is refused. Thread-safe.
/// </summary>
public sealed class OpenSystem
{
    // eV. Decimating a contact loses digits as 1/broadening².
    private const double LeastBroadening = 1e-5;

    private readonly IOpenTransport transport;

    // The Hamiltonian, split by only those mirrors that the contacts keep.
    private readonly DeviceHamiltonian device;

    // The contacts of a point with phonons. Their states depend on how those fill them, and on the temperature.
    private readonly Reservoirs? scatteringBetween;

    // The solution that was last asked for, which with phonons is long work.
    private KnownSolution? latest;

    /// <summary>Opens a device in a fixed potential, without scattering.</summary>
    public OpenSystem(DeviceHamiltonian hamiltonian, TransportOptions? options = null)
        : this(hamiltonian, new BallisticTransport(options), scatteringBetween: null)
    {
    }

    /// <summary>Opens a converged point, with the options and any phonons that it was solved with.</summary>
    public OpenSystem(BiasPoint point)
        : this(TransportOf(point), point)
    {
    }

    private OpenSystem(IOpenTransport transport, BiasPoint point)
        : this(point.Hamiltonian, transport, transport.Traits.Scatters ? point.Reservoirs : null)
    {
    }

    private OpenSystem(DeviceHamiltonian hamiltonian, IOpenTransport transport, Reservoirs? scatteringBetween)
    {
        ArgumentNullException.ThrowIfNull(hamiltonian);
        this.transport = transport;
        this.scatteringBetween = scatteringBetween;
        device = Coherent.Fitted(hamiltonian, RunControl.Default);
        Hamiltonian = device.Model == hamiltonian.Model ? hamiltonian : device;
    }

    /// <summary>The device and its potential. For a metal contact its basis is reduced again.</summary>
    public DeviceHamiltonian Hamiltonian { get; }

    private BallisticTransport Coherent => transport.Coherent;

    /// <summary>Transmission and reflection of the waves from the source, per spin, at each energy.</summary>
    /// <remarks>
    /// With acoustic phonons, it is the flux that gets through, coherently or not. With optical phonons there is no
    /// transmission.
    /// </remarks>
    public IReadOnlyList<TransmissionPoint> Transmission(IEnumerable<Energy> energies, RunControl? control = null) =>
        transport.Transmission(
            device, device.Covered(energies), scatteringBetween?.ThermalEnergy ?? 0, control ?? RunControl.Default);

    /// <summary>The same by spin, between the device's own leads.</summary>
    /// <param name="energies">The energies.</param>
    /// <param name="axis">The direction of spin up. A sheet's normal is (0, 1, 0).</param>
    /// <param name="control">Threads and cancellation.</param>
    public IReadOnlyList<SpinTransmission> TransmissionBySpin(
        IEnumerable<Energy> energies, (double X, double Y, double Z) axis, RunControl? control = null)
    {
        var up = new Cartesian(axis.X, axis.Y, axis.Z);
        Guard.Positive(up.Norm, "the length of the axis", nameof(axis));
        RequireCoherent("The transmission by spin");
        if (!Coherent.Solver.InjectsOwnModes)
        {
            throw Guard.Refusal(
                $"Spins are told apart in the modes of the leads. Take the default contacts and solver.");
        }

        control ??= RunControl.Default;
        var (points, refined) = Coherent.Transmit(device.SplitOnlyBy(Mirrors.None), device.Covered(energies), control);
        return new SpinAnalyser(refined, Coherent.Solver, up.Unit).Split(points, control);
    }

    /// <summary>The scattering matrix and states at one energy.</summary>
    public Scattering Scatter(Energy energy)
    {
        RequireCoherent("The scattering matrix");
        device.Require(energy.ElectronVolts, energy.ElectronVolts);
        return new Scattering(device, Coherent.Solver, energy);
    }

    /// <summary>For each energy, the states per eV in each cell, spin included.</summary>
    /// <param name="energies">The energies.</param>
    /// <param name="broadening">
    /// The half-width of a Lorentzian to smooth with, 1e-5 eV or more, which also shows bound states. Zero gives the
    /// injected states alone, or with phonons all states at the width that those give them.
    /// </param>
    /// <param name="control">Threads and cancellation.</param>
    public IReadOnlyList<IReadOnlyList<double>> LocalDensityOfStates(
        IEnumerable<Energy> energies, Energy broadening = default, RunControl? control = null)
    {
        if (broadening != default && broadening.ElectronVolts < LeastBroadening)
        {
            throw Guard.Bad(nameof(broadening),
                $"A broadening of {broadening} is negative or lost in rounding. Give zero, or at least " +
                $"{LeastBroadening} eV.");
        }

        double[] values = device.Covered(energies);
        control ??= RunControl.Default;
        control.Report(Stage.Current, $"Counting the states at {values.Length} energies");
        if (broadening != default)
        {
            RequireCoherent("A broadening of your own");
            return LocalStates.Broadened(device, Coherent.Solver, values, broadening.ElectronVolts, control);
        }

        // Without scattering, the states do not depend on the contacts' levels.
        var room = Temperature.FromKelvins(Reservoirs.RoomTemperature);
        var reservoirs = scatteringBetween ?? new(default, default, room);
        return transport.Solve(device, reservoirs, values, control).Spectrum(values, control).States;
    }

    /// <summary>For each energy, the current through each cell in A/eV, signed as <see cref="Current"/>.</summary>
    public IReadOnlyList<IReadOnlyList<double>> SpectralCurrent(
        Reservoirs reservoirs, IEnumerable<Energy> energies, RunControl? control = null)
    {
        ArgumentNullException.ThrowIfNull(reservoirs);
        double[] values = device.Covered(energies);
        control ??= RunControl.Default;
        control.Report(Stage.Current, $"Sending waves through the device at {values.Length} energies");
        return transport.Solve(device, reservoirs, values, control).SpectralCurrent(values, control);
    }

    /// <summary>The current into the drain: positive when electrons flow from source to drain.</summary>
    public Current Current(Reservoirs reservoirs, RunControl? control = null) =>
        Bloch.Current.FromAmperes(Solution(reservoirs, control).Amperes(control ?? RunControl.Default));

    /// <summary>The part of that current which spin up or spin down carries.</summary>
    /// <exception cref="InvalidOperationException">There is spin-orbit coupling, so no spin is conserved.</exception>
    public Current CurrentOf(Spin spin, Reservoirs reservoirs, RunControl? control = null)
    {
        Channel.RequireUpOrDown(spin);
        return Bloch.Current.FromAmperes(Solution(reservoirs, control).Amperes(spin, control ?? RunControl.Default));
    }

    /// <summary>The current through each cell, from the wave functions there.</summary>
    public IReadOnlyList<Current> CurrentThroughCells(Reservoirs reservoirs, RunControl? control = null)
    {
        double[] amperes = Solution(reservoirs, control).AmperesThroughCells(control ?? RunControl.Default);
        return Array.ConvertAll(amperes, Bloch.Current.FromAmperes);
    }

    /// <summary>The conductance, the Seebeck coefficient and the electrons' thermal conductance, from T(E).</summary>
    /// <param name="fermiLevel">That of both contacts. The basis must reach 22 kT beyond it, and any barrier.</param>
    /// <param name="temperature">Their mean temperature.</param>
    /// <param name="control">Threads, progress and cancellation.</param>
    public LinearResponse LinearResponse(Energy fermiLevel, Temperature temperature, RunControl? control = null)
    {
        RequireCoherent("The linear response");
        return Bloch.LinearResponse.Of(device, Coherent.Solver, fermiLevel, temperature, control ?? RunControl.Default);
    }

    /// <summary>The electrons: the filled states above the local mid-gap.</summary>
    public CarrierDensity Electrons(Reservoirs reservoirs, RunControl? control = null)
    {
        // They fill the band from its edge up, wherever the Fermi levels are.
        ArgumentNullException.ThrowIfNull(reservoirs);
        device.Require(Math.Min(reservoirs.Lowest, device.Edge.Max()), reservoirs.Highest);
        return Density(Solution(reservoirs, control), CarrierWeights.OfElectrons, Warnings(reservoirs), control);
    }

    /// <summary>The holes: the empty states below the local mid-gap.</summary>
    public CarrierDensity Holes(Reservoirs reservoirs, RunControl? control = null)
    {
        ArgumentNullException.ThrowIfNull(reservoirs);
        double valence = device.Edges.Min(edges => edges.Valence).ElectronVolts;
        device.Require(reservoirs.Lowest, Math.Max(reservoirs.Highest, valence));
        return Density(Solution(reservoirs, control), CarrierWeights.OfHoles, Warnings(reservoirs), control);
    }

    /// <summary>
    /// The charge in each cell, in elementary charges: holes less electrons, plus the ions that defects leave when they
    /// give or take electrons. The dopants of an <see cref="Electrostatics"/> are not in it.
    /// </summary>
    public IReadOnlyList<double> NetCharge(Reservoirs reservoirs, RunControl? control = null)
    {
        ArgumentNullException.ThrowIfNull(reservoirs);
        device.Require(reservoirs.Lowest, reservoirs.Highest);
        var solution = Solution(reservoirs, control);
        var (carriers, refined) = solution.Carriers(Coherent.NetCarriers, control ?? RunControl.Default);
        double[] charge = Coherent.SubtractIons(carriers, refined, reservoirs);
        for (int cell = 0; cell < charge.Length; cell++)
        {
            charge[cell] += (transport.Traits.CountsHoles ? carriers.Holes[cell] : 0) - carriers.Electrons[cell];
        }

        return charge;
    }

    /// <summary>The levels between two energies that neither lead can reach, ascending. Phonons are left out.</summary>
    /// <remarks>A level within a band is among them if that band has another channel.</remarks>
    public IReadOnlyList<BoundLevel> BoundLevels(Energy lowest, Energy highest, RunControl? control = null)
    {
        var range = new EnergyWindow(lowest, highest);
        device.Require(lowest.ElectronVolts, highest.ElectronVolts);
        if (Enum.GetValues<Contact>().Any(side => Coherent.Options.SelfEnergyOf(side) is not IInPlaceContact))
        {
            throw Guard.Refusal(
                $"Bound levels are found only between the wire's own leads. With another contact, look for peaks in " +
                $"a broadened LocalDensityOfStates.");
        }

        return BoundLevel.Between(device, Coherent.Solver, range, control ?? RunControl.Default);
    }

    /// <summary>What may make the currents and densities between these contacts unreliable, with figures.</summary>
    public IReadOnlyList<ResultWarning> Warnings(Reservoirs reservoirs)
    {
        ArgumentNullException.ThrowIfNull(reservoirs);
        return Coherent.Warnings(device, reservoirs);
    }

    /// <summary>The energies that adaptive Simpson picks for the electrons at this tolerance, ascending.</summary>
    public IReadOnlyList<Energy> SimpsonEnergies(
        Reservoirs reservoirs, Concentration tolerance, RunControl? control = null)
    {
        ArgumentNullException.ThrowIfNull(reservoirs);
        device.Require(reservoirs.Lowest, reservoirs.Highest);
        Guard.Positive(tolerance.PerCubicCentimetre, "a tolerance in cm^-3", nameof(tolerance));
        var rule = new AdaptiveSimpson(
            device, Coherent.Solver, reservoirs, holes: false, tolerance, control ?? RunControl.Default);
        return [.. rule.Energies.Select(Energy.FromElectronVolts)];
    }

    /// <summary>The stage that a point was solved with, if that is a built-in one.</summary>
    internal static IOpenTransport TransportOf(BiasPoint point)
    {
        ArgumentNullException.ThrowIfNull(point);
        return point.Transport as IOpenTransport ?? throw Guard.Bad(nameof(point),
            $"This point was solved by {point.Transport.GetType().Name}, whose states are its own. Open its " +
            $"Hamiltonian for what is ballistic in its potential.");
    }

    /// <summary>The electrons or the holes of a solution.</summary>
    internal static CarrierDensity Density(
        ISteadySolution solution, CarrierWeights carriers, IReadOnlyList<ResultWarning> warnings, RunControl? control)
    {
        var (charge, refined) = solution.Carriers(carriers, control ?? RunControl.Default);
        return new(refined, charge.Density, carriers.Holes == 0 ? charge.Electrons : charge.Holes, warnings);
    }

    private ISteadySolution Solution(Reservoirs reservoirs, RunControl? control)
    {
        ArgumentNullException.ThrowIfNull(reservoirs);
        var known = latest;
        if (known?.Reservoirs != reservoirs)
        {
            known = new(reservoirs, transport.Solve(device, reservoirs, [], control ?? RunControl.Default));
            latest = known;
        }

        return known.Solution;
    }

    private void RequireCoherent(string what)
    {
        if (transport.Traits.Scatters)
        {
            throw Guard.Refusal(
                $"{what} needs coherent waves, and this point has phonons. Open its Hamiltonian for what is " +
                $"ballistic in its potential.");
        }
    }

    private sealed record KnownSolution(Reservoirs Reservoirs, ISteadySolution Solution);
}
