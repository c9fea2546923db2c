using Bloch.Numerics;

namespace Bloch;

/// <summary>A transport stage that can say how it solves an open system.</summary>
internal interface IHasTransportOptions
{
    TransportOptions Options { get; }
}

/// <summary>The currents of a vector of fluxes.</summary>
/// <param name="Amperes">That of each flux.</param>
/// <param name="ByChain">Each chain's part of the first.</param>
/// <param name="Lowest">The lowest energy that they needed, eV.</param>
/// <param name="Highest">The highest.</param>
internal sealed record LandauerCurrent(double[] Amperes, double[] ByChain, double Lowest, double Highest);

/// <summary>The charge and the current of an open device without scattering. Thread-safe.</summary>
internal sealed class BallisticTransport(TransportOptions options) : ITransportSolver, IHasTransportOptions
{
    // The relative error of a current's panels. A sheet takes a hundredth of that of its sum over wave vectors.
    private const double CurrentTolerance = 1e-5;

    // Smaller currents (A) are not followed further into the Fermi tails.
    private const double NegligibleCurrent = 1e-24;

    public TransportOptions Options => options;

    public OpenChainSolver Solver { get; } = new(options);

    public bool CountsHoles => options.Holes;

    public Accuracy Demands => Accuracy.None.WithMetal(options.Broadening);

    public bool Scatters => false;

    public double EnergyError =>
        options is { Integrator: null or ContourIntegrator } ? CurrentTolerance : double.NaN;

    public Mirrors KeptMirrors => !options.UseSymmetry ? Mirrors.None
        : MirrorDeclarations.Of(options.SelfEnergyOf(Contact.Source))
            & MirrorDeclarations.Of(options.SelfEnergyOf(Contact.Drain));

    public string Fingerprint => InvariantText.Of(
        $"{Fingerprints.Of(options.SelfEnergy)}; holes {options.Holes}; " +
        $"Simpson ; Green's function False" +
        $"{Optional("drain", options.DrainSelfEnergy)}{Optional("solver", options.Solver)}" +
        $"{Optional("integrator", options.Integrator)}{(options.UseSymmetry ? "" : "; no symmetry")}");

    public Energy? BarrierHeight(Contact contact) => (options.SelfEnergyOf(contact) as IMetalContact)?.BarrierHeight;

    public IReadOnlyList<ResultWarning> Warnings(DeviceHamiltonian hamiltonian, Reservoirs reservoirs) =>
        [.. hamiltonian.Warnings(reservoirs.Highest), .. options.Holes ? NeutralWire.Warnings(hamiltonian, reservoirs)
            : []];

    /// <summary>A device in a basis that suits the contacts, split by only those mirrors that they keep.</summary>
    public DeviceHamiltonian Fitted(DeviceHamiltonian device, RunControl control) =>
        device.Meeting(device.Model.Demands.WithMetal(options.Broadening), control).SplitOnlyBy(KeptMirrors);

    public MobileCharge Charge(
        DeviceHamiltonian hamiltonian, Reservoirs reservoirs, double tolerance, RunControl control) =>
        NetCharge(hamiltonian, reservoirs, tolerance, control).Carriers;

    /// <summary>The carriers, less the defects' ions in the density matrix, and the ions in each cell.</summary>
    public (MobileCharge Carriers, double[] Ions) NetCharge(
        DeviceHamiltonian device, Reservoirs reservoirs, double tolerance, RunControl control)
    {
        var carriers = Charge(device, reservoirs, new(1, options.Holes ? -1 : 0, Complex: false), tolerance, control);
        double width = options.Holes ? NeutralWire.SplitEnergy(device, reservoirs) : 0;
        return (carriers, DefectIons.Subtract(carriers.Density, device, width));
    }

    public MobileCharge Charge(
        DeviceHamiltonian device, Reservoirs reservoirs, CarrierWeights carriers, double tolerance, RunControl control)
    {
        var integrator = options.Integrator ?? new ContourIntegrator();
        var integral = new DensityIntegral(
            device.Faded(Shares(device, reservoirs, carriers)), reservoirs, Solver, carriers, tolerance, control);
        integrator.Integrate(integral);
        integral.Charge.Sum(control);
        if (options.Holes)
        {
            NeutralWire.Subtract(integral.Charge, device, reservoirs, carriers);
        }

        // The paper's method has no reservoirs but the contacts.
        if (integrator is not SimpsonIntegrator)
        {
            DipFilling.Apply(integral.Charge, device, reservoirs, carriers, strength: 1,
                (equilibrium, kind) => Charge(device, equilibrium, kind, tolerance, control));
        }

        return integral.Charge;
    }

