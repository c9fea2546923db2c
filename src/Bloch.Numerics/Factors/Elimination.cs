using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Bloch.Numerics;

/// <summary>
/// Elimination with partial pivoting on a copy of a matrix, which becomes L and U or, in Jordan's form, the inverse.
/// The columns are halved until they fit one vector, so that most of the work is in products.
/// </summary>
internal ref struct Elimination
{
    public readonly Dense Matrix;

    /// <summary>The row that was exchanged with each row in its turn.</summary>
    public readonly Span<int> Pivots;

    public readonly bool Jordan;

    public Determinant Determinant = new();

    public Elimination(Dense a, bool jordan, Scratch scratch)
    {
        Blas.RequireSquare(a);

        // With an odd number of cache lines to a row, the elements of a column do not evict each other.
        var whole = scratch.Take(a.Rows, Dense.Padded(a.Rows) | Dense.Alignment, a.IsComplex);
        whole.Storage.Clear();
        Matrix = whole.ColumnRange(0, a.Rows);
        Pivots = MemoryMarshal.Cast<double, int>(scratch.Numbers(a.Rows));
        Jordan = jordan;
        Blas.Copy(a, Matrix);
    }

    /// <summary>False if the matrix is singular.</summary>
    public bool Run() => Run(0, Matrix.Rows, Kernels.Current);

    [MethodImpl(Kernels.Hot)]
    private bool Run(int first, int count, Kernels kernels)
    {
        int width = kernels.Bits / 64, half = (count + width - 1) / width / 2 * width;
        if (half == 0)
        {
            return kernels.Eliminate(ref this, first, count);
        }

        if (!Run(first, half, kernels))
        {
            return false;
        }

        Spread(first, half, Matrix.ColumnRange(first + half, count - half));
        if (!Run(first + half, count - half, kernels))
        {
            return false;
        }

        if (Jordan)
        {
            Spread(first + half, count - half, Matrix.ColumnRange(first, half));
        }

        return true;
    }

    /// <summary>Does to other columns what the elimination did to those from <paramref name="first"/>.</summary>
    [MethodImpl(Kernels.Hot)]
    private readonly void Spread(int first, int count, Dense target)
    {
        Dense done = Matrix.ColumnRange(first, count), pivotRows = target.RowRange(first, count);
        int end = first + count, below = Matrix.Rows - end;
        if (Jordan)
        {
            using var scratch = Scratch.Open();
            var copy = scratch.Copy(pivotRows);
            Blas.Multiply(done.RowRange(0, first), copy, target.RowRange(0, first), 1, 1);
            Blas.Multiply(done.RowRange(first, count), copy, pivotRows);
            Blas.Multiply(done.RowRange(end, below), copy, target.RowRange(end, below), 1, 1);
        }
        else
        {
            Triangular.SolveUnitLower(done.RowRange(first, count), pivotRows);
            Blas.Multiply(done.RowRange(end, below), pivotRows, target.RowRange(end, below), -1, 1);
        }
    }
}
