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

    // The step of the energies is halved no more often than this.
    private const int MostHalvings = 8;

    // Wave vectors with less than this share of the carriers of the fullest do not change the scattering.
    private const double FewCarriers = 0.01;

    // The split into electrons and holes is followed for so many of its kT.
    private const double SplitTail = 9;

    // Smaller currents (A) are not followed further into the Fermi tails.
    private const double NegligibleCurrent = 1e-24;

    // A flux of so many open channels at each energy is lost in rounding.
    private const double NegligibleFlux = BornSpectrum.Noise;

    private readonly BallisticTransport coherent =
        options is { Solver: null, Integrator: null } ? new(options)
            : throw Guard.Bad(nameof(options),
                $"Phonons have their own solver and their own grid of energies. Leave out the Solver and " +
                $"the Integrator.");

    // The latest solution, and the relative error that its grid of energies left in the latest charge.
    private BornSpectrum? last;
    private double chargeError;

    public Phonons Phonons => phonons;

    public TransportOptions Options => options;

    public OpenChainSolver Solver => coherent.Solver;

    public bool CountsHoles => options.Holes;

    public Accuracy Demands => coherent.Demands;

    public bool Scatters => true;

    // At a band edge the error goes as the step to the power 3/2, so that of the whole sum is a third.
    public double EnergyError => Math.Max(last?.GridError ?? 0, chargeError / 3);

    public Mirrors KeptMirrors => coherent.KeptMirrors;

    public string Fingerprint => $"{coherent.Fingerprint}; {phonons.Fingerprint}";

    public ITransportSolver ForOneLoop() => new PhononTransport(phonons, options);

    public Energy? BarrierHeight(Contact contact) => coherent.BarrierHeight(contact);

    public IReadOnlyList<ResultWarning> Warnings(DeviceHamiltonian hamiltonian, Reservoirs reservoirs) =>
        coherent.Warnings(hamiltonian, reservoirs);

    /// <inheritdoc cref="BallisticTransport.Fitted"/>
    public DeviceHamiltonian Fitted(DeviceHamiltonian device, RunControl control) => coherent.Fitted(device, control);

    public MobileCharge Charge(
        DeviceHamiltonian hamiltonian, Reservoirs reservoirs, double tolerance, RunControl control)
    {
        var system = new BornSystem(hamiltonian, Solver, phonons, reservoirs.ThermalEnergy);
        if (system.IsFaint || reservoirs.Source == reservoirs.Drain)
        {
            chargeError = 0;
            return coherent.Charge(hamiltonian, reservoirs, tolerance, control);
        }

        last = new(system, reservoirs, Reach(reservoirs), last);
        last.Converge(10 * tolerance, 3 * tolerance, control);
        var charge = Carriers(last, new(1, options.Holes ? -1 : 0, Complex: false), tolerance, control);
        DefectIons.Subtract(
            charge.Density, hamiltonian, options.Holes ? NeutralWire.SplitEnergy(hamiltonian, reservoirs) : 0);
        return charge;
    }

    /// <summary>The carriers of a solution, to a tolerance in electrons per cell.</summary>
    public MobileCharge Carriers(BornSpectrum spectrum, CarrierWeights carriers, double tolerance, RunControl control)
    {
        var (device, reservoirs) = (spectrum.System.Device, spectrum.Reservoirs!);
        MobileCharge Unbroadened(Reservoirs between) => coherent.Charge(device, between, carriers, tolerance, control);
        if (spectrum.System.IsFaint || reservoirs.Source == reservoirs.Drain)
        {
            return Unbroadened(reservoirs);
        }

        var born = new BornCharge(spectrum);
        var charge = born.Count(Unbroadened, carriers, control);
        chargeError = born.GridError;
        DipFilling.Apply(charge, device, reservoirs, carriers, spectrum.System.BallisticShare,
            (equilibrium, kind) => coherent.Charge(device, equilibrium, kind, tolerance, control));
        return charge;
    }

    public (double Amperes, double Lowest, double Highest) Current(
        DeviceHamiltonian hamiltonian, Reservoirs reservoirs, RunControl control)
    {
        var (spectrum, lowest, highest) = Solve(hamiltonian, reservoirs, allCarriers: false, control);
        return (spectrum.Amperes, lowest, highest);
    }

    /// <summary>
    /// A solution that conserves the current, and the range of energies (eV) that it needed. That of a sheet is in a
    /// device with as many wave vectors as it needs.
    /// </summary>
    public (BornSpectrum Spectrum, double Lowest, double Highest) Solve(
        DeviceHamiltonian device, Reservoirs reservoirs, bool allCarriers, RunControl control)
    {
        // A carrier scatters into a sheet's even density of states, which the wave vectors give as a row of peaks. That
        // error does not show in any one of them. So all that hold carriers are halved, until the current stays.
        double? coarser = null;
        IEnumerable<int> Unresolved(DeviceHamiltonian sheet, BornSpectrum spectrum)
        {
            double negligible = NegligibleFlux * spectrum.Energies.Length;
            int[] rough =
                [.. TransverseRefinement.ForCurrent(sheet, spectrum.FluxOf, negligible, reservoirs.ThermalEnergy)];

            // The error falls to a third or less with each halving, so it is under half of the last change.
            double allowed = (2 * sheet.Basis.Transverse!.Tolerance * Math.Abs(spectrum.Amperes))
                + (Constants.ConductanceQuantum * spectrum.System.Step * negligible);
            if (spectrum.System.IsFaint || Math.Abs(spectrum.Amperes - coarser ?? double.PositiveInfinity) <= allowed)
            {
                coarser = spectrum.Amperes;
                return rough;
            }

            coarser = spectrum.Amperes;
            return rough.Union(Occupied(sheet, spectrum));
        }

        return TransverseRefinement.Converge(device, own => SolveOnOwnGrid(own, reservoirs, allCarriers, control),
            (sheet, solved) => Unresolved(sheet, solved.Spectrum), control).Result;
    }

    /// <summary>The same with the wave vectors that the device has.</summary>
    public (BornSpectrum Spectrum, double Lowest, double Highest) SolveOnOwnGrid(
        DeviceHamiltonian device, Reservoirs reservoirs, bool allCarriers, RunControl control)
    {
        var (lowest, highest) = Reach(reservoirs);
        double kT = reservoirs.ThermalEnergy;
        int halvings = 0;
        while (true)
        {
            last = new(new(device, Solver, phonons, kT, halvings), reservoirs,
                allCarriers ? WithAllCarriers(device, reservoirs, (lowest, highest)) : (lowest, highest), last);
            last.ConserveCurrent(control);

            // In the off state the current flows far out in a tail. Go on until an open channel beyond would not
            // matter. The Fermi function falls by e in each kT, and the least current bounds the number of rounds.
            double least = Math.Max(1e-3 * Math.Abs(last.Amperes), NegligibleCurrent) / Constants.ConductanceQuantum;
            double Beyond(double energy)
            {
                double tooLarge = Math.Max(Math.Abs(reservoirs.Imbalance(energy)) * kT / least, 1);
                return kT * Math.Min(Math.Ceiling(Math.Log(tooLarge)), 8);
            }

            (lowest, highest) = (lowest - Beyond(lowest), highest + Beyond(highest));
            if (lowest < last.Energies[0].Energy - last.System.Step
                || highest > last.Energies[^1].Energy + last.System.Step)
            {
                continue;
            }

            if (last.GridError <= GridTolerance)
            {
                return (last, lowest, highest);
            }

            if (++halvings > MostHalvings)
            {
                throw Guard.Refusal(
                    $"The current with phonons is still uncertain by {last.GridError:P0} with steps of " +
                    $"{last.System.Step:G2} eV: it flows through resonances that scattering hardly broadens. Give " +
                    $"a smaller Phonons.EnergyStep, or leave out phonons this weak.");
            }
        }
    }

    /// <summary>The intervals between the wave vectors whose states take part in a sheet's current.</summary>
    private static IEnumerable<int> Occupied(DeviceHamiltonian sheet, BornSpectrum spectrum)
    {
        double[] states = TransverseRefinement.AtPoints(
            sheet, s => spectrum.StatesOf(s, energy => Math.Abs(energy.Flux[0])));
        double least = FewCarriers * states.Max();
        return Enumerable.Range(0, states.Length - 1).Where(i => Math.Max(states[i], states[i + 1]) > least);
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
