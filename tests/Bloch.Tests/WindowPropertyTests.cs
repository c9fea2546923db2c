using System.Security.Cryptography;

namespace Bloch.Tests;

/// <summary>
/// A point is the same alone, late in a sweep that has widened the window, and in the unreduced basis. The seeds go
/// through a wire, a stretch and a sheet, first with doped contacts and then with metals.
/// </summary>
public class WindowPropertyTests
{
    private static readonly PlaneWaveOptions Cheap = new() { Cutoff = Energy.FromRydbergs(8) };

    // Polyacetylene with bonds of two lengths: the smallest semiconducting wire.
    private static readonly Crystal Chain = new(
        [
            new("C", Position.FromAngstroms(0.33, 0, 0.02)), new("H", Position.FromAngstroms(1.42, 0, 0.02)),
            new("C", Position.FromAngstroms(-0.33, 0, 1.2)), new("H", Position.FromAngstroms(-1.42, 0, 1.2)),
        ],
        Angstroms(2.46), CrossSection.Rectangle(Angstroms(10), Angstroms(8)));

    [Fact]
    public void A_point_of_a_doped_wire_does_not_depend_on_its_window() => AssertAgreement(0);

    [Theory]
    [Trait("Category", "Slow")]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(4)]
    [InlineData(5, Traits = ["Category", "Long"])]
    public void A_point_of_any_other_device_does_not_depend_on_its_window(int seed) => AssertAgreement(seed);

    private static void AssertAgreement(int seed)
    {
        var random = new Random(BitConverter.ToInt32(SHA256.HashData(BitConverter.GetBytes(seed))));
        double Between(double low, double high) => Math.Round(double.Lerp(low, high, random.NextDouble()), 2);
        bool isStretch = seed % 3 == 1, isSheet = seed % 3 == 2, hasMetals = seed / 3 % 2 == 1;
        TransistorLayout layout = new()
        {
            Cells = isSheet ? 8 : 23,
            ChannelCells = (isSheet ? 3 : 7) * (hasMetals ? 2 : 1),
            DonorsPerNanometre = hasMetals ? 0 : Between(0.3, 0.6),
        };
        var device = isStretch ? Device.TransistorOn(WithMovedAtom(Between(0.05, 0.15)), layout)
            : Device.Transistor(isSheet ? GappedSheet.Crystal : Chain, layout);
        var potentials = isSheet ? GappedSheet.Potentials(Between(0.02, 0.04)) : PseudopotentialSet.Kurokawa;
        TransportOptions transport =
            hasMetals ? new() { SelfEnergy = new WideBandContact(EV(Between(0.1, 0.3))) } : new();
        double gate = Between(0, 0.4), drain = Between(0.05, 0.15);

        // A loose tolerance keeps a sheet's wave vectors few. They are the same in all three, or the test is harder.
        double Current(bool reduce, params double[] drains) => Simulation.Of(device)
            .UseBlochBasis(potentials, Cheap, new() { Reduce = reduce, Sheet = new() { Tolerance = 0.3 } })
            .UseTransport(transport).UseFiniteElementPoisson()
            .UseSelfConsistency(new() { GridSpacing = Angstroms(2), Tolerance = EV(1e-5) })
            .Build().Sweep(drains.Select(volts => Biased(gate, volts))).Last().Current.Amperes;
        double unreduced = Current(reduce: false, drain);
        Assert.InRange(unreduced, 1e-13, 1e-4);
        double alone = Current(reduce: true, drain), late = Current(reduce: true, 0.8, drain);
        Within(0.01, [(alone / unreduced) - 1, (late / unreduced) - 1, (late / alone) - 1]);
    }

    private static WireStretch WithMovedAtom(double angstroms)
    {
        var stretch = WireStretch.Of(Chain, 21);
        int atom = stretch.AtomNear(Position.FromAngstroms(0.33, 0, 10 * 2.46));
        var place = stretch.Atoms[atom].Position;
        return stretch.WithAtomAt(atom, place with { X = place.X + Angstroms(angstroms) });
    }
}
