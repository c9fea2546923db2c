namespace Bloch.Tests;

/// <summary>The gate of a stretch lies where the user says, whatever the number of cells.</summary>
public class GatePlaceTests
{
    private static readonly Crystal Narrow = Crystal.ArmchairRibbon(7), Wide = Crystal.ArmchairRibbon(9);

    [Theory]
    [InlineData(24, 8, 0)]
    [InlineData(25, 8, 0)]
    [InlineData(25, 9, 0)]
    [InlineData(24, 8, 1.3)]
    public void The_gate_is_centred_on_a_junction_and_on_its_mirror_image(int cells, int channel, double offset)
    {
        foreach (var junction in new[] { WireStretch.Join(Narrow, Wide), WireStretch.Join(Wide, Narrow) })
        {
            var device = Device.TransistorOn(
                junction, new() { Cells = cells, ChannelCells = channel, GateOffset = Angstroms(offset) });
            var gate = device.Electrostatics.Gates[0].Region;
            Length start = gate.Lower.Z, end = gate.Upper.Z;
            Within(1e-9, [offset, channel * 4.26],
                [(((start + end) / 2) - device.Stretch!.Centre).Angstroms, (end - start).Angstroms]);
        }
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void A_junction_and_its_mirror_image_carry_the_same_current_with_one_more_cell()
    {
        static double Current(Crystal source, Crystal drain, int cells) => Simulation
            .Of(Device.TransistorOn(WireStretch.Join(source, drain),
                new() { Cells = cells, ChannelCells = 8, DonorsPerNanometre = 0.6, GateWorkFunction = EV(1.2) }))
            .UseBlochBasis(PseudopotentialSet.Kurokawa, Stretches.Cheap).UseTransport().UseFiniteElementPoisson()
            .UseSelfConsistency(Models.Coarse).Solve(0, 0.001).Current.Amperes;
        double forth = Current(Narrow, Wide, 36);
        TestContext.Current.TestOutputHelper?.WriteLine($"{forth} A");
        Within(0.03, [(Current(Wide, Narrow, 36) / forth) - 1, (Current(Narrow, Wide, 37) / forth) - 1]);
    }

    [Fact]
    public void A_stretch_past_the_limit_of_size_is_refused_at_once() => Refuses<Exception>(
        () => Device.TransistorOn(Stretches.Ribbon(7).Notched(21), new() { Cells = 1_000_000 }), "atoms");
}
