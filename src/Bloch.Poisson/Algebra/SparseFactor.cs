using CSparse;
using CSparse.Double;
using CSparse.Double.Factorization;

namespace Bloch;

/// <summary>The exact inverse, by CSparse's Cholesky factorisation. It is redone when the diagonal changes.</summary>
internal sealed class SparseFactor : IPreconditioner
{
    private readonly SparseRows stiffness;
    private readonly double[] shift;
    private SparseCholesky? factor;

    public SparseFactor(SparseRows stiffness)
    {
        // Nested dissection of a cube leaves about 10 n^(4/3) entries; minimum degree leaves about twice that.
        Guard.Fits(12 * 20 * Math.Pow(stiffness.RowCount, 4.0 / 3), $"A direct solve on {stiffness.RowCount} nodes",
            "Use LinearSolver.Multigrid.");

        // The transpose is the same matrix with sorted rows, which CSparse expects.
        (this.stiffness, shift) = (stiffness.Transpose(), new double[stiffness.RowCount]);
    }

    public void Shift(Field<double> diagonal)
    {
        if (factor is not null && diagonal.Values.SequenceEqual(shift))
        {
            return;
        }

        factor = null;
        diagonal.Values.CopyTo(shift);
        double[] values = [.. stiffness.Values];
        for (int i = 0; i < shift.Length; i++)
        {
            values[stiffness.Start[i] + stiffness.ColumnsOf(i).IndexOf(i)] += shift[i];
        }

        var matrix = new SparseMatrix(shift.Length, shift.Length, values, stiffness.Columns, stiffness.Start);
        try
        {
            factor = SparseCholesky.Create(matrix, ColumnOrdering.MinimumDegreeAtPlusA);
        }
        catch (Exception e) when (e.GetType() == typeof(Exception))
        {
            // CSparse reports a pivot that is not positive with a bare Exception.
            throw DenseFactor.Singular();
        }
    }

    public void Apply(Field<double> residual, Field<double> correction) => factor!.Solve(residual.Values, correction.Values);
}
