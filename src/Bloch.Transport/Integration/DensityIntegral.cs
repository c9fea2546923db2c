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
    private const int Batch = 256;

    private readonly CarrierWeights carriers;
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
    public IReadOnlyList<Energy> BandEdges(Energy lowest, Energy highest) =>
    [
        .. Hamiltonian.Chains.SelectMany(chain => Enum.GetValues<Contact>().Select(chain.Lead))
            .SelectMany(lead => LeadBands.Of(lead).Edges(lowest.ElectronVolts, highest.ElectronVolts))
            .Distinct().Order().Select(Energy.FromElectronVolts),
    ];

    /// <summary>Fills every state, bound or not, to one contact's Fermi level, from the Green's function.</summary>
    /// <param name="contact">That contact.</param>
    /// <param name="contour">
    /// Points and weights dE, in eV, along a path from far below the Fermi level and every cell's mid-gap to far above.
    /// It must keep 0 &lt; Im E &lt; π <see cref="SplitEnergy"/>. By default, a built-in rule.
    /// </param>
    public void AddEquilibrium(Contact contact, IEnumerable<(Complex Energy, Complex Weight)>? contour = null)
    {
        double level = Reservoirs.Level(contact), smooth = SplitEnergy.ElectronVolts;
        double lowest = Hamiltonian.Split.Min(), highest = Hamiltonian.Split.Max();
        (Complex Energy, Complex Weight)[] line = [.. contour ?? Contour.Line(level, lowest, highest, smooth)];
        foreach (var (energy, weight) in line)
        {
            if (!(energy.Imaginary > 0 && energy.Imaginary < Math.PI * smooth && Complex.IsFinite(energy + weight)))
            {
                throw Guard.Bad(nameof(contour),
                    $"The point {energy} eV, of weight {weight}, is not between the real axis and the first pole of " +
                    $"the Fermi function. Give finite points with 0 < Im E < {Math.PI * smooth:G4} eV.");
            }
        }

        bool fit = contour is null && Tolerance >= ContourRule.LeastTolerance && line.Length <= ContourRule.LongestFit;
        var rule = fit ? ContourRule.Fitted(level, lowest, highest, smooth) : ContourRule.Along(line);
        new EquilibriumCharge(
            Hamiltonian.Chains, Hamiltonian.Split, rule, level, (Reservoirs.ThermalEnergy, smooth), carriers)
            .AddTo(Charge, Solver, shared);
    }

    /// <summary>Brings the states that a contact injects from the other contact's filling to its own.</summary>
    /// <param name="from">The contact that injects.</param>
    /// <param name="rule">Real energies and their weights dE. By default, adaptive Gauss–Kronrod panels.</param>
    public void AddExcess(Contact from, IEnumerable<(Energy Energy, Energy Weight)>? rule = null) =>
        AddExcess(from, rule, meanwhile: () => { });

    /// <summary>The same, while other work, which may add to the charge too, keeps idle threads busy.</summary>
    internal void AddExcess(Contact from, IEnumerable<(Energy Energy, Energy Weight)>? rule, Action meanwhile)
    {
        double Excess(double energy) => (from == Contact.Source ? 1 : -1) * Reservoirs.Imbalance(energy);
        Occupation Difference(double energy) => new(Excess(energy), -Excess(energy),
            Reservoirs.Slope(from, energy) - Reservoirs.Slope(OpenChainSolver.Other(from), energy));
        var integral = new RealAxisIntegral(Hamiltonian, Solver, Hamiltonian.Cells, Densities.PerCell, Excess)
        {
            Tolerance = _ => Tolerance,
            IsCharge = true,
        };
        void Adapt() => integral.Add(from, Reservoirs.Lowest, Reservoirs.Highest, Reservoirs, shared);
        shared.Both(meanwhile, rule is null && Reservoirs.Source != Reservoirs.Drain ? Adapt : () => { });
        Add(integral.Samples.Select(p =>
            new WeightedStates(p.Chain, p.States, p.Vector, p.Weight, Difference(p.States.Energy))));
        AddRule(from, rule ?? [], Difference);
    }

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
        double source = device.Edge[0] - (device.Gap(0) / 2);
        double drain = device.Edge[^1] - (device.Gap(device.Cells - 1) / 2);
        double sourceLevel = reservoirs.Source.ElectronVolts, drainLevel = reservoirs.Drain.ElectronVolts;
        bool electronLike = sourceLevel + drainLevel >= source + drain;
        bool sourceHigher = Math.Abs(source - drain) > 1e-9 ? source > drain : sourceLevel > drainLevel;
        return reservoirs.FillsBoundStates ?? (sourceHigher == electronLike ? Contact.Drain : Contact.Source);
    }

    /// <summary>Adds this process's share of states that every process has solved.</summary>
    internal void AddSolved(WeightedStates[] states) => Add(shared.OwnItems(states.Length).Select(i => states[i]));

    private void Add(IEnumerable<WeightedStates> states) =>
        InjectedCharge.AddTo(Charge, Hamiltonian, states, SplitEnergy.ElectronVolts, carriers, shared);

    private void AddRule(
        Contact from, IEnumerable<(Energy Energy, Energy Weight)> rule, Func<double, Occupation> filling)
    {
        (Energy Energy, Energy Weight)[] points = [.. rule];
        int[] own = shared.OwnItems(points.Length);
        foreach (var (index, chain) in Hamiltonian.Chains.Index().Where(chain => chain.Item.Channel.Weight > 0))
        {
            foreach (int[] batch in own.Chunk(Batch))
            {
                double[] energies = Array.ConvertAll(batch, point => points[point].Energy.ElectronVolts);
                var solved = Solver.Map([chain], from, energies, StateUse.InIntegral.WithDensities,
                    (_, states) => (States: states, PerCell: Densities.PerCell(chain, states)), shared);
                Add(batch.Select((point, i) => new WeightedStates(
                    index, solved[i][0].States, solved[i][0].PerCell, points[point].Weight.ElectronVolts,
                    filling(energies[i]))));
            }
        }
    }
}
