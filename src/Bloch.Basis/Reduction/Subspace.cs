using Bloch.Numerics;

namespace Bloch;

/// <summary>A growing set of orthonormal columns, real or complex.</summary>
internal sealed class Subspace(int dimension, bool complex)
{
    private readonly Dense columns = Dense.Zeros(dimension, dimension, complex);

    public int Count { get; private set; }

    public Dense Basis => columns.ColumnRange(0, Count);

    /// <summary>The leading directions of what the subspace lacks of some vectors.</summary>
    /// <param name="vectors">A real subspace takes their real and their imaginary parts.</param>
    /// <param name="fraction">A direction's singular value must be above this share of the largest.</param>
    /// <param name="most">The most directions that are returned.</param>
    public Dense Missing(IEnumerable<Dense> vectors, double fraction, int most)
    {
        var given = vectors.Where(vector => vector.Columns > 0);
        Dense[] parts = complex ? [.. given] : [.. given.SelectMany(vector => Blas.Planes(vector))];
        var all = Dense.Zeros(dimension, parts.Sum(part => part.Columns), complex);
        if (all.Columns == 0)
        {
            return all;
        }

        int start = 0;
        foreach (var part in parts)
        {
            Blas.Copy(part, all.ColumnRange(start, part.Columns));
            start += part.Columns;
        }

        Remove(all);
        double[] singular = new double[Math.Min(dimension, all.Columns)];
        var left = Dense.Zeros(dimension, singular.Length, complex);
        Svd.Left(all, singular, left);
        int large = singular.Count(value => value > fraction * singular[0]);
        int room = Math.Min(most, dimension - Count);
        return left.ColumnRange(0, Math.Min(large, room));
    }

    /// <summary>Appends directions that lie outside the subspace.</summary>
    public void Add(Dense directions)
    {
        for (int j = 0; j < directions.Columns; j++)
        {
            var column = columns.ColumnRange(Count, 1);
            Blas.Copy(directions.ColumnRange(j, 1), column);
            Remove(column);
            Blas.Scale(column, 1 / Blas.Norm(column));
            Count++;
        }
    }

    /// <summary>Takes the part in the subspace off some vectors. A second pass removes what rounding left.</summary>
    private void Remove(Dense vectors)
    {
        if (Count == 0)
        {
            return;
        }

        for (int pass = 0; pass < 2; pass++)
        {
            var overlaps = Blas.Product(Basis, vectors, Op.Adjoint);
            Blas.Multiply(Basis, overlaps, vectors, alpha: -1, beta: 1);
        }
    }
}
