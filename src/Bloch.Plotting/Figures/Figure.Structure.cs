namespace Bloch.Plotting;

public sealed partial class Figure
{
    /// <summary>A device to scale: its atoms among its gates, dielectrics and doped regions.</summary>
    /// <remarks>The front view shows the doping halfway along. Doping given as a function is not shown.</remarks>
    public static Figure Structure(Device device, View view = View.Top)
    {
        ArgumentNullException.ThrowIfNull(device);
        var (plane, around) = (Projection.Of(view), device.Electrostatics);
        uint[] metals = [Palette.Orange, Palette.Green, Palette.Purple],
            oxides = [Palette.Grey, Palette.Sky, Palette.Black];
        List<Permittivity> permittivities = [.. around.Dielectrics.Select(d => d.Permittivity).Distinct()];
        var gates = around.Gates.Select(
            (gate, i) => (Label: NameOf(gate), Colour: metals[i % metals.Length], gate.Region)).ToArray();
        (string Label, uint Colour, Region Region)[] regions =
        [
            .. around.Dielectrics.Select(d =>
                ($"ε = {d.Permittivity}", oxides[permittivities.IndexOf(d.Permittivity) % oxides.Length],
                    d.Region)),
            .. around.Doped.Where(
                d => d.Density != 0 && (view != View.Front || d.Region.Area(device.Length.Angstroms / 2) > 0))
                .Select(d => d.Density > 0
                    ? ("donors", Palette.Blue, d.Region) : ("acceptors", Palette.Vermilion, d.Region)),
            .. gates,
        ];
        Patch[] patches =
            [.. regions.SelectMany(r => r.Region.Solids.Where(s => s.HasVolume).Select(s => Outline(s, plane))
            .DistinctBy(corners => (corners[0], corners[2], corners.Length))
                .Select(corners => new Patch(r.Label, r.Colour, corners)))];

        // Metal is outlined, which is all that shows of a plate.
        var plates = gates.SelectMany(g => g.Region.Solids.Where(s => !s.IsCurved || view != View.Front)
            .Select(s => new Curve(g.Label, Outline(s, plane)) { Colour = g.Colour, Width = 3 }));
        var box = new Curve($"box, ε = {around.Background}",
            Outline(around.Box.Bounds, plane))
        { Colour = Palette.Grey, Width = 1 };
        var wire = (device.Stretch is { } stretch ? Atoms(stretch, view) : Structure(
            device.Crystal, device.Cells, view)).Scene;
        return new(wire with
        {
            X = Projection.AxisAlong(plane.Right),
            Y = Projection.AxisAlong(plane.Up),
            Patches = patches,
            Curves = [box, .. plates, .. wire.Curves],
        });
    }

    /// <summary>The atoms and bonds of some cells of a wire, to scale.</summary>
    public static Figure Structure(Crystal crystal, int cells = 4, View view = View.Top)
    {
        ArgumentNullException.ThrowIfNull(crystal);
        Guard.AtLeast(cells, 1, "the number of cells");
        return Drawn(BallsAndSticks.Repeat(crystal, view == View.Front ? Math.Min(cells, 2) : cells),
            Projection.Of(view));
    }

    /// <summary>The atoms and bonds of a stretch, to scale.</summary>
    public static Figure Atoms(WireStretch stretch, View view = View.Top)
    {
        ArgumentNullException.ThrowIfNull(stretch);
        return Drawn([.. stretch.Atoms], Projection.Of(view));
    }

    private static Figure Drawn(Atom[] atoms, Projection plane)
    {
        Axis Around(int axis)
        {
            const double MarginInNanometres = 0.15;
            double[] at = [.. atoms.Select(a => Projection.Along(a.Position, axis)).DefaultIfEmpty()];
            return Projection.AxisAlong(axis).Between(at.Min() - MarginInNanometres, at.Max() + MarginInNanometres);
        }

        return new(new Scene(Around(plane.Right), Around(plane.Up),
            BallsAndSticks.Of(atoms, plane))
        { TrueAspect = true });
    }

    private static string NameOf(Gate gate) =>
        gate.Name.Contains("gate", StringComparison.Ordinal) ? gate.Name : $"gate '{gate.Name}'";

    /// <summary>The closed outline of a solid's shadow, nm.</summary>
    private static (double X, double Y)[] Outline(Solid solid, Projection plane)
    {
        double x0 = solid.Lower(plane.Right) / 10, x1 = solid.Upper(plane.Right) / 10, y0 = solid.Lower(plane.Up) / 10,
            y1 = solid.Upper(plane.Up) / 10;
        if (!solid.IsCurved || plane.Depth != 2)
        {
            return [(x0, y0), (x1, y0), (x1, y1), (x0, y1), (x0, y0)];
        }

        // Rays from the axis, half a degree apart, each enter the solid at one radius and leave it at another. The
        // outline goes round through the far points, and back through the near ones.
        var rays = Enumerable.Range(0, 721).Select(i =>
        {
            var (sin, cos) = Math.SinCos((i % 720 + 0.5) * Math.PI / 360);
            double near =
                Math.Max(solid.Inner / 10, Math.Max(Math.Min(x0 / cos, x1 / cos), Math.Min(y0 / sin, y1 / sin)));
            double far =
                Math.Min(solid.Outer / 10, Math.Min(Math.Max(x0 / cos, x1 / cos), Math.Max(y0 / sin, y1 / sin)));
            (double, double) At(double r) => (Math.Clamp(r * cos, x0, x1), Math.Clamp(r * sin, y0, y1));
            return (Near: At(Math.Min(near, far)), Far: At(far));
        }).ToArray();
        return [.. rays.Select(r => r.Far), .. rays.Reverse().Select(r => r.Near)];
    }
}
