using static Bloch.Tests.Fets;

namespace Bloch.Tests;

public class FetLayoutTests
{
    private static readonly Crystal Ribbon = Crystal.ArmchairRibbon(7), Sheet = GappedSheet.Crystal;

    [Fact]
    public void Lengths_are_kept_whatever_the_period_and_only_the_leads_grow()
    {
        var random = new Random(24);
        for (int trial = 0; trial < 40; trial++)
        {
            double gate = 20 + (80 * random.NextDouble()), lead = 20 + (30 * random.NextDouble());
            double source = -5 + (30 * random.NextDouble()), drain = 30 * random.NextDouble();
            var crystal = trial % 2 == 0 ? Ribbon : Sheet;
            var device = Device.Fet(crystal, new()
            {
                GateLength = Angstroms(gate),
                Underlap = Angstroms(source),
                DrainUnderlap = Angstroms(drain),
                LeadLength = Angstroms(lead),
            });
            var metal = device.Electrostatics.Gates.Single().Region;
            double from = metal.Lower.Z.Angstroms, to = metal.Upper.Z.Angstroms;
            bool[] doped =
                [.. new[] { from - source - 0.01, from - source + 0.01, to + drain - 0.01, to + drain + 0.01 }
                .Select(z => Donors(device, z) > 0)];
            Assert.Equal(gate, to - from, 1e-9);
            Assert.Equal([true, false, false, true], doped);
            Assert.InRange(from - source - lead, -1e-9, crystal.Period.Angstroms / 2);
            Assert.Equal(from - source, device.Length.Angstroms - to - drain, 1e-9);
        }
    }

    [Fact]
    public void The_oxide_lies_under_the_gates_and_the_dopants_fill_the_body()
    {
        var device = Device.Fet(Sheet, Short with
        {
            EquivalentOxideThickness = Nanometres(0.41),
            OxidePermittivity = new(inPlane: 30, outOfPlane: 20),
            SpacerPermittivity = 2,
            BodyPermittivity = 7,
            BodyThickness = Nanometres(0.53),
            LeadDoping = Doping.PerSquareCentimetre(3e13),
        });
        Permittivity At(double y, double z) =>
            device.Electrostatics.PermittivityTensorAt(Position.FromAngstroms(0, y, z));
        double middle = device.Length.Angstroms / 2;
        Assert.Equal(2.65 + (4.1 * 20 / 3.9), device.Electrostatics.Gates[0].Region.Upper.Y.Angstroms, 1e-9);
        Assert.Equal<Permittivity>(
            [new(30, 20), new(30, 20), 7, 2, 7],
            [At(2.7, middle), At(-20, middle + 29), At(2.6, middle), At(2.7, middle + 31), At(0, 1)]);
        Assert.Equal(1, Donors(device, 1) / (3e13 / 0.53e-7), 1e-12);
        Refuses<InvalidOperationException>(
            () => device.Electrostatics.PermittivityAt(Position.FromAngstroms(0, 5, middle)), "PermittivityTensorAt");
    }

    [Theory]
    [InlineData(FetType.N, 1, -1, 1)]
    [InlineData(FetType.P, -1, 1, -1)]
    [InlineData(FetType.Pin, -1, -1, 1)]
    [InlineData(FetType.Nip, 1, 1, -1)]
    public void The_type_says_which_dopants_lie_where(FetType type, int source, int channel, int drain)
    {
        var device = Device.Fet(Ribbon, Short with
        {
            Type = type,
            LeadDoping = Doping.PerCubicCentimetre(1e20),
            DrainDoping = Doping.PerCubicCentimetre(3e20),
            ChannelDoping = Doping.PerCubicCentimetre(1e19),
        });
        double length = device.Length.Angstroms;
        Within(1e-9, [10 * source, channel, 30 * drain],
            new[] { 1, length / 2, length - 1 }.Select(z => Donors(device, z) / 1e19));
    }

