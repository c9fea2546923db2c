namespace Bloch;

/// <summary>The charge and the current of an open device without scattering. Thread-safe.</summary>
internal sealed class BallisticTransport(TransportOptions options) : ITransportSolver
{
    private const double CurrentTolerance = 1e-5;

    // Smaller currents (A) are not followed further into the Fermi tails.
    private const double NegligibleCurrent = 1e-24;

    public ContactSolver Contacts { get; } = new(options.SelfEnergy);

    public ScatteringSolver States => new(Contacts, options.GreensFunction);

    public bool CountsHoles => options.Holes;

    public string Fingerprint => FormattableString.Invariant(
        $"{Fingerprints.Of(options.SelfEnergy)}; holes {options.Holes}; Simpson {options.SimpsonTolerance?.PerCubicCentimetre:R}; Green's function {options.GreensFunction}");

    public MobileCharge Charge(
        DeviceHamiltonian hamiltonian, Reservoirs reservoirs, double tolerance, RunControl control) =>
        Charge(hamiltonian, reservoirs, new Carriers(1, options.Holes ? -1 : 0, Complex: false), tolerance, control);

    public MobileCharge Charge(
        DeviceHamiltonian device, Reservoirs reservoirs, Carriers carriers, double tolerance, RunControl control)
    {
        var charge = new MobileCharge(new DensityBlocks(device.Sectors, device.Cells, carriers.Complex), device.Cells);
        if (options.SimpsonTolerance is { } simpson)
        {
            var rule = new SimpsonIntegral(device, States, reservoirs, carriers.Holes != 0, simpson, control);
            InjectedCharge.AddTo(charge, device, rule.States, reservoirs.SmoothEnergy, carriers, control);
            charge.Energies = rule.Energies.Length;
            return charge;
        }

        // Everything is filled to one contact's level; then the other's states are topped up, or emptied, to its own.
        Contact filler = BoundStateFiller(device, reservoirs), other = ScatteringSolver.Other(filler);
        new EquilibriumCharge(device, reservoirs, filler, carriers).AddTo(charge, Contacts, control);
        if (reservoirs.Source != reservoirs.Drain)
        {
            double Excess(double energy) => (other == Contact.Source ? 1 : -1) * reservoirs.Imbalance(energy);
            var integral = new RealAxisIntegral(device, States, device.Cells, s => s.DensityOfStates(), Excess)
            { Tolerance = _ => tolerance, IsCharge = true };
            integral.Add(other, reservoirs.Lowest, reservoirs.Highest, reservoirs, control);
            var points =
                from p in integral.Samples
                let energy = p.States.Energy
                select new WeightedStates(p.Sector, p.States, p.Vector,
                    p.Weight * Excess(energy), -p.Weight * Excess(energy),
                    p.Weight * (reservoirs.Slope(other, energy) - reservoirs.Slope(filler, energy)));
            InjectedCharge.AddTo(charge, device, points, reservoirs.SmoothEnergy, carriers, control);
            charge.Energies += integral.Evaluations;
        }

        charge.Sum(control);
        return charge;
    }

    public (double Amperes, double Lowest, double Highest) Current(DeviceHamiltonian hamiltonian, Reservoirs reservoirs,
        RunControl control)
    {
        var (amperes, lowest, highest) = Current(hamiltonian, reservoirs, 1, s => [s.Transmission], control);
        return (amperes[0], lowest, highest);
    }

    /// <summary>
    /// I = (2e/h) ∫ flux(E) (f_s − f_d) dE for each element of a vector of fluxes of the source's states.
    /// </summary>
    public (double[] Amperes, double Lowest, double Highest) Current(
        DeviceHamiltonian device, Reservoirs reservoirs, int length, Func<InjectedStates, double[]> flux,
            RunControl control)
    {
        double kT = reservoirs.ThermalEnergy, lowest = reservoirs.Lowest, highest = reservoirs.Highest;
        var integral = new RealAxisIntegral(device, States, length, flux, reservoirs.Imbalance)
        { Tolerance = total => Math.Max(CurrentTolerance * total, NegligibleCurrent), IsCharge = false };
        integral.Add(Contact.Source, lowest, highest, reservoirs, control);

        // In the off state the current flows far out in a tail. Go on until a fully open channel beyond would not matter.
        bool Matters(double energy) => Math.Abs(reservoirs.Imbalance(energy)) * kT
            > Math.Max(10 * CurrentTolerance * integral.Total.Max(Math.Abs),
                NegligibleCurrent / Constants.ConductanceQuantum);

        for (; Matters(highest); highest += 4 * kT)
        {
            integral.Add(Contact.Source, highest, highest + (4 * kT), reservoirs, control);
        }

        for (; Matters(lowest); lowest -= 4 * kT)
        {
            integral.Add(Contact.Source, lowest - (4 * kT), lowest, reservoirs, control);
        }

        return ([.. integral.Total.Select(value => Constants.ConductanceQuantum * value)], lowest, highest);
    }

    /// <summary>
    /// A bound state lies in the gap of both contacts, and takes the level of the one whose band edge is nearest.
    /// </summary>
    private static Contact BoundStateFiller(DeviceHamiltonian device, Reservoirs reservoirs)
    {
        double source = device.MidGap[0], drain = device.MidGap[^1];
        bool electronLike = reservoirs.Source.ElectronVolts + reservoirs.Drain.ElectronVolts >= source + drain;
        double sourceHigher =
            Math.Abs(source - drain) > 1e-9 ? source - drain : (reservoirs.Source - reservoirs.Drain).ElectronVolts;
        return reservoirs.FillsBoundStates ?? ((sourceHigher > 0) == electronLike ? Contact.Drain : Contact.Source);
    }
}
