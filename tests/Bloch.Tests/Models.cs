using System.Collections.Concurrent;

namespace Bloch.Tests;

/// <summary>The bases and devices that the tests share.</summary>
internal static class Models
{
    /// <summary>The gap of the model wire, eV.</summary>
    public const double Gap = 0.8;

    /// <summary>A coarse grid, on which the loop converges far enough for points to be compared to 1e-5 eV.</summary>
    public static readonly SelfConsistencyOptions Coarse = new() { GridSpacing = Angstroms(1), Tolerance = EV(1e-6) };

    /// <summary>The cutoffs of the reference values.</summary>
    public static readonly PlaneWaveOptions RibbonCutoff = new() { Cutoff = Reference.CutoffOf("agnr-7") },
        SiliconCutoff = new() { Cutoff = Reference.CutoffOf("si21h20") };

    private static readonly ConcurrentDictionary<string, Lazy<BlochBasis>> Bases = new();

    /// <summary>The model wire's box: 16 cells, with the channel from 24 to 40 Å.</summary>
    public static Region ModelBox => Box(4, 4, 0, 64);

    /// <summary>The same box without a gate, with 0.1 donors in every cell.</summary>
    public static Electrostatics Uniform =>
        Electrostatics.In(ModelBox, 3.9).WithDonors(Box(2, 2, 0, 64), Concentration.FromPerCubicAngstrom(0.1 / 64));

    public static BlochBasis Ribbon(int width) =>
        Basis($"ribbon {width}", Crystal.ArmchairRibbon(width), PseudopotentialSet.Kurokawa, RibbonCutoff);

    public static BlochBasis Tube(int n, int m) =>
        Basis($"tube {n},{m}", Crystal.Nanotube(n, m), PseudopotentialSet.Mayer, null);

    public static BlochBasis Silicon() =>
        Basis("silicon", Crystal.SiliconWire(WireDirection.Along100, 2), PseudopotentialSet.Zunger, SiliconCutoff);

    /// <summary>
    /// The model wire's surroundings without a gate: leads with this many donors per nm, and no others.
    /// </summary>
    public static Electrostatics Doped(double perNanometre = 0.5)
    {
        var density = Concentration.FromPerCubicAngstrom(Math.Abs(perNanometre) / 10 / 16);
        return new[] { Box(2, 2, 0, 24), Box(2, 2, 40, 64) }.Aggregate(Electrostatics.In(ModelBox, 3.9),
            (problem, lead) =>
            perNanometre > 0 ? problem.WithDonors(lead, density) : problem.WithAcceptors(lead, density));
    }

    public static Region Sleeve(double from = 24, double to = 40) =>
        Region.Sleeve(ModelBox, Angstroms(from), Angstroms(to));

    /// <summary>A transistor on the two-band model wire, which solves in a fraction of a second.</summary>
    public static SimulationBuilder Model(Electrostatics? surroundings = null, double gap = Gap) =>
        Stages(new Device(TightBinding.Crystal, 16, surroundings ?? Doped().WithGate("gate", Sleeve())),
            TightBinding.Dirac(gap))
            .UseSelfConsistency(Coarse);

    public static SimulationBuilder Stages(Device device, IBlochBasis basis) =>
        Simulation.Of(device).UseBasis(basis).UseTransport().UseFiniteElementPoisson();

    public static BiasPoint Solve(this SimulationBuilder stages, double gate, double drain) =>
        stages.Build().Solve(Biased(gate, drain));

    /// <summary>Asserts that two points have the same band edges and current, to the error of the loop.</summary>
    public static void AssertSame(BiasPoint expected, BiasPoint actual)
    {
        Within(1e-5, expected.ConductionEdges(), actual.ConductionEdges());
        Within(2e-4, [(actual.Current / expected.Current) - 1]);
    }

    private static BlochBasis Basis(string name, Crystal crystal, PseudopotentialSet set, PlaneWaveOptions? cutoff) =>
        Bases.GetOrAdd(name, _ => new(() => BlochBasis.Compute(new PlaneWaveHamiltonian(crystal, set, cutoff)))).Value;
}
