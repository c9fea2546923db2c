namespace Bloch;

/// <summary>
/// Transport without scattering, by the quantum transmitting boundary method unless the options say otherwise.
/// Thread-safe.
/// </summary>
public sealed class BallisticTransport : ITransport, IOpenTransport, IHasSettings
{
    /// <summary>The stage with some options, or with the defaults.</summary>
    public BallisticTransport(TransportOptions? options = null)
    {
        Options = options ?? new();
        Solver = new(Options);
        var source = Options.SelfEnergyOf(Contact.Source);
        var drain = Options.SelfEnergyOf(Contact.Drain);
        static bool IsForHoles(IContactSelfEnergy contact) => contact is WideBandContact { IsForHoles: true };
        var kept = MirrorDeclarations.Of(source) & MirrorDeclarations.Of(drain);
        Traits = new()
        {
            CountsHoles = Options.Holes,
            SourceBarrier = (source as IMetalContact)?.BarrierHeight,
            DrainBarrier = (drain as IMetalContact)?.BarrierHeight,
            HoleBarriers = (IsForHoles(source), IsForHoles(drain)),
            KeptMirrors = Options.UseSymmetry ? kept : Mirrors.None,
            Accuracy = new() { MetalBroadening = Energy.FromElectronVolts(Options.Broadening) },
        };
    }

    /// <summary>The contacts, the solver and the integrator.</summary>
    public TransportOptions Options { get; }

    /// <inheritdoc/>
    public TransportTraits Traits { get; }

    BallisticTransport IOpenTransport.Coherent => this;

    Settings IHasSettings.Settings => new()
    {
        { "source", Fingerprints.Of(Options.SelfEnergyOf(Contact.Source)) },
        { "drain", Fingerprints.Of(Options.SelfEnergyOf(Contact.Drain)) },
        { "solver", Fingerprints.Of(Options.Solver ?? new BlockElimination()) },
        { "integrator", Fingerprints.Of(Integrator) },
        { "holes", Options.Holes },
        { "symmetry", Options.UseSymmetry },
    };

    internal OpenChainSolver Solver { get; }

    /// <summary>The electrons less the holes, or the electrons alone if holes are left out.</summary>
    internal CarrierWeights NetCarriers => new(1, Options.Holes ? -1 : 0, Complex: false);

    private IDensityIntegrator Integrator => Options.Integrator ?? new ContourIntegrator();

    /// <inheritdoc/>
    public MobileCharge Charge(DeviceHamiltonian device, Reservoirs reservoirs, double tolerance, RunControl control)
    {
        Require(device, reservoirs, control);
        var charge = Carriers(device, reservoirs, NetCarriers, Guard.Positive(tolerance, "a tolerance"), control);
        SubtractIons(charge, device, reservoirs);
        return charge;
    }

    /// <inheritdoc/>
    public DrainCurrent Current(DeviceHamiltonian device, Reservoirs reservoirs, double tolerance, RunControl control)
    {
        Require(device, reservoirs, control);
        double ofPanel = LandauerCurrent.Tolerance(device.Model, Guard.Positive(tolerance, "a tolerance"));
        var current = LandauerCurrent.Of(device, new(reservoirs, Solver, 1, Densities.Transmission, ofPanel), control);
        return new(Bloch.Current.FromAmperes(current.Amperes[0]), Energy.FromElectronVolts(current.Lowest),
            Energy.FromElectronVolts(current.Highest))
        {
            // Of another integrator's error in the charge, nothing is known.
            RelativeError = Integrator is ContourIntegrator ? ofPanel : double.NaN,
            SpinUp = current.Device.SpinUpPart(current.ByChain),
            Warnings = [.. OwnWarnings(device, reservoirs)],
        };
    }

    /// <summary>The states that a contact injects into a chain, for a whole batch of energies at once.</summary>
    /// <param name="chain">A chain of a <see cref="DeviceHamiltonian"/>, or a bare one.</param>
    /// <param name="from">The contact.</param>
    /// <param name="energies">On the scale of the chain's blocks.</param>
    /// <param name="control">Threads and cancellation.</param>
    public IReadOnlyList<InjectedStates> Inject(
        Chain chain, Contact from, IEnumerable<Energy> energies, RunControl? control = null)
    {
        ArgumentNullException.ThrowIfNull(chain);
        ArgumentNullException.ThrowIfNull(energies);
        Guard.Index((int)from, 2, "contact", nameof(from));
        double[] values = [.. energies.Select(energy => energy.ElectronVolts)];
        var solved = Solver.Map([chain], from, values, StateUse.Reported.WithDensities,
            (_, states) => new InjectedStates(states), control ?? RunControl.Default);
        return Array.ConvertAll(solved, byChain => byChain[0]);
    }

