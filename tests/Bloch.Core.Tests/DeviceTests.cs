namespace Bloch.Core.Tests;

public class DeviceTests
{
    [Theory]
    [InlineData(0.2)]
    [InlineData(-0.3)]
    public void The_ribbon_transistor_has_the_reference_layout(double doping)
    {
        var device = Device.RibbonTransistor(layout: new() { DonorsPerNanometre = doping });
        var (problem, half) = (device.Electrostatics, 24 * 1.42 * Math.Sqrt(3) / 4);
        Assert.Equal((2160, 40), (device.Cells * device.Crystal.Atoms.Count, device.Cells));
        Assert.Equal(170.4, device.Length.Angstroms, 1e-9);
        Assert.Equal(half + 11.25, problem.Box.Upper.X.Angstroms, 1e-9);
        Assert.Equal((10, 3.9), (problem.Box.Upper.Y.Angstroms, problem.PermittivityAt(default)));

        // The channel is cells 14 to 25.
        double density = doping / 10 / (2 * (half + 0.25) * 4);
        foreach (var (cell,
            inChannel) in new[] { (0.5, false), (13.9, false), (14.1, true), (25.9, true), (26.1, false) })
        {
            Position At(double x, double y) => Position.FromAngstroms(x, y, cell * 4.26);
            Assert.Equal(inChannel ? -density : density,
                problem.DopingAt(At(half + 0.2, -1.9)).PerCubicAngstrom, 1e-15);
            Assert.Equal((default, default), (problem.DopingAt(At(half + 0.3, 0)), problem.DopingAt(At(0, 2.1))));
            Assert.Equal(inChannel, problem.Gates.Single().Region.Contains(At(3, 10)));
            Assert.False(problem.Gates[0].Region.Contains(At(3, 9.9)));
        }
    }

    [Fact]
    public void The_gate_of_any_wire_lies_ten_angstrom_from_its_outermost_atoms()
    {
        var wire = Crystal.SiliconWire(WireDirection.Along110, 2);
        var corner = Device.Transistor(wire).Electrostatics.Gates.Single().Region.Upper;
        Assert.Equal(10, corner.X.Angstroms - wire.Atoms.Max(a => Math.Abs(a.Position.X.Angstroms)), 1e-9);
        Assert.Equal(10, corner.Y.Angstroms - wire.Atoms.Max(a => Math.Abs(a.Position.Y.Angstroms)), 1e-9);
    }

    [Fact]
    public void A_box_that_does_not_hold_the_wire_is_refused()
    {
        static string Error(int cells, double half, double length) => Assert.Throws<ArgumentException>(() => new Device(
            Crystal.ArmchairRibbon(7), cells,
            Electrostatics.In(Region.Box(Position.FromAngstroms(-half, -5, 0), Position.FromAngstroms(half, 5, length)),
                1))).Message;
        Assert.Contains("10 cells run from 0 to 42.6 Å", Error(10, 9, 40));
        Assert.Contains("The H atom", Error(10, 4, 42.6));
        Assert.Contains("1 is too small", Error(1, 9, 4.26));
    }
}
