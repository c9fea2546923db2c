using System.Runtime.InteropServices;
using System.Security.Cryptography;

namespace Bloch;

/// <summary>Net donors given as a function of position. All that is known of it comes from samples.</summary>
internal sealed class DopingProfile
{
    private readonly Func<Position, Concentration> function;
    private readonly Solid box;
    private readonly Lazy<(Mirrors Mirrors, string Digest)> samples;

    public DopingProfile(Func<Position, Concentration> function, Solid box)
    {
        this.function = function;
        this.box = box;
        samples = new(Sample);
    }

    /// <summary>The mirrors through the box's centre under which every sample keeps its value.</summary>
    public Mirrors Mirrors => samples.Value.Mirrors;

    /// <summary>A hash of the samples.</summary>
    public string Digest => samples.Value.Digest;

    /// <summary>Net donors per Å³.</summary>
    public double At(double x, double y, double z) => function(Position.FromAngstroms(x, y, z)).PerCubicAngstrom;

    /// <summary>Net donors per Å of length, by the midpoint rule over the cross-section in steps of 0.1 Å.</summary>
    public double PerLength(double z)
    {
        double[] xs = Midpoints(0, 0.1, 512);
        double[] ys = Midpoints(1, 0.1, 512);
        double sum = xs.Sum(x => ys.Sum(y => At(x, y, z)));
        return sum * (box.X1 - box.X0) / xs.Length * (box.Y1 - box.Y0) / ys.Length;
    }

    /// <summary>At least 16 points about a spacing apart, in Å: an even number, so each has a mirror image.</summary>
    private double[] Midpoints(int axis, double spacing, int most)
    {
        double width = box.Upper(axis) - box.Lower(axis);
        double centre = (box.Upper(axis) + box.Lower(axis)) / 2;
        int count = 2 * (int)Math.Clamp(Math.Ceiling(width / spacing / 2), 8, most / 2);
        return [.. Enumerable.Range(0, count).Select(i => centre + (i + 0.5 - count / 2) * width / count)];
    }

    /// <summary>Saved work is recognised by the hash, so these points must not change.</summary>
    private (Mirrors, string) Sample()
    {
        double[] xs = Midpoints(0, 0.25, 256);
        double[] ys = Midpoints(1, 0.25, 256);
        double[] plane = new double[xs.Length * ys.Length];
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        double largest = 0;
        double oddInX = 0;
        double oddInY = 0;
        foreach (double z in Midpoints(2, 0.5, 512))
        {
            for (int n = 0; n < plane.Length; n++)
            {
                plane[n] = At(xs[n / ys.Length], ys[n % ys.Length], z);
            }

            hash.AppendData(MemoryMarshal.AsBytes(plane.AsSpan()));
            for (int n = 0; n < plane.Length; n++)
            {
                var (i, j) = Math.DivRem(n, ys.Length);
                largest = Math.Max(largest, Math.Abs(plane[n]));
                oddInX = Math.Max(oddInX, Math.Abs(plane[n] - plane[(xs.Length - 1 - i) * ys.Length + j]));
                oddInY = Math.Max(oddInY, Math.Abs(plane[n] - plane[(i + 1) * ys.Length - 1 - j]));
            }
        }

        // Samples that are all zero prove nothing: the dopants may sit between them.
        var mirrors = (oddInX < 1e-12 * largest ? Mirrors.X : 0) | (oddInY < 1e-12 * largest ? Mirrors.Y : 0);
        return (mirrors, Convert.ToHexString(hash.GetHashAndReset()));
    }
}
