using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using static Bloch.Testing.TwoBandChain;

namespace Bloch.Tests;

/// <summary>A coarse model only steers the loop. The result is that of the fine one, however wrong it is.</summary>
public class CoarseModelTests
{
    private const int FarOrbitals = 14;

    private static readonly Device Small = Transistor(24);

    // The first error is corrected. With the second, the loop gives the coarse model up.
    [Theory]
    [InlineData(1.05)]
    [InlineData(3)]
    public void A_coarse_model_with_a_wrong_mass_changes_no_result(double hoppingFactor)
    {
        var far = CreateMatrix.DenseDiagonal<Complex>(FarOrbitals, FarOrbitals, i => (8 + i) * (i % 2 == 0 ? 1 : -1));
        var sites = Enumerable.Range(0, 2 + FarOrbitals).Select(i => Sites[i % 2]);
        var fine = ModelOf(ChainCell.OfOrbitals(Onsite.DiagonalStack(far), Hopping.DiagonalStack(-0.1 * far), sites));
        var onsite = Onsite.MapIndexed((i, j, value) => i == j ? value : hoppingFactor * value);
        var source = new TwoModels(fine, ModelOf(ChainCell.OfOrbitals(onsite, hoppingFactor * Hopping, Sites)));

        BiasPoint[] Curve(IDeviceSource model) => [.. Simulation.Of(Small).UseModel(model).UseTransport()
            .UseFiniteElementPoisson().UseSelfConsistency(Models.Coarse).Build()
            .SweepGate([Volts(0.1), Volts(0.4)], Volts(0.1))];
        foreach (var (alone, steered) in Curve(fine).Zip(Curve(source)))
        {
            Models.AssertSame(alone, steered);
        }

        Assert.True(source.WasAskedForCoarse);
    }

    private static DeviceModel ModelOf(ChainCell cell) =>
        new(Small, [new Chain(Enumerable.Repeat(cell, Small.Cells))], EV(0));

    private sealed class TwoModels(DeviceModel fine, DeviceModel coarse) : IDeviceSource
    {
        public bool WasAskedForCoarse { get; private set; }

        public BandEdges EdgesAt(Contact side) => fine.EdgesAt(side);

        public DeviceModel Cover(EnergyWindow window, Accuracy accuracy, RunControl control)
        {
            WasAskedForCoarse |= accuracy.CoarseFor is not null;
            return accuracy.CoarseFor is null ? fine : coarse;
        }
    }
}
