namespace Bloch.IO;

/// <summary>A map that keeps the z axis: y → ±y and z → ±z, then a turn about the axis and a shift along it.</summary>
internal readonly record struct SymmetryOperation(int SignY, int SignZ, double Angle, double Shift)
{
    public Cartesian Apply(Cartesian r)
    {
        var (sin, cos) = Math.SinCos(Angle);
        return new((cos * r.X) - (sin * SignY * r.Y), (sin * r.X) + (cos * SignY * r.Y), (SignZ * r.Z) + Shift);
    }

    public Cartesian Undo(Cartesian r)
    {
        var (sin, cos) = Math.SinCos(Angle);
        return new((cos * r.X) + (sin * r.Y), SignY * ((cos * r.Y) - (sin * r.X)), SignZ * (r.Z - Shift));
    }

    /// <summary>The operation with these signs that takes one point to the angle and the height of another.</summary>
    public static SymmetryOperation Between(Cartesian from, Cartesian to, int signY, int signZ) =>
        new(signY, signZ, Math.Atan2(to.Y, to.X) - Math.Atan2(signY * from.Y, from.X), to.Z - (signZ * from.Z));
}

/// <summary>
/// The symmetries of a wire that is centred on the z axis. Averaging the atoms over them removes a file's rounding,
/// which would hide mirror planes from the solvers and split degenerate levels.
/// </summary>
internal sealed class WireSymmetry
{
    // A limit on atoms times candidate operations, which sets the time taken. A larger wire is averaged only over the
    // operations that leave z unchanged, and over none if even those are too many.
    private const double MostWork = 2e6;

    private readonly double period, tolerance;

    public WireSymmetry(Site[] sites, double period, double tolerance)
    {
        Sites = sites;
        this.period = period;
        this.tolerance = tolerance;

        // The operations are fitted to rounded atoms, so they are not exactly a group, and one average leaves a small
        // asymmetry. Each pass reduces it to about its square.
        for (int pass = 0; pass < 6 && Average() > 1e-8; pass++)
        {
        }
    }

    /// <summary>The atoms, averaged.</summary>
    public Site[] Sites { get; private set; }

    public List<SymmetryOperation> Operations { get; } = [];

    public static double Radius(Cartesian r) => double.Hypot(r.X, r.Y);

    /// <summary>The outermost atoms of one element. Symmetries take these to each other.</summary>
    public Cartesian[] Outermost()
    {
        double least = Sites.Max(s => Radius(s.Position)) - (4 * tolerance);
        return [.. Sites.Where(s => Radius(s.Position) >= least).GroupBy(s => s.Element, s => s.Position)
            .MinBy(g => Elements.AtomicNumber(g.Key))!.OrderByDescending(Radius)];
    }

    public bool IsWholePeriods(double shift) => Math.Abs(Math.IEEERemainder(shift, period)) <= 4 * tolerance;

    // Returns the farthest that an atom moved.
    private double Average()
    {
        var finder = new SiteFinder(Sites, new Cartesian(0, 0, period));
        Cartesian[] sum = new Cartesian[Sites.Length], images = new Cartesian[Sites.Length];
        Operations.Clear();
        foreach (SymmetryOperation candidate in Candidates())
        {
            if (Fit(candidate, finder, images) is { } operation)
            {
                Operations.Add(operation);
                for (int i = 0; i < sum.Length; i++)
                {
                    sum[i] += operation.Undo(images[i]) - Sites[i].Position;
                }
            }
        }

        double weight = 1.0 / Math.Max(1, Operations.Count);
        Sites = [.. Sites.Select((s, i) => s with { Position = s.Position + (weight * sum[i]) })];
        return weight * sum.Max(s => s.Norm);
    }

    private SymmetryOperation[] Candidates()
    {
        Cartesian[] outermost = Outermost();
        int[] signs = [1, -1];
        var all = from to in outermost
                  from y in signs
                  from z in signs
                  select SymmetryOperation.Between(outermost[0], to, y, z);
        SymmetryOperation[] operations = 4.0 * outermost.Length * Sites.Length <= MostWork ? [.. all]
            : [.. all.Where(m => m.SignZ == 1 && IsWholePeriods(m.Shift))];
        return (double)operations.Length * Sites.Length <= 10 * MostWork ? operations : [];
    }

    // Finds the atom that each is taken to, then the angle and shift that do so best in the least-squares sense.
    private SymmetryOperation? Fit(SymmetryOperation operation, SiteFinder finder, Cartesian[] images)
    {
        double cross = 0, dot = 0, shift = 0;
        for (int i = 0; i < Sites.Length; i++)
        {
            Cartesian moved = operation.Apply(Sites[i].Position);
            if (finder.StepTo(Sites[i].Element, moved) is not { } step)
            {
                return null;
            }

            images[i] = moved + step;
            cross += moved.Cross(images[i]).Z;
            dot += (moved.X * images[i].X) + (moved.Y * images[i].Y);
            shift += step.Z / Sites.Length;
        }

        SymmetryOperation best =
            operation with { Angle = operation.Angle + Math.Atan2(cross, dot), Shift = operation.Shift + shift };
        double worst = Sites.Zip(images, (site, image) => (best.Apply(site.Position) - image).Norm).Max();
        return worst <= 2 * tolerance ? best : null;
    }
}
