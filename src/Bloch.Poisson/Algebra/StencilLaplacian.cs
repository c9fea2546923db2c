using System.Numerics;
using System.Runtime.CompilerServices;

namespace Bloch;

/// <summary>A seven-point matrix, as three upper diagonals. A product reads half of it, and no indices.</summary>
internal sealed class StencilLaplacian<T> : Laplacian<T> where T : unmanaged, INumber<T>
{
    private readonly int[] offsets;
    private readonly Field<T>[] bands;

    private StencilLaplacian(SparseRows matrix, int[] offsets) : base(matrix)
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
                    bands[offset == offsets[0] ? 0 : offset == offsets[1] ? 1 : 2].Values[i] =
                        T.CreateTruncating(matrix.Values[e]);
                }
            }
        }
    }

    public override int Halo => offsets.Max();

    /// <summary>Null if the matrix has more than three upper diagonals.</summary>
    public static StencilLaplacian<T>? TryPack(SparseRows matrix)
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

        return new StencilLaplacian<T>(matrix, offsets);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Multiply(Field<T> x, Field<T> y, Rows rows)
    {
        ref T input = ref x.First, output = ref y.First, sums = ref RowSums.First;
        ref T a = ref bands[0].First, b = ref bands[1].First, c = ref bands[2].First;
        nint da = offsets[0], db = offsets[1], dc = offsets[2];
        for (nint i = rows.From, end = rows.To; i < end; i += Vector<T>.Count)
        {
            var own = Load(ref input, i);
            var sum = Load(ref sums, i) * own + Pair(ref a, ref input, own, i, da)
                + (Pair(ref b, ref input, own, i, db) + Pair(ref c, ref input, own, i, dc));
            sum.StoreUnsafe(ref output, (nuint)i);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<T> Load(ref T first, nint i) => Vector.LoadUnsafe(ref first, (nuint)i);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<T> Pair(ref T band, ref T x, Vector<T> own, nint i, nint offset) =>
        Load(ref band, i) * (Load(ref x, i + offset) - own)
            + Load(ref band, i - offset) * (Load(ref x, i - offset) - own);
}
