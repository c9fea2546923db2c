using System.Numerics;

namespace Bloch;

/// <summary>
/// The charge of an open device, while an <see cref="IDensityIntegrator"/> sums it over energy. The integrator gives
/// the points and weights; this solves them, applies the Fermi functions, and splits electrons from holes. One thread
/// uses it at a time.
/// </summary>
public sealed class DensityIntegral
{
    // So many energies of a rule are solved and held at a time.
    private const int EnergiesPerBatch = 256;

    // eV. Leads whose mid-gaps differ by no more than this lie at the same potential.
    private const double SameMidGap = 1e-9;

    // Electrons per cell. From this tolerance on, a short rule needs fewer energies than a long one.
    private const double LooseTolerance = 2e-6;

    // In a gap of so many kT the smooth split into electrons and holes is, for the bands, as good as a sharp one.
    private const double WideGapInKT = 30;

    private readonly CarrierWeights carriers;

    // It shares work among the processes of a run. The integrator sees only this process, through Control.
    private readonly RunControl shared;

    internal DensityIntegral(DeviceHamiltonian hamiltonian, Reservoirs reservoirs, OpenChainSolver solver,
        CarrierWeights carriers, double tolerance, RunControl control)
    {
        this.carriers = carriers;
        shared = control;
        Hamiltonian = hamiltonian;
        Reservoirs = reservoirs;
        Solver = solver;
        Tolerance = tolerance;
        SplitEnergy = Energy.FromElectronVolts(NeutralWire.SplitEnergy(hamiltonian, reservoirs));
        Charge = new MobileCharge(hamiltonian.Chains, carriers.Complex);
    }

    /// <summary>The device and its potential.</summary>
    public DeviceHamiltonian Hamiltonian { get; }

    /// <summary>The contacts' Fermi levels and temperature.</summary>
    public Reservoirs Reservoirs { get; }

    /// <summary>The error that the caller accepts, in electrons per cell.</summary>
    public double Tolerance { get; }

    /// <summary>
    /// The kT of the Fermi function that tells electrons from holes. It is that of the contacts, but of 300 K at least,
    /// unless the bare wire has more states on one side of its Fermi level than on the other.
    /// </summary>
    public Energy SplitEnergy { get; }

    /// <summary>Whether the holes are asked for. If not, the energies below the local mid-gap add nothing.</summary>
    public bool CountsHoles => carriers.Holes != 0;

    /// <summary>Threads, progress and cancellation.</summary>
    public RunControl Control => shared.Local;

    /// <summary>
    /// The contact whose level should fill the bound states. They lie in the gap of both, and it is the one whose band
    /// edge is nearest.
    /// </summary>
    public Contact BoundStateContact => FillsBoundStates(Hamiltonian, Reservoirs);

    internal OpenChainSolver Solver { get; }

    /// <summary>This process's part of the sum.</summary>
    internal MobileCharge Charge { get; }

    /// <summary>The leads' band edges in a range, ascending. The density of states goes as 1/√E beside them.</summary>
    public IReadOnlyList<Energy> BandEdges(Energy lowest, Energy highest)
    {
        List<double> edges = [];
        foreach (var chain in Hamiltonian.Chains)
        {
            foreach (var side in Enum.GetValues<Contact>())
            {
                var bands = LeadBands.Of(chain.Lead(side));
                edges.AddRange(bands.Edges(lowest.ElectronVolts, highest.ElectronVolts));
            }
        }

        return [.. edges.Distinct().Order().Select(Energy.FromElectronVolts)];
    }

    /// <summary>Fills every state, bound or not, to one contact's Fermi level, from the Green's function.</summary>
    /// <param name="contact">That contact.</param>
    /// <param name="contour">
    /// Points and weights dE, in eV, along a path from far below the Fermi level and every cell's mid-gap to far above.
    /// It must keep 0 &lt; Im E &lt; π <see cref="SplitEnergy"/>. By default, a built-in rule.
    /// </param>
    public void AddEquilibrium(Contact contact, IEnumerable<(Complex Energy, Complex Weight)>? contour = null)
    {
        double level = Reservoirs.Level(contact);
        double splitKT = SplitEnergy.ElectronVolts;
        var rule = contour is null ? BuiltInRule(level, splitKT) : ContourRule.Along(Checked([.. contour], splitKT));
        var equilibrium = new EquilibriumCharge(
            Hamiltonian.Chains, Hamiltonian.Split, rule, level, Reservoirs.ThermalEnergy, splitKT, carriers);
        equilibrium.AddTo(Charge, Solver, shared);
    }

