namespace Bloch.Numerics;

internal static partial class Blas
{
    /// <summary>A new matrix op(a) b.</summary>
    public static Dense Product(Dense a, Dense b, Op op = Op.None)
    {
        var product = Dense.Zeros(op == Op.None ? a.Rows : a.Columns, b.Columns, a.IsComplex || b.IsComplex);
        Multiply(a, b, product, opA: op);
        return product;
    }

    /// <summary>The real plane of a matrix, and the imaginary one if it has one.</summary>
    public static Dense[] Planes(Dense a) => a.IsComplex ? [a.RealPart, a.ImaginaryPart] : [a];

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
        [.. Enumerable.Range(0, a.Columns).Select(j => 1 / Math.Max(Norm(a.ColumnRange(j, 1)), 1e-100))]);

    /// <summary>A copy of some columns.</summary>
    public static Dense Columns(Dense a, IReadOnlyList<int> columns)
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

    /// <summary>Writes element (i, j) of a part to (rows[i], columns[j]) of the whole.</summary>
    public static void Scatter(Dense part, ReadOnlySpan<int> rows, ReadOnlySpan<int> columns, Dense whole)
    {
        foreach (var (source, target) in Planes(part).Zip(Planes(whole)))
        {
            for (int i = 0; i < rows.Length; i++)
            {
                for (int j = 0; j < columns.Length; j++)
                {
                    target[rows[i], columns[j]] = source[i, j];
                }
            }
        }
    }

    /// <summary>Matrices along the diagonal of a new one.</summary>
    public static Dense BlockDiagonal(IReadOnlyList<Dense> blocks)
    {
        var whole = Dense.Zeros(blocks.Sum(a => a.Rows), blocks.Sum(a => a.Columns), blocks.Any(a => a.IsComplex));
        int row = 0, column = 0;
        foreach (var a in blocks)
        {
            Copy(a, whole.Block(row, column, a.Rows, a.Columns));
            row += a.Rows;
            column += a.Columns;
        }

        return whole;
    }

    /// <summary>A copy times a factor.</summary>
    public static Dense Scaled(Dense a, double factor)
    {
        var scaled = Clone(a);
        Scale(scaled, factor);
        return scaled;
    }

    public static Dense Identity(int size)
    {
        var identity = Dense.Real(size, size);
        SetIdentity(identity);
        return identity;
    }

    /// <summary>
    /// Löwdin's canonical orthogonalisation: the T with T† G T = 1, from those eigenvectors of a Gram matrix G whose
    /// eigenvalues exceed a floor.
    /// </summary>
    public static Dense CanonicalOrthogonaliser(Dense gram, double floor)
    {
        int n = gram.Rows;
        double[] values = new double[n];
        var vectors = Dense.Zeros(n, n, gram.IsComplex);
        if (n > 0)
        {
            HermitianEigen.Solve(gram, values, vectors);
        }

        int dropped = values.Count(v => !(v > floor));
        var kept = vectors.ColumnRange(dropped, n - dropped);
        ScaleColumns(kept, [.. values.Skip(dropped).Select(v => 1 / Math.Sqrt(v))]);
        return kept;
    }
}
