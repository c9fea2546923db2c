using System.Globalization;
using System.Text.RegularExpressions;
using static Bloch.Tests.Models;

namespace Bloch.Tests;

/// <summary>
/// What users get wrong: each error names the value, the cause and the cure, and each warning its figure.
/// </summary>
public partial class MistakeTests
{
    [Fact]
    public void Bad_atoms_are_named()
    {
        static Crystal Of(params Atom[] atoms) => new(atoms, Angstroms(4));
        Refuses<ArgumentException>(() => Of(new Atom("Xx", default)), "'Xx'", "no chemical element", "Give a symbol");
        Refuses<ArgumentException>(() => Of(new("C", default), new("C", Position.FromAngstroms(0, 0, 3.9))), "0.1 Å",
            "overlap", "Remove the duplicate");
        Refuses<ArgumentException>(() => Of(new Atom("C", Position.FromAngstroms(0, double.NaN, 0))), "NaN",
            "not a finite number", "Check");
    }

    [Fact]
    public void An_element_without_a_potential_is_refused_by_the_builder() => Refuses<ArgumentException>(
        () => Simulation.Of(Device.RibbonTransistor(7)).UseBlochBasis(PseudopotentialSet.Mayer), " H", "potential");

    [Fact]
    public void Bad_devices_are_named()
    {
        Refuses<ArgumentException>(() => Doped().WithGate("top", Box(4, 5, 24, 40)), "'top'", "outside the box",
            "enlarge the box");
        Refuses<ArgumentException>(() => Device.RibbonTransistor(7, new() { Cells = 10, ChannelCells = 12 }),
            "12 cells", "device of 10", "Shorten the channel");
        Refuses<ArgumentException>(() => new TransistorLayout { DonorsPerNanometre = double.NaN }, "NaN", "doping");
    }

    [Fact]
    public void A_missing_stage_is_named_with_the_call_that_adds_it()
    {
        var bare = Simulation.Of(Model().Build().Device);
        Refuses<InvalidOperationException>(bare.UseTransport().UseFiniteElementPoisson().Build, "no basis",
            "UseBlochBasis");
        Refuses<InvalidOperationException>(bare.UseBasis(TightBinding.Band()).UseFiniteElementPoisson().Build,
            "no transport", "UseTransport");
        Refuses<InvalidOperationException>(bare.UseBasis(TightBinding.Band()).UseTransport().Build, "no Poisson solver",
            "UseFiniteElementPoisson");
    }

    // None of these sweeps is enumerated, and the bad bias comes last.
    [Fact]
    public void A_bad_bias_is_refused_before_any_work()
    {
        var simulation = Model().Build();
        Refuses<ArgumentException>(() => simulation.Sweep([Biased(0, 0), Biased(0, 200)]), "200 V", "in volts");
        Refuses<ArgumentException>(() => simulation.Sweep([Biased(0, 0), Biased(0, 0).WithGate("Gate", default)]),
            "no gate 'Gate'", "one of: gate");
        Refuses<ArgumentException>(() => simulation.SweepGate(new[] { 0, double.NaN }.Select(Volts), default), "NaN",
            "a voltage");
        Refuses<ArgumentException>(() => Model().At(Kelvins(0)), "0 K", "1 K to 2000 K");
    }

    [Fact]
    public void A_basis_that_does_not_fit_is_refused()
    {
        Refuses<InvalidOperationException>(() => Stages(Device.RibbonTransistor(3), TightBinding.Band()).Solve(0, 0),
            "1 atoms", "10 atoms", "one crystal");
        Refuses<InvalidOperationException>(() => Model().UseBasis(new Fixed(Window(-1, 1))).Solve(0, 0.9),
            "-1 eV to 1 eV", "wider basis");
    }

    [Fact]
    public void The_basis_is_widened_until_it_covers_the_converged_point()
    {
        // Heavy doping lifts the Fermi level far above the band edge, which the first window does not foresee.
        var (stages, basis) = (Model(Doped(2).WithGate("gate", Sleeve())), new Listening());
        var point = stages.UseBasis(basis).Solve(0, 0.2);
        Assert.True(basis.Windows[^1].Highest > basis.Windows[0].Highest);
        Assert.All(point.Hamiltonian.Edges, e =>
            Assert.True(EV(-0.5) - e.MidGap >= basis.Windows[^1].Lowest && EV(0.3)
                - e.MidGap <= basis.Windows[^1].Highest));
    }

