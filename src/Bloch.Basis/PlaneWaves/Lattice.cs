using System.Numerics;

namespace Bloch;

/// <summary>A point or a shift, in fractions of the three lattice vectors.</summary>
internal readonly record struct Fractional(double U, double V, double W)
{
    /// <summary>The shortest equivalent shift.</summary>
    public Fractional Wrapped => new(U - Math.Round(U), V - Math.Round(V), W - Math.Round(W));

    public static Fractional operator +(Fractional a, Fractional b) => new(a.U + b.U, a.V + b.V, a.W + b.W);

    public static Fractional operator -(Fractional a, Fractional b) => new(a.U - b.U, a.V - b.V, a.W - b.W);

    public static Fractional operator *(double factor, Fractional a) => new(factor * a.U, factor * a.V, factor * a.W);
}

/// <summary>An atom in lattice coordinates.</summary>
/// <param name="Element">A name that it shares with the atoms of its species.</param>
/// <param name="Place">Where it is.</param>
/// <param name="Ion">Its non-local potential; null in a local model.</param>
internal readonly record struct Site(string Element, Fractional Place, Ion? Ion = null);

/// <summary>The vectors (Width, 0, 0), (Shear, Height, 0) and (0, 0, Period) in Å, and their plane waves.</summary>
internal sealed record Lattice(double Width, double Height, double Shear, double Period)
{
    /// <summary>The wave vector across z, in fractions of the first two reciprocal vectors.</summary>
    public (double X, double Y) Across { get; init; }

    /// <summary>If set, the cutoff selects the plane waves as if <see cref="Across"/> had this X.</summary>
    public double? Anchor { get; init; }

    /// <summary>Whether the atoms go on along x.</summary>
    public bool IsSheet { get; init; }

    public double Volume => Width * Height * Period;

    private Lattice Anchored => Anchor is { } x ? this with { Across = (x, Across.Y) } : this;

    public static Lattice Of(Crystal crystal)
    {
        var box = crystal.CrossSection;
        return new(box.Width.Angstroms, box.Height.Angstroms, box.Shear.Angstroms, crystal.Period.Angstroms)
        {
            IsSheet = crystal.IsSheet,
        };
    }

    /// <summary>exp(−i G·r).</summary>
    public static Complex Phase(PlaneWave g, Fractional r)
    {
        var (sin, cos) = double.SinCosPi(-2 * ((g.X * r.U) + (g.Y * r.V) + (g.Z * r.W)));
        return new(cos, sin);
    }

    public Fractional Locate(double x, double y, double z) =>
        new((x - (Shear * y / Height)) / Width, y / Height, z / Period);

    public Fractional Locate(Position p) => Locate(p.X.Angstroms, p.Y.Angstroms, p.Z.Angstroms);

    public Cartesian Place(Fractional r) => new((r.U * Width) + (r.V * Shear), r.V * Height, r.W * Period);

    /// <summary>The length of a shift, Å.</summary>
    public double Distance(Fractional shift) => Place(shift).Norm;

    /// <summary>k + G in 1/Å, for k in units of π/period.</summary>
    public Cartesian WaveVector(PlaneWave g, double k) => 2 * Math.PI * Turns(g, k);

    /// <summary>|k + G|² in 1/Å².</summary>
    public double Squared(PlaneWave g, double k)
    {
        var turns = Turns(g, k);
        return 4 * Math.PI * Math.PI * turns.Dot(turns);
    }

    /// <summary>The largest |X|, |Y| and |Z| of any G within a cutoff in eV.</summary>
    public PlaneWave Reach(double cutoff)
    {
        double turns = Math.Sqrt(cutoff / Constants.Kinetic) / (2 * Math.PI);
        return new((int)(turns * Width), (int)(turns * double.Hypot(Shear, Height)), (int)(turns * Period));
    }

    /// <summary>The number of plane waves within a cutoff, from the volume of the sphere.</summary>
    public double Estimate(double cutoff) =>
        Volume * Math.Pow(cutoff / Constants.Kinetic, 1.5) / (6 * Math.PI * Math.PI);

    /// <summary>The plane waves within a cutoff by ascending energy, so those of a lower cutoff come first.</summary>
    public PlaneWave[] Sphere(double k, double cutoff)
    {
        int centre = (int)Math.Round(-k / 2);
        int reach = Reach(cutoff).Z + 1;
        var anchored = Anchored;
        return [.. Cylinder(cutoff, centre - reach, centre + reach)
            .Where(g => Constants.Kinetic * anchored.Squared(g, k) <= cutoff)
            .OrderBy(g => Squared(g, k))];
    }

    /// <summary>The plane waves in a range of Z whose part across the wire is within a cutoff.</summary>
    public IEnumerable<PlaneWave> Cylinder(double cutoff, int lowest, int highest)
    {
        var reach = Reach(cutoff);
        var anchored = Anchored;
        for (int x = -reach.X - 1; x <= reach.X + 1; x++)
        {
            for (int y = -reach.Y - 1; y <= reach.Y + 1; y++)
            {
                if (Constants.Kinetic * anchored.Squared(new(x, y, 0), 0) > cutoff)
                {
                    continue;
                }

                for (int z = lowest; z <= highest; z++)
                {
                    yield return new(x, y, z);
                }
            }
        }
    }

    /// <summary>(k + G) / 2π in 1/Å.</summary>
    private Cartesian Turns(PlaneWave g, double k)
    {
        double x = (g.X + Across.X) / Width;
        return new(x, (g.Y + Across.Y - (x * Shear)) / Height, (g.Z + (k / 2)) / Period);
    }
}
