using System.Numerics;

namespace Bloch;

/// <summary>A symmetric matrix of any pattern.</summary>
internal sealed class SlicedLaplacian<T>(SparseRows matrix) : Laplacian<T>(matrix) where T : unmanaged, INumber<T>
{
    private readonly SlicedMatrix<T> couplings = new(matrix, withDiagonal: false);

    public override void Multiply(Field<T> x, Field<T> y, Rows rows) =>
        couplings.MultiplyDifferences(RowSums, x, y, rows);
}