    public (double Amperes, double Lowest, double Highest) Current(
        DeviceHamiltonian hamiltonian, Reservoirs reservoirs, RunControl control)
    {
        var (current, _) = Current(hamiltonian, reservoirs, 1, Densities.Transmission, control);
        return (current.Amperes[0], current.Lowest, current.Highest);
    }

    /// <summary>
    /// I = (2e/h) ∫ flux(E) (f_s − f_d) dE for each element of a vector of fluxes from the source, and the device with
    /// the transverse wave vectors that it needed.
    /// </summary>
    public (LandauerCurrent Result, DeviceHamiltonian Device) Current(DeviceHamiltonian device, Reservoirs reservoirs,
        int length, Func<Chain, ScatteringStates, double[]> flux, RunControl control) =>
        TransverseRefinement.Converge(device, own => SumOverChains(own, reservoirs, length, flux, control),
            (sheet, current) => TransverseRefinement.ForCurrent(
                sheet, s => current.ByChain[s], 100 * NegligibleCurrent, reservoirs.ThermalEnergy),
            control);

    private LandauerCurrent SumOverChains(DeviceHamiltonian device, Reservoirs reservoirs, int length,
        Func<Chain, ScatteringStates, double[]> flux, RunControl control)
    {
        double kT = reservoirs.ThermalEnergy, lowest = reservoirs.Lowest, highest = reservoirs.Highest;
        double tolerance = device.Basis.Transverse?.Tolerance / 100 ?? CurrentTolerance;
        RealAxisIntegral Over(IEnumerable<bool> chains) =>
            new(device.Faded(chains.Select(kept => kept ? 1.0 : 0)), Solver, length, flux, reservoirs.Imbalance)
            {
                Tolerance = total => Math.Max(tolerance * total, NegligibleCurrent),
                IsCharge = false,
            };
        double[] shares = Shares(device, reservoirs, new(1, 1, Complex: false));
        var integral = Over(shares.Select(share => share > 0));
        integral.Add(Contact.Source, lowest, highest, reservoirs, control);

        // In the off state the current flows far out in a tail. Go on until an open channel beyond would not matter.
        bool Matters(double energy) => Math.Abs(reservoirs.Imbalance(energy)) * kT > Math.Max(
            10 * tolerance * integral.Total.Max(Math.Abs), NegligibleCurrent / Constants.ConductanceQuantum);

        for (; Matters(highest); highest += 4 * kT)
        {
            integral.Add(Contact.Source, highest, highest + (4 * kT), reservoirs, control);
        }

        for (; Matters(lowest); lowest -= 4 * kT)
        {
            integral.Add(Contact.Source, lowest - (4 * kT), lowest, reservoirs, control);
        }

        double[] total = integral.Total, byChain = integral.ByChain, rough = new double[shares.Length];
        if (shares.Contains(0))
        {
            control.ForOwn(rough.Length, s => rough[s] =
                shares[s] > 0 ? 0 : EmptyValleys.Probe(device.Chains[s], Solver, reservoirs, lowest, highest));
            control.Sum(rough);
            var rest = Over(rough.Select(current => current > tolerance * total.Max(Math.Abs)));
            rest.Add(Contact.Source, lowest, highest, reservoirs, control);
            Blas.Axpy(1, rest.Total, total);
            Blas.Axpy(1, rest.ByChain, byChain);
        }

        static double[] InAmperes(double[] values) => [.. values.Select(value => Constants.ConductanceQuantum * value)];
        return new(InAmperes(total), InAmperes(byChain), lowest, highest);
    }

    private double[] Shares(DeviceHamiltonian device, Reservoirs reservoirs, CarrierWeights carriers) =>
        EmptyValleys.Shares(device, reservoirs, carriers,
            Enum.GetValues<Contact>().All(side => options.SelfEnergyOf(side) is IBandLimitedContact));

    // A stage that is not set adds nothing to the text, which so stays that of format 1.
    private static string Optional(string name, object? stage) =>
        stage is null ? "" : $"; {name} {Fingerprints.Of(stage)}";
}
