using System.Numerics;
using System.Runtime.CompilerServices;
using Bloch.Numerics;

namespace Bloch;

/// <summary>Products with matrices of many rows, cut into slabs that threads share. The cuts are fixed.</summary>
internal static class TallMatrix
{
    public const int SlabRows = 512;

    public static int Slabs(int rows) => (rows + SlabRows - 1) / SlabRows;

    public static Dense Slab(Dense a, int slab) =>
        a.RowRange(slab * SlabRows, Math.Min(SlabRows, a.Rows - (slab * SlabRows)));

    /// <summary>Writes a† b. If its last rows are known to form a Hermitian square, they cost half.</summary>
    public static void Inner(
        Dense a, Dense b, Dense result, RunControl control, bool endsHermitian = false, bool single = false)
    {
        if (result.Rows == 0 || result.Columns == 0)
        {
            return;
        }

        using var scratch = Scratch.Open();
        int slabs = Slabs(a.Rows);
        int n = result.Rows;
        int square = endsHermitian ? b.Columns : 0;
        int rest = n - square;

        // Each slab has its own product, and these are summed in order, so the threads do not change the rounding.
        var parts = scratch.Take(slabs * n, result.Columns, result.IsComplex);
        control.For(slabs, i =>
        {
            using var inner = Scratch.Open();
            Dense left = single ? Blas.Paired(Slab(a, i), rows: true, inner) : Slab(a, i);
            Dense right = single ? Blas.Paired(Slab(b, i), rows: true, inner) : Slab(b, i);
            Blas.Multiply(left.ColumnRange(0, rest), right, parts.RowRange(i * n, rest), Op.Adjoint, single);
            Blas.Multiply(left.ColumnRange(rest, square), right.ColumnRange(0, square),
                parts.Block((i * n) + rest, 0, square, square), Op.Adjoint, single, lowerOnly: true);
        });
        Blas.Clear(result);
        for (int i = 0; i < slabs; i++)
        {
            Blas.Add(1, parts.RowRange(i * n, n), result);
        }

        Blas.Mirror(result.Block(rest, 0, square, square), hermitian: true);
    }

    /// <summary>sum += x y, element by element.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddProducts(ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> sum)
    {
        int j = 0;
        for (; j <= sum.Length - Vector<double>.Count; j += Vector<double>.Count)
        {
            var product = new Vector<double>(x[j..]) * new Vector<double>(y[j..]);
            (new Vector<double>(sum[j..]) + product).CopyTo(sum[j..]);
        }

        for (; j < sum.Length; j++)
        {
            sum[j] += x[j] * y[j];
        }
    }
}