    [Theory]
    [InlineData(GateShape.SingleGate, true, false, false)]
    [InlineData(GateShape.DoubleGate, true, true, false)]
    [InlineData(GateShape.AllRound, true, true, true)]
    [InlineData(GateShape.Cylindrical, true, true, true)]
    public void The_gate_lies_on_the_faces_that_its_shape_names(GateShape shape, bool above, bool below, bool beside)
    {
        var problem = Device.Fet(Crystal.Nanotube(10, 0), Short with { Gate = shape }).Electrostatics;
        var (lower, upper) = (problem.Box.Lower, problem.Box.Upper);
        bool IsMetal(Length x, Length y) => problem.Gates[0].Region.Contains(new(x, y, upper.Z / 2));
        Assert.Equal((above, below, beside),
            (IsMetal(default, upper.Y), IsMetal(default, lower.Y), IsMetal(upper.X, default)));
        Assert.Equal(3.915 + 1.6 + 6, upper.Y.Angstroms, 0.2);
    }

    [Fact]
    public void The_gate_on_a_stretch_is_centred_on_its_defect()
    {
        var device = Device.FetOn(Stretches.Ribbon(7).Notched(21), Short with { GateOffset = Angstroms(3) });
        var gate = device.Electrostatics.Gates[0].Region;
        Assert.Equal(device.Stretch!.Centre.Angstroms + 3, (gate.Lower.Z + gate.Upper.Z).Angstroms / 2, 1e-9);
        Assert.InRange(gate.Lower.Z.Angstroms, 60, 60 + 4.26);
    }

    [Theory]
    [InlineData(0.5, 1, 3.9)]
    [InlineData(0.1, 3, 3.9)]
    [InlineData(0.5, 0.6, 25)]
    public void Leads_that_choose_their_length_screen_the_gate(double perNanometre, double eot, double permittivity)
    {
        var layout = Short with
        {
            LeadLength = null,
            LeadDoping = Doping.PerNanometre(perNanometre),
            EquivalentOxideThickness = Nanometres(eot),
            OxidePermittivity = permittivity,
        };
        var chosen = Stages(layout).Solve(-0.2, 0.3);
        var longer = Stages(layout with { LeadLength = chosen.Device.Length }).Solve(-0.2, 0.3);
        Assert.Empty(chosen.Warnings);
        Within(0.03, [(chosen.Current / longer.Current) - 1]);
    }

    [Fact]
    public void A_layout_that_cannot_be_built_is_refused()
    {
        void Refused(Crystal crystal, FetLayout layout, string phrase) =>
            Refuses<ArgumentException>(() => Device.Fet(crystal, layout), phrase);
        Refused(Sheet, Short with { Gate = GateShape.AllRound }, "no sides");
        Refused(Sheet, Short with { LeadDoping = Doping.PerNanometre(1) }, "per cm²");
        Refused(Sheet, Short with { BodyWidth = Nanometres(1) }, "only the body's thickness");
        Refused(Ribbon, Short with { Underlap = Nanometres(-3) }, "overlap them less");
        Refused(Ribbon, Short with { LeadDoping = Doping.PerNanometre(-1) }, "positive doping");
        Refused(Ribbon, Short with { OxidePermittivity = new(6.9, 3.8) }, "flat gates");
        Refused(Ribbon, new() { GateLength = Nanometres(5), Metal = new(EV(0.1)) }, "touch a contact");
        Refuses<ArgumentException>(() => Short with { GateLength = default }, "positive");
        Refuses<ArgumentException>(() => Short with { BodyPermittivity = default }, "at least 1");
        Refuses<InvalidOperationException>(
            Stages(Short with { Metal = new(EV(0.1)) }).UseTransportStage(new BallisticTransport()).Build,
            "metal contacts");
    }

    private static double Donors(Device device, double z) =>
        device.Electrostatics.DopingAt(Position.FromAngstroms(0, 0, z)).PerCubicCentimetre;
}
