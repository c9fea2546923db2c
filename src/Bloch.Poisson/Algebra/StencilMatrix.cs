using System.Numerics;
using System.Runtime.CompilerServices;

namespace Bloch;

/// <summary>
/// The off-diagonal part of a symmetric seven-point matrix, as its three upper diagonals. A product reads no indices
/// and half the entries.
/// </summary>
internal sealed class StencilMatrix<T> : PackedMatrix<T> where T : unmanaged, INumber<T>
{
    private readonly int[] offsets;
    private readonly Field<T>[] bands;

    private StencilMatrix(SparseRows matrix, int[] offsets)
    {
        this.offsets = offsets;
        bands = [.. offsets.Select(offset => new Field<T>(matrix.RowCount, offset))];
        for (int i = 0; i < matrix.RowCount; i++)
        {
            for (int e = matrix.Start[i]; e < matrix.Start[i + 1]; e++)
            {
                int offset = matrix.Columns[e] - i;
                if (offset > 0)
                {
                    bands[offset == offsets[0] ? 0 : offset == offsets[1] ? 1 : 2].Values[i] = T.CreateTruncating(matrix.Values[e]);
                }
            }
        }
    }

    public override int Halo => offsets.Max();

    /// <summary>Null if the matrix has more than three upper diagonals.</summary>
    public static StencilMatrix<T>? TryPack(SparseRows matrix)
    {
        int[] offsets = new int[3];
        for (int i = 0, found = 0; i < matrix.RowCount; i++)
        {
            foreach (int j in matrix.ColumnsOf(i))
            {
                if (j > i && j - i != offsets[0] && j - i != offsets[1] && j - i != offsets[2])
                {
                    if (found == 3)
                    {
                        return null;
                    }

                    offsets[found++] = j - i;
                }
            }
        }

        return new StencilMatrix<T>(matrix, offsets);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Multiply(Field<T> x, Field<T> y, int from, int to)
    {
        ref T input = ref x.First, output = ref y.First, a = ref bands[0].First, b = ref bands[1].First, c = ref bands[2].First;
        nint da = offsets[0], db = offsets[1], dc = offsets[2];
        for (nint i = from; i < to; i += Vector<T>.Count)
        {
            var sum = Pair(ref a, ref input, i, da) + Pair(ref b, ref input, i, db) + Pair(ref c, ref input, i, dc);
            sum.StoreUnsafe(ref output, (nuint)i);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<T> Pair(ref T band, ref T x, nint i, nint offset) =>
        Vector.LoadUnsafe(ref Unsafe.Add(ref band, i)) * Vector.LoadUnsafe(ref Unsafe.Add(ref x, i + offset))
        + Vector.LoadUnsafe(ref Unsafe.Add(ref band, i - offset)) * Vector.LoadUnsafe(ref Unsafe.Add(ref x, i - offset));
}