    ISteadySolution IOpenTransport.Solve(
        DeviceHamiltonian device, Reservoirs reservoirs, double[] energies, RunControl control) =>
        new BallisticSolution(this, device, reservoirs);

    TransmissionPoint[] IOpenTransport.Transmission(
        DeviceHamiltonian device, double[] energies, double kT, RunControl control) =>
        Transmit(device, energies, control).Points;

    /// <summary>The transmission at energies in eV, and the device with the channels that they all need.</summary>
    internal (TransmissionPoint[] Points, DeviceHamiltonian Device) Transmit(
        DeviceHamiltonian device, double[] energies, RunControl control)
    {
        TransmissionPoint[] Solve(DeviceHamiltonian own)
        {
            control.Report(Stage.Current, $"Sending waves through the device at {energies.Length} energies");
            var fluxes = Solver.Map(
                own.Chains, Contact.Source, energies, StateUse.Reported, (_, states) => SourceFlux.Of(states), control);
            var points = new TransmissionPoint[energies.Length];
            control.For(points.Length, i => points[i] = new(own, energies[i], fluxes[i], Solver));
            return points;
        }

        return ChannelRefinement.Converge(
            device, Solve, (_, points) => points.SelectMany(point => point.Mean.Unresolved()), control);
    }

    /// <summary>What may make the charge and the current between two contacts unreliable.</summary>
    internal ResultWarning[] Warnings(DeviceHamiltonian device, Reservoirs reservoirs) =>
        [.. device.Warnings(reservoirs.Highest), .. OwnWarnings(device, reservoirs)];

    /// <summary>The same without the model's own warnings.</summary>
    internal IEnumerable<ResultWarning> OwnWarnings(DeviceHamiltonian device, Reservoirs reservoirs) =>
        Options.Holes ? NeutralWire.Warnings(device, reservoirs) : [];

    /// <summary>A device in a model that suits the contacts, split by only those mirrors that they keep.</summary>
    internal DeviceHamiltonian Fitted(DeviceHamiltonian device, RunControl control) =>
        device.Meeting(device.Model.Accuracy.With(Traits.Accuracy), control).SplitOnlyBy(Traits.KeptMirrors);

    /// <summary>Refuses missing arguments, and a device whose chains the contacts would join.</summary>
    internal void Require(DeviceHamiltonian device, Reservoirs reservoirs, RunControl control)
    {
        ArgumentNullException.ThrowIfNull(device);
        ArgumentNullException.ThrowIfNull(reservoirs);
        ArgumentNullException.ThrowIfNull(control);
        if (!Traits.KeptMirrors.HasFlag(device.Mirrors))
        {
            throw Guard.Bad(nameof(device),
                $"The chains are split by the mirrors {device.Mirrors}, but these contacts keep only " +
                $"{Traits.KeptMirrors}. Pass this stage's Traits on, or solve a fixed potential with an OpenSystem.");
        }
    }

    /// <summary>Takes the defects' ions off a density of electrons less holes, and returns them by cell.</summary>
    internal double[] SubtractIons(MobileCharge charge, DeviceHamiltonian device, Reservoirs reservoirs) =>
        DefectIons.Subtract(charge.Density, device, Options.Holes ? NeutralWire.SplitEnergy(device, reservoirs) : 0);

    /// <summary>Some carriers, to a tolerance in electrons per cell.</summary>
    internal MobileCharge Carriers(
        DeviceHamiltonian device, Reservoirs reservoirs, CarrierWeights carriers, double tolerance, RunControl control)
    {
        var occupied = device.Faded(EmptyValleys.Shares(device, reservoirs, carriers, Solver));
        var integral = new DensityIntegral(occupied, reservoirs, Solver, carriers, tolerance, control);
        Integrator.Integrate(integral);
        integral.Charge.Sum(control);
        if (Options.Holes)
        {
            NeutralWire.Subtract(integral.Charge, device, reservoirs, carriers);
        }

        // The paper's method has no reservoirs but the contacts.
        if (Integrator is not SimpsonIntegrator)
        {
            DipFilling.Apply(integral.Charge, device, reservoirs, carriers, strength: 1,
                (equilibrium, kind) => Carriers(device, equilibrium, kind, tolerance, control));
        }

        return integral.Charge;
    }
}
