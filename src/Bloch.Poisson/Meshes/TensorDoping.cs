namespace Bloch;

/// <summary>The doping integrated against the hat functions of a tensor mesh.</summary>
internal static class TensorDoping
{
    /// <summary>The total of every region is exact, whether or not its faces are planes of the mesh.</summary>
    public static double[] Integrate(Electrostatics problem, double[] x, double[] y, double[] z)
    {
        double[] donors = new double[x.Length * y.Length * z.Length];
        foreach (var (region, density) in problem.Doped)
        {
            foreach (var tile in region.Tiles())
            {
                double[] section = new double[x.Length * y.Length];
                foreach (var (u, v) in Overlaps(x, tile.X0, tile.X1)
                    .SelectMany(u => Overlaps(y, tile.Y0, tile.Y1), (u, v) => (u, v)))
                {
                    var part = tile with { X0 = u.Lower, X1 = u.Upper, Y0 = v.Lower, Y1 = v.Upper };
                    Spread(section, y.Length, u, v, density * part.Area);
                }

                Overlaps(z, tile.Z0, tile.Z1).ForEach(w => Extrude(donors, section, w));
            }
        }

        foreach (var profile in problem.Profiles)
        {
            var (xs, ys) = (GaussPoints(x), GaussPoints(y));
            double[] section = new double[x.Length * y.Length];
            foreach (var w in GaussPoints(z))
            {
                section.AsSpan().Clear();
                xs.ForEach(u => ys.ForEach(v =>
                    Spread(section, y.Length, u, v, profile.At(u.At, v.At, w.At) * u.Length * v.Length)));
                Extrude(donors, section, w);
            }
        }

        return donors;
    }

    /// <summary>The parts of the elements that lie between two planes, each at its midpoint.</summary>
    private static List<Piece> Overlaps(double[] axis, double from, double to) =>
        [.. Enumerable.Range(0, axis.Length - 1)
        .Select(i => (Index: i, Lower: Math.Max(from, axis[i]), Upper: Math.Min(to, axis[i + 1])))
        .Where(p => p.Upper > p.Lower)
        .Select(p => new Piece(axis, p.Index, (p.Lower + p.Upper) / 2, p.Upper - p.Lower))];

    /// <summary>Two Gauss points to the angstrom, and from two to eight to the element.</summary>
    private static List<Piece> GaussPoints(double[] axis) => [..
        from i in Enumerable.Range(0, axis.Length - 1)
        let parts = (int)Math.Clamp(Math.Ceiling(axis[i + 1] - axis[i] - GradedAxis.Overrun), 1, 4)
        let width = (axis[i + 1] - axis[i]) / parts
        from part in Enumerable.Range(0, parts)
        from offset in new[] { 0.5 - 0.5 / Math.Sqrt(3), 0.5 + 0.5 / Math.Sqrt(3) }
        select new Piece(axis, i, axis[i] + (part + offset) * width, width / 2)];

    private static void Spread(double[] section, int stride, Piece u, Piece v, double amount)
    {
        int node = u.Index * stride + v.Index;
        section[node] += amount * (1 - u.Fraction) * (1 - v.Fraction);
        section[node + 1] += amount * (1 - u.Fraction) * v.Fraction;
        section[node + stride] += amount * u.Fraction * (1 - v.Fraction);
        section[node + stride + 1] += amount * u.Fraction * v.Fraction;
    }

    private static void Extrude(double[] donors, double[] section, Piece w)
    {
        for (int n = 0; n < section.Length; n++)
        {
            donors[w.Index * section.Length + n] += section[n] * w.Length * (1 - w.Fraction);
            donors[(w.Index + 1) * section.Length + n] += section[n] * w.Length * w.Fraction;
        }
    }

    /// <summary>A quadrature point in element <paramref name="Index"/> of an axis, and its share of length.</summary>
    private readonly record struct Piece(double[] Axis, int Index, double At, double Length)
    {
        public double Fraction { get; } = (At - Axis[Index]) / (Axis[Index + 1] - Axis[Index]);

        public double Lower => At - Length / 2;

        public double Upper => At + Length / 2;
    }
}
