namespace Bloch.Numerics;

/// <summary>
/// The passes of Stockham's transform of one length. A point is a vector of real parts followed by one of imaginary
/// parts, and tables give its place in bytes per lane, so that one table serves every vector width.
/// </summary>
internal sealed class FftPlan
{
    /// <summary>The size of a point in bytes per lane.</summary>
    public const int Point = 16;

    private static readonly int[] Butterflies = [9, 8, 6, 5, 4, 3, 2];

    public FftPlan(int length, bool single = false)
    {
        if (length < 1 || Fft3D.GoodSize(length) != length)
        {
            throw Guard.Bad(
                nameof(length),
                $"{length} is not a product of 2, 3 and 5, as a grid's side must be. Take {Fft3D.GoodSize(length)}.");
        }

        Length = length;
        Radices = length == 1 ? [1] : Factors(length);
        InOrder = [.. Enumerable.Range(0, length).Select(i => i * Point)];
        List<double> twiddles = [];
        int done = 1;
        foreach (int radix in Radices)
        {
            for (int j = 0; j < done; j++)
            {
                for (int r = 1; r < radix; r++)
                {
                    var (sin, cos) = double.SinCosPi(-2.0 * j * r / (done * radix));
                    twiddles.AddRange(cos, sin);
                }
            }

            done *= radix;
        }

        Twiddles = [.. twiddles.Select(w => single ? Kernels.Lane(w, w) : w)];
        Steps = [.. Radices.Select((_, pass) => Radices.Skip(pass + 1).Aggregate(1, (a, b) => a * b))];
    }

    public int Length { get; }

    public int[] Radices { get; }

    /// <summary>For each pass, the product of the radices that follow it.</summary>
    public int[] Steps { get; }

    /// <summary>The table of points that follow each other.</summary>
    public int[] InOrder { get; }

    /// <summary>Cosines and sines in the order of use.</summary>
    public double[] Twiddles { get; }

    /// <summary>The fewest radices that make up the length, the largest first as that pass has no twiddles.</summary>
    private static int[] Factors(int length, int most = 9) => length == 1
        ? []
        : Butterflies.Where(radix => radix <= most && length % radix == 0)
            .Select(radix => (int[])[radix, .. Factors(length / radix, radix)])
            .Where(radices => radices.Aggregate((a, b) => a * b) == length)
            .MinBy(radices => (radices.Length, -radices[^1])) ?? [];
}
