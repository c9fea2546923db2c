namespace Bloch;

/// <summary>
/// Finds the points of a periodic set that lie near a place, in a time that does not grow with the set. The points are
/// hashed into bins of the cell, so empty space costs nothing.
/// </summary>
internal sealed class NeighbourSearch
{
    // The most bins along one lattice vector, so that the index of a bin stays exact in a double.
    private const double MostBins = 1e12;

    // The length of a lattice vector along which nothing repeats, Å.
    private const double FarAway = 1e10;

    private readonly Cartesian[] lattice;
    private readonly Cartesian[] dual;
    private readonly double reach;

    // The points, moved into the cell.
    private readonly Cartesian[] wrapped;

    // The number of bins along each lattice vector.
    private readonly long[] bins = new long[3];

    // How many bins the reach spans to either side, along each lattice vector.
    private readonly long[] spans = new long[3];

    // The points of a bin are a linked list, which ends in −1.
    private readonly Dictionary<(long, long, long), int> firstInBin = [];
    private readonly int[] nextInBin;

    /// <param name="points">The points of one cell, inside it or not.</param>
    /// <param name="lattice">Three lattice vectors. A direction that does not repeat takes a very long one.</param>
    /// <param name="reach">The distance below which a point is near.</param>
    public NeighbourSearch(IReadOnlyList<Cartesian> points, Cartesian[] lattice, double reach)
    {
        this.lattice = lattice;
        this.reach = reach;
        dual = Dual(lattice);
        for (int d = 0; d < 3; d++)
        {
            double reaches = 1 / (dual[d].Norm * reach);
            bins[d] = Math.Max(1, (long)Math.Min(reaches, MostBins));
            spans[d] = reaches < 1 ? (long)Math.Ceiling(1 / reaches) : 1;
        }

        wrapped = new Cartesian[points.Count];
        nextInBin = new int[points.Count];
        for (int i = points.Count - 1; i >= 0; i--)
        {
            wrapped[i] = points[i];
            var bin = Wrap(ref wrapped[i]);
            nextInBin[i] = firstInBin.GetValueOrDefault(bin, -1);
            firstInBin[bin] = i;
        }
    }

    /// <summary>A search among points that repeat along z with a period in Å, or not at all, and so along x.</summary>
    public static NeighbourSearch Along(
        IReadOnlyList<Cartesian> points, double? period, double reach, double? width = null) =>
        new(points, [new(width ?? FarAway, 0, 0), new(0, FarAway, 0), new(0, 0, period ?? FarAway)], reach);

    /// <summary>The vectors whose products with a point are its fractional coordinates.</summary>
    public static Cartesian[] Dual(Cartesian[] lattice)
    {
        var a = lattice[0];
        var b = lattice[1];
        var c = lattice[2];
        double inverse = 1 / a.Dot(b.Cross(c));
        return [inverse * b.Cross(c), inverse * c.Cross(a), inverse * a.Cross(b)];
    }

    /// <summary>Refills the list with every near image of a point, with the step from the place to it.</summary>
    public void Find(Cartesian place, List<(int Index, Cartesian Step)> found)
    {
        found.Clear();
        var (a, b, c) = Wrap(ref place);
        for (long i = a - spans[0]; i <= a + spans[0]; i++)
        {
            for (long j = b - spans[1]; j <= b + spans[1]; j++)
            {
                for (long k = c - spans[2]; k <= c + spans[2]; k++)
                {
                    Cartesian image = default;
                    var bin = (Fold(i, 0, ref image), Fold(j, 1, ref image), Fold(k, 2, ref image));
                    for (int p = firstInBin.GetValueOrDefault(bin, -1); p >= 0; p = nextInBin[p])
                    {
                        Cartesian step = wrapped[p] - place + image;
                        if (step.Dot(step) < reach * reach)
                        {
                            found.Add((p, step));
                        }
                    }
                }
            }
        }
    }

    /// <summary>Brings a bin into the cell along one lattice vector, and adds the cells crossed to an image.</summary>
    private long Fold(long bin, int d, ref Cartesian image)
    {
        if (bin >= 0 && bin < bins[d])
        {
            return bin;
        }

        long cells = (long)Math.Floor((double)bin / bins[d]);
        image += cells * lattice[d];
        return bin - (cells * bins[d]);
    }

    /// <summary>
    /// Moves a point into the cell, and returns its bin. The cell is centred on the origin, so that a very long lattice
    /// vector costs no digits.
    /// </summary>
    private (long, long, long) Wrap(ref Cartesian point)
    {
        Span<long> bin = stackalloc long[3];
        for (int d = 0; d < 3; d++)
        {
            double fraction = dual[d].Dot(point) + 0.5;
            double cells = Math.Floor(fraction);
            point -= cells * lattice[d];
            bin[d] = Math.Clamp((long)((fraction - cells) * bins[d]), 0, bins[d] - 1);
        }

        return (bin[0], bin[1], bin[2]);
    }
}
