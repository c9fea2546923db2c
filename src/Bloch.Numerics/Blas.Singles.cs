using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Bloch.Numerics;

// Products in single precision. Each lane holds two numbers that lie half the depth apart, so it sums half of the
// terms in each of its two places.
internal static partial class Blas
{
    /// <summary>A copy in single precision of a factor whose rows are summed over, or else whose columns are.</summary>
    public static Dense Paired(Dense a, bool rows, Scratch scratch)
    {
        int depth = rows ? a.Rows : a.Columns, half = (depth + 1) / 2;
        var paired = scratch.Take(rows ? half : a.Rows, rows ? a.Columns : half, a.IsComplex);
        foreach (var (from, to) in Planes(a).Zip(Planes(paired)))
        {
            for (int i = 0; i < to.Rows; i++)
            {
                var partners = !rows ? from.Row(i)[half..] : i + half < depth ? from.Row(i + half) : [];
                Pair(from.Row(i), partners, to.Row(i), ahead: 2 * from.Stride);
            }
        }

        return paired;
    }

    /// <summary>c = op(a) b, or its lower triangle, for factors that may both be <see cref="Paired"/>.</summary>
    public static void Multiply(Dense a, Dense b, Dense c, Op opA, bool paired, bool lowerOnly = false)
    {
        (paired ? Kernels.Current.Singles! : Kernels.Current).Run(() => Multiply(a, b, c, 1, 0, opA, 0, lowerOnly));
        foreach (var plane in paired ? Planes(c) : [])
        {
            for (int i = 0; i < plane.Rows; i++)
            {
                AddPairs(plane.Row(i));
            }
        }
    }

    [MethodImpl(Kernels.Hot)]
    private static unsafe void Pair(Span<double> x, Span<double> y, Span<double> lanes, nint ahead)
    {
        int j = 0;
        fixed (double* p = x, q = y, to = lanes)
        {
            for (; j <= y.Length - Vector<double>.Count; j += Vector<double>.Count)
            {
                Kernels.Prefetch(p + ahead + j);
                Kernels.Prefetch(q + ahead + j);
                var bits = Vector.Narrow(Vector.Load(p + j), Vector.Load(q + j)).As<float, uint>();
                (Vector.WidenLower(bits) | (Vector.WidenUpper(bits) << 32)).As<ulong, double>().Store(to + j);
            }
        }

        for (; j < lanes.Length; j++)
        {
            lanes[j] = Kernels.Lane(x[j], j < y.Length ? y[j] : 0);
        }
    }

    [MethodImpl(Kernels.Hot)]
    private static void AddPairs(Span<double> lanes)
    {
        var vectors = MemoryMarshal.Cast<double, Vector<ulong>>(lanes);
        foreach (ref var bits in vectors)
        {
            var halves = Vector.Narrow(bits, bits >> 32).As<uint, float>();
            bits = (Vector.WidenLower(halves) + Vector.WidenUpper(halves)).As<double, ulong>();
        }

        for (int j = vectors.Length * Vector<ulong>.Count; j < lanes.Length; j++)
        {
            var halves = MemoryMarshal.Cast<double, float>(lanes[j..]);
            lanes[j] = (double)halves[0] + halves[1];
        }
    }
}
