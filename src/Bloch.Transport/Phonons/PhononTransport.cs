namespace Bloch;

/// <summary>
/// The charge and the current of an open device with phonons. Each call starts from the last, so one thread uses it at
/// a time.
/// </summary>
internal sealed class PhononTransport(Phonons phonons, TransportOptions options)
    : ITransportSolver, IHasTransportOptions
{
    // The sums over every second energy may be this far from the whole, which is several times better.
    private const double GridTolerance = 0.02;

    private const int MostHalvings = 3;

    // The split into electrons and holes is followed for so many of its kT.
    private const double SplitTail = 9;

    // Smaller currents (A) are not followed further into the Fermi tails.
    private const double NegligibleCurrent = 1e-24;

    private readonly BallisticTransport coherent =
        options is { Solver: null, Integrator: null, SimpsonTolerance: null } ? new(options)
            : throw Guard.Bad(nameof(options),
                $"Phonons have their own solver and their own grid of energies. Leave out the Solver, the " +
                $"Integrator and the SimpsonTolerance.");

    // The latest solution, and the latest that gave a charge.
    private BornSpectrum? last, charged;

    public Phonons Phonons => phonons;

    public TransportOptions Options => options;

    public OpenChainSolver Solver => coherent.Solver;

    public bool CountsHoles => options.Holes;

    // At a band edge the error goes as the step to the power 3/2, so that of the whole sum is a third.
    public double EnergyError => Math.Max(
        last?.GridError ?? 0, (charged ?? last) is { System.IsFaint: false } counted ? counted.ChargeGridError / 3 : 0);

    public Mirrors KeptMirrors => coherent.KeptMirrors;

    public string Fingerprint => $"{coherent.Fingerprint}; {phonons.Fingerprint}";

    public ITransportSolver ForOneLoop() => new PhononTransport(phonons, options);

    public Energy? BarrierHeight(Contact contact) => coherent.BarrierHeight(contact);

    public IReadOnlyList<ResultWarning> Warnings(DeviceHamiltonian hamiltonian, Reservoirs reservoirs)
    {
        List<ResultWarning> warnings = [.. coherent.Warnings(hamiltonian, reservoirs)];
        if (EnergyError is > GridTolerance and var error)
        {
            warnings.Add(new(WarningKind.CoarseEnergies,
                $"The states vary so fast with energy that steps of {(charged ?? last)!.System.Step:G2} eV may " +
                $"leave the current or the charge {error:P0} off. Give a smaller Phonons.EnergyStep.",
                ("error", error)));
        }

        if (hamiltonian.Layout.Regions.Sum(region => Math.Abs(region.ExtraElectrons)) is > 0 and var extra)
        {
            warnings.Add(new(WarningKind.BroadenedLevels,
                $"The defects give or take {extra:G2} electrons. A bound level that only phonons broaden holds as " +
                $"little as half of its carriers, so their charge is uncertain. Compare with the ballistic device.",
                ("electrons", extra)));
        }

        return warnings;
    }

    public MobileCharge Charge(
        DeviceHamiltonian hamiltonian, Reservoirs reservoirs, double tolerance, RunControl control)
    {
        var system = new BornSystem(hamiltonian, Solver, phonons, reservoirs.ThermalEnergy);
        if (system.IsFaint)
        {
            return coherent.Charge(hamiltonian, reservoirs, tolerance, control);
        }

        last = charged = new(system, reservoirs, WithAllCarriers(hamiltonian, reservoirs, Reach(reservoirs)), last);
        last.Converge(10 * tolerance, 3 * tolerance, control);
        var charge = Carriers(last, new(1, options.Holes ? -1 : 0, Complex: false), control);
        DefectIons.Subtract(
            charge.Density, hamiltonian, options.Holes ? NeutralWire.SplitEnergy(hamiltonian, reservoirs) : 0);
        return charge;
    }

    public MobileCharge Carriers(BornSpectrum spectrum, CarrierWeights carriers, RunControl control)
    {
        var (device, reservoirs) = (spectrum.System.Device, spectrum.Reservoirs!);
        if (spectrum.System.IsFaint)
        {
            return coherent.Charge(device, reservoirs, carriers, tolerance: 1e-8, control);
        }

        var charge = BornCharge.Of(spectrum, NeutralWire.SplitEnergy(device, reservoirs), carriers, control);
        if (options.Holes)
        {
            NeutralWire.Subtract(charge, device, reservoirs, carriers);
        }

        return charge;
    }

    public (double Amperes, double Lowest, double Highest) Current(
        DeviceHamiltonian hamiltonian, Reservoirs reservoirs, RunControl control)
    {
        var (spectrum, lowest, highest) = Solve(hamiltonian, reservoirs, allCarriers: true, control);
        return (spectrum.Amperes, lowest, highest);
    }

    /// <summary>A solution that conserves the current, and the range of energies (eV) that it needed.</summary>
    public (BornSpectrum Spectrum, double Lowest, double Highest) Solve(
        DeviceHamiltonian device, Reservoirs reservoirs, bool allCarriers, RunControl control)
    {
        var (lowest, highest) = Reach(reservoirs);
        double kT = reservoirs.ThermalEnergy;
        for (int halvings = 0; ;)
        {
            last = new(new(device, Solver, phonons, kT, halvings), reservoirs,
                allCarriers ? WithAllCarriers(device, reservoirs, (lowest, highest)) : (lowest, highest), last);
            last.ConserveCurrent(control);

            // In the off state the current flows far out in a tail. Go on until an open channel beyond would not
            // matter.
            double least = Math.Max(1e-3 * Math.Abs(last.Amperes), NegligibleCurrent) / Constants.ConductanceQuantum;
            double Beyond(double energy) =>
                kT * Math.Min(
                    Math.Ceiling(Math.Log(Math.Max(Math.Abs(reservoirs.Imbalance(energy)) * kT / least, 1))), 8);
            (lowest, highest) = (lowest - Beyond(lowest), highest + Beyond(highest));
            if (lowest < last.Energies[0].Energy - last.System.Step
                || highest > last.Energies[^1].Energy + last.System.Step)
            {
                continue;
            }

            if (last.GridError <= GridTolerance || ++halvings > MostHalvings)
            {
                return (last, lowest, highest);
            }
        }
    }

    /// <summary>The energies at which the fillings differ, and those that a phonon reaches from them.</summary>
    public (double Lowest, double Highest) Reach(Reservoirs reservoirs)
    {
        double quantum = phonons.Inelastic.Select(mode => mode.Energy.ElectronVolts).DefaultIfEmpty().Max();
        double more = Math.Max(0, quantum - (Reservoirs.Tail * reservoirs.ThermalEnergy / 2));
        return (reservoirs.Lowest - more, reservoirs.Highest + more);
    }

    /// <summary>Electrons lie between the split and the Fermi levels, and so do holes.</summary>
    private static (double, double) WithAllCarriers(
        DeviceHamiltonian device, Reservoirs reservoirs, (double Lowest, double Highest) range)
    {
        double tail = SplitTail * NeutralWire.SplitEnergy(device, reservoirs);
        return (Math.Min(range.Lowest, device.Split.Min() - tail), Math.Max(range.Highest, device.Split.Max() + tail));
    }
}