    /// <summary>Brings the states that a contact injects from the other contact's filling to its own.</summary>
    /// <param name="from">The contact that injects.</param>
    /// <param name="rule">Real energies and their weights dE. By default, adaptive Gauss–Kronrod panels.</param>
    public void AddExcess(Contact from, IEnumerable<(Energy Energy, Energy Weight)>? rule = null) =>
        AddExcess(from, rule, meanwhile: () => { });

    /// <summary>Adds the states that a contact injects, with its own filling. Bound states are left out.</summary>
    /// <param name="from">The contact that injects.</param>
    /// <param name="rule">Real energies and their weights dE.</param>
    public void AddInjected(Contact from, IEnumerable<(Energy Energy, Energy Weight)> rule)
    {
        ArgumentNullException.ThrowIfNull(rule);
        AddRule(from, rule, energy => Reservoirs.OccupationOf(from, energy));
    }

    /// <summary>See <see cref="BoundStateContact"/>.</summary>
    internal static Contact FillsBoundStates(DeviceHamiltonian device, Reservoirs reservoirs)
    {
        if (reservoirs.FillsBoundStates is { } chosen)
        {
            return chosen;
        }

        double sourceMidGap = device.Edge[0] - (device.Gap(0) / 2);
        double drainMidGap = device.Edge[^1] - (device.Gap(device.Cells - 1) / 2);
        double sourceLevel = reservoirs.Source.ElectronVolts;
        double drainLevel = reservoirs.Drain.ElectronVolts;
        bool carriersAreElectrons = sourceLevel + drainLevel >= sourceMidGap + drainMidGap;

        // Electrons are bound below the lower conduction edge, and holes above the higher valence edge. Between leads
        // at the same potential, the Fermi levels decide.
        bool leadsDiffer = Math.Abs(sourceMidGap - drainMidGap) > SameMidGap;
        bool sourceIsHigher = leadsDiffer ? sourceMidGap > drainMidGap : sourceLevel > drainLevel;
        var higher = sourceIsHigher ? Contact.Source : Contact.Drain;
        return carriersAreElectrons ? OpenChainSolver.Other(higher) : higher;
    }

    /// <summary>Adds a contact's excess, while idle threads do other work that may add to the charge.</summary>
    internal void AddExcess(Contact from, IEnumerable<(Energy Energy, Energy Weight)>? rule, Action meanwhile)
    {
        var adaptive = new RealAxisIntegral(
            Hamiltonian, Solver, Hamiltonian.Cells, Densities.PerCell, energy => ExcessFilling(from, energy))
        {
            Tolerance = _ => Tolerance,
            RelativeTolerance = Tolerance,
            Rule = FirstPanels.RuleFor(Hamiltonian, isLoose: Tolerance >= LooseTolerance),
            IsCharge = true,
        };
        void Adapt()
        {
            if (rule is null && Reservoirs.Source != Reservoirs.Drain)
            {
                adaptive.Add(from, Reservoirs.Lowest, Reservoirs.Highest, Reservoirs, shared);
            }
        }

        shared.Both(meanwhile, Adapt);

        // At most one of the two rules has any points.
        Add(adaptive.Samples(energy => ExcessOccupation(from, energy)));
        AddRule(from, rule ?? [], energy => ExcessOccupation(from, energy));
    }

    /// <summary>Adds this process's share of states that every process has solved.</summary>
    internal void AddSolved(WeightedStates[] states) => Add(shared.OwnItems(states.Length).Select(i => states[i]));