    [Fact]
    public void A_job_that_cannot_fit_in_memory_is_refused_at_once()
    {
        var device = Device.RibbonTransistor(25, new() { Cells = 100_000_000 });
        Refuses<InsufficientMemoryException>(
            () => Simulation.Of(device).UseBlochBasis(PseudopotentialSet.Kurokawa).UseTransport()
                .UseFiniteElementPoisson().Build(), "100000000 cells", "GB", "fewer cells");
        Refuses<InsufficientMemoryException>(
            () => DeviceHamiltonian.InAxialPotential(Ribbon(7).Full, int.MaxValue, _ => default), "2147483647 cells",
                "GB", "fewer cells");
        Refuses<InsufficientMemoryException>(
            () => DeviceHamiltonian.InPotential(TightBinding.Band().Basis(), int.MaxValue, _ => default), "GB",
                "fewer cells");
    }

    [Fact]
    public void A_lead_too_short_to_screen_the_gate_is_reported_with_its_slope()
    {
        var point = Model(Uniform.WithGate("gate", Sleeve(10, 16))).Solve(0.1, 0);
        string warning = Assert.Single(point.Warnings);
        Assert.Contains("source lead is too short", warning);
        Assert.Equal(1000 * (point.ConductionEdges()[..4].Max() - point.ConductionEdges()[..4].Min()),
            Figure(warning), 0.5);
    }

    [Fact]
    public void A_depleted_lead_is_reported_with_its_depth()
    {
        var point = Model(Doped(0).WithGate("gate", Sleeve())).Solve(-0.3, 0);
        Assert.Equal(2, point.Warnings.Count);
        Assert.All(point.Warnings, warning => Assert.Contains("depleted", warning));
        Assert.All(point.Warnings, warning => Assert.Equal(300, Figure(warning), 2.0));
    }

    [Fact]
    public void Too_little_vacuum_and_a_Fermi_level_near_it_are_reported_in_the_point()
    {
        var tight = Crystal.ArmchairRibbon(3).WithVacuum(Angstroms(5));
        var point = Simulation.Of(Device.Transistor(tight, new() { Cells = 6, ChannelCells = 2 }))
            .UseBlochBasis(PseudopotentialSet.Kurokawa, new() { Cutoff = Energy.FromRydbergs(8) })
            .UseTransport().UseFiniteElementPoisson().UseSelfConsistency(Coarse).Solve(0, 0);
        var tightBox = Assert.Single(point.Warnings, w => w.Message.Contains("of vacuum", StringComparison.Ordinal));
        Assert.Equal(3.1, Figure(tightBox), 0.05);

        var hot = Model().At(Kelvins(2000)).Solve(3.5, 3.5);
        double above = (12 * Boltzmann * 2000) - hot.ConductionEdges().Min() - TightBinding.Affinity;
        var tooHigh = Assert.Single(
            hot.Warnings, w => w.Message.Contains("local vacuum level", StringComparison.Ordinal));
        Assert.Equal(above, Figure(tooHigh), 0.005);
    }

    private static double Figure(string warning) =>
        double.Parse(Number().Match(warning).Value, CultureInfo.InvariantCulture);

    [GeneratedRegex(@"\d+(\.\d+)?")]
    private static partial Regex Number();

    private sealed class Fixed(EnergyWindow only) : IBlochBasis
    {
        public BandEdges Edges => TightBinding.Dirac(Gap).Edges;

        public CellBasis Cover(EnergyWindow window, RunControl? control = null) => TightBinding.Dirac(Gap).Cover(only);
    }

    private sealed class Listening : IBlochBasis
    {
        public List<EnergyWindow> Windows { get; } = [];

        public BandEdges Edges => TightBinding.Dirac(Gap).Edges;

        public CellBasis Cover(EnergyWindow window, RunControl? control = null)
        {
            Windows.Add(window);
            return TightBinding.Dirac(Gap).Cover(window);
        }
    }
}
