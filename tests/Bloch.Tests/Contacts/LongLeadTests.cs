using static Bloch.Tests.Models;

namespace Bloch.Tests;

/// <summary>Long doped leads are reservoirs: their dips fill, and a point does not depend on its sweep.</summary>
[Trait("Category", "Slow")]
public class LongLeadTests
{
    private static readonly Lazy<BlochBasis> Wide = new(() => BlochBasis.Compute(
        new PlaneWaveHamiltonian(Crystal.ArmchairRibbon(25), PseudopotentialSet.Kurokawa, Stretches.Cheap)));

    [Fact]
    public void A_long_lead_has_no_well_and_its_length_no_longer_matters()
    {
        var shorter = Transistor(70, 35).Solve(Biased(0.3, 0.2));
        var longer = Transistor(120, 35).Solve(Biased(0.3, 0.2));
        double[] lead = longer.ConductionEdges()[..105];
        Assert.InRange(lead.Max() - lead.Min(), 0, 0.025);
        Within(0.01, [(longer.Current / shorter.Current) - 1]);
    }

    [Fact]
    public void A_long_channel_has_one_current_whichever_way_the_gate_is_swept()
    {
        double Last(params double[] gates) =>
            Transistor(24, 61).SweepGate(gates.Select(Volts), Volts(0.2)).Last().Current.Amperes;
        double cold = Last(0.3);
        Within(0.01, [(Last(0.1, 0.2, 0.3) / cold) - 1, (Last(0.4, 0.3) / cold) - 1]);
    }

    private static Simulation Transistor(int lead, int channel) =>
        Stages(Device.RibbonTransistor(25, new() { Cells = channel + (2 * lead), ChannelCells = channel }), Wide.Value)
            .UseSelfConsistency(new() { GridSpacing = Angstroms(2) }).Build();
}