    /// <summary>Refuses a contour that does not stay below the first pole of the Fermi function.</summary>
    private static (Complex Energy, Complex Weight)[] Checked(
        (Complex Energy, Complex Weight)[] contour, double splitKT)
    {
        double firstPole = Math.PI * splitKT;
        foreach (var (energy, weight) in contour)
        {
            bool isInStrip = energy.Imaginary > 0 && energy.Imaginary < firstPole;
            if (!isInStrip || !Complex.IsFinite(energy + weight))
            {
                throw Guard.Bad(nameof(contour),
                    $"The point {energy} eV, of weight {weight}, is not between the real axis and the first pole of " +
                    $"the Fermi function. Give finite points with 0 < Im E < {firstPole:G4} eV.");
            }
        }

        return contour;
    }

    /// <summary>The rule with the fewest points that suits the device and the tolerance.</summary>
    private ContourRule BuiltInRule(double level, double splitKT)
    {
        bool fitSuffices = Tolerance >= ContourRule.LeastTolerance;

        // Other contacts than the wire itself may put states into its gap.
        bool hasWideGap = Solver.HasOwnLeads && Hamiltonian.Gap(0) > WideGapInKT * splitKT;
        if (fitSuffices && hasWideGap && Hamiltonian.CommonGap() is { } gap
            && ContourRule.AcrossGap(level, gap, splitKT) is { } acrossGap)
        {
            return acrossGap;
        }

        double lowest = Hamiltonian.Split.Min();
        double highest = Hamiltonian.Split.Max();
        (Complex Energy, Complex Weight)[] line = [.. Contour.Line(level, lowest, highest, splitKT)];
        bool takesFit = fitSuffices && line.Length <= ContourRule.LongestFit;
        return takesFit ? ContourRule.Fitted(level, lowest, highest, splitKT) : ContourRule.Along(line);
    }

    /// <summary>A contact's filling, less that of the other contact.</summary>
    private double ExcessFilling(Contact from, double energy)
    {
        int sign = from == Contact.Source ? 1 : -1;
        return sign * Reservoirs.Imbalance(energy);
    }

    /// <summary>A contact's occupation, less that of the other contact.</summary>
    private Occupation ExcessOccupation(Contact from, double energy)
    {
        double excess = ExcessFilling(from, energy);
        double slope = Reservoirs.Slope(from, energy) - Reservoirs.Slope(OpenChainSolver.Other(from), energy);
        return new Occupation(Filled: excess, Empty: -excess, slope);
    }

    private void Add(IEnumerable<WeightedStates> states) =>
        InjectedCharge.AddTo(Charge, Hamiltonian, states, SplitEnergy.ElectronVolts, carriers, shared);

    /// <summary>Solves and adds this process's share of the points of a rule.</summary>
    private void AddRule(
        Contact from, IEnumerable<(Energy Energy, Energy Weight)> rule, Func<double, Occupation> occupation)
    {
        (Energy Energy, Energy Weight)[] points = [.. rule];
        var ownPoints = Array.ConvertAll(shared.OwnItems(points.Length), i => points[i]);
        for (int chain = 0; chain < Hamiltonian.Chains.Count; chain++)
        {
            if (Hamiltonian.Chains[chain].Channel.Weight > 0)
            {
                foreach (var batch in ownPoints.Chunk(EnergiesPerBatch))
                {
                    Add(SolveBatch(chain, from, batch, occupation));
                }
            }
        }
    }

    private WeightedStates[] SolveBatch(
        int chainIndex, Contact from, (Energy Energy, Energy Weight)[] points, Func<double, Occupation> occupation)
    {
        var chain = Hamiltonian.Chains[chainIndex];
        double[] energies = Array.ConvertAll(points, point => point.Energy.ElectronVolts);
        var solved = Solver.Map([chain], from, energies, StateUse.InIntegral.WithDensities,
            (_, states) => (States: states, PerCell: Densities.PerCell(chain, states)), shared);

        var weighted = new WeightedStates[points.Length];
        for (int i = 0; i < points.Length; i++)
        {
            var (states, densityOfStates) = solved[i][0];
            double weight = points[i].Weight.ElectronVolts;
            weighted[i] = new WeightedStates(chainIndex, states, densityOfStates, weight, occupation(energies[i]));
        }

        return weighted;
    }
}
