using System.Numerics;
using System.Runtime.CompilerServices;
using Bloch.Numerics;

namespace Bloch;

/// <summary>
/// Products with matrices of many rows, cut into slabs that threads share. The cuts are always the same.
/// </summary>
internal static class Tall
{
    private const int SlabRows = 512;

    public static int Slabs(int rows) => (rows + SlabRows - 1) / SlabRows;

    public static Dense Slab(Dense a, int slab) =>
        a.RowRange(slab * SlabRows, Math.Min(SlabRows, a.Rows - (slab * SlabRows)));

    /// <summary>Writes a† b.</summary>
    public static void Inner(Dense a, Dense b, Dense result, RunControl control)
    {
        if (result.Rows == 0 || result.Columns == 0)
        {
            return;
        }

        using var scratch = Scratch.Open();
        int slabs = Slabs(a.Rows), n = result.Rows;
        var parts = scratch.Take(slabs * n, result.Columns, result.IsComplex);
        control.For(slabs, i => Blas.Multiply(Slab(a, i), Slab(b, i), parts.RowRange(i * n, n), opA: Op.Adjoint));
        Blas.Clear(result);
        for (int i = 0; i < slabs; i++)
        {
            Blas.Add(1, parts.RowRange(i * n, n), result);
        }
    }

    /// <summary>Writes a c + b d. The result may share its rows with a or b.</summary>
    public static void Mix(Dense a, Dense c, Dense b, Dense d, Dense result, RunControl control) =>
        control.For(result.Columns == 0 ? 0 : Slabs(result.Rows), i =>
        {
            using var scratch = Scratch.Open();
            var sum = scratch.Take(Slab(result, i).Rows, result.Columns, result.IsComplex);
            if (a.Columns > 0)
            {
                Blas.Multiply(Slab(a, i), c, sum);
            }

            if (b.Columns > 0)
            {
                Blas.Multiply(Slab(b, i), d, sum, beta: a.Columns > 0 ? 1 : 0);
            }

            Blas.Copy(sum, Slab(result, i));
        });

    /// <summary>The real plane of a matrix, and the imaginary one if it has one.</summary>
    public static Dense[] Planes(Dense a) => a.IsComplex ? [a.RealPart, a.ImaginaryPart] : [a];

    /// <summary>A new matrix op(a) b.</summary>
    public static Dense Product(Dense a, Dense b, Op op = Op.None)
    {
        var product = Dense.Zeros(op == Op.None ? a.Rows : a.Columns, b.Columns, a.IsComplex || b.IsComplex);
        Blas.Multiply(a, b, product, opA: op);
        return product;
    }

    public static void ScaleRows(Dense a, double[] factors)
    {
        foreach (var plane in Planes(a))
        {
            for (int i = 0; i < a.Rows; i++)
            {
                foreach (ref double value in plane.Row(i))
                {
                    value *= factors[i];
                }
            }
        }
    }

    public static void ScaleColumns(Dense a, double[] factors)
    {
        foreach (var plane in Planes(a))
        {
            for (int i = 0; i < a.Rows; i++)
            {
                var row = plane.Row(i);
                for (int j = 0; j < row.Length; j++)
                {
                    row[j] *= factors[j];
                }
            }
        }
    }

    /// <summary>Scales each column to norm 1, unless it is zero.</summary>
    public static void NormaliseColumns(Dense a) => ScaleColumns(a,
        [.. Enumerable.Range(0, a.Columns).Select(j => 1 / Math.Max(Blas.Norm(a.ColumnRange(j, 1)), 1e-100))]);

    /// <summary>sum += x y, element by element, for a length that is a multiple of the widest vector.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddProducts(ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> sum)
    {
        for (int j = 0; j < sum.Length; j += Vector<double>.Count)
        {
            (new Vector<double>(sum[j..]) + (new Vector<double>(x[j..]) * new Vector<double>(y[j..]))).CopyTo(sum[j..]);
        }
    }

    /// <summary>A copy of some columns.</summary>
    public static Dense Pick(Dense a, IReadOnlyList<int> columns)
    {
        var picked = Dense.Zeros(a.Rows, columns.Count, a.IsComplex);
        int[] from = [.. columns];
        foreach (var (source, target) in Planes(a).Zip(Planes(picked)))
        {
            for (int i = 0; i < a.Rows; i++)
            {
                Span<double> row = source.Row(i), result = target.Row(i);
                for (int j = 0; j < from.Length; j++)
                {
                    result[j] = row[from[j]];
                }
            }
        }

        return picked;
    }

    /// <summary>
    /// The matrix T for which T† G T = 1, from the eigenvectors of a Gram matrix G whose eigenvalues exceed a floor.
    /// </summary>
    public static Dense Whiten(Dense gram, double floor, out double smallest)
    {
        int n = gram.Rows;
        double[] values = new double[n];
        var vectors = Dense.Zeros(n, n, gram.IsComplex);
        if (n > 0)
        {
            HermitianEigen.Solve(gram, values, vectors);
        }

        int dropped = values.Count(v => !(v > floor));
        smallest = dropped < n ? values[dropped] : 1;
        var kept = vectors.ColumnRange(dropped, n - dropped);
        ScaleColumns(kept, [.. values.Skip(dropped).Select(v => 1 / Math.Sqrt(v))]);
        return kept;
    }
}
