using System.Numerics;

namespace Bloch;

/// <summary>
/// A symmetric matrix, laid out for fast products in the form (A x)ᵢ = sumᵢ xᵢ + Σⱼ aᵢⱼ (xⱼ − xᵢ), with the sum of row
/// i. Rounding the entries of this form changes every eigenvalue only by a rounding error of its own size, so single
/// precision serves however long the wire is.
/// </summary>
internal abstract class Laplacian<T>(SparseRows matrix) where T : unmanaged, INumber<T>
{
    /// <summary>The row sums. Adding to them adds to the diagonal.</summary>
    public Field<T> RowSums { get; } = Field<T>.Of(matrix.RowSums());

    /// <summary>How far beyond its ends the input of a product is read.</summary>
    public virtual int Halo => 0;

    /// <summary>The matrix in the layout that suits it.</summary>
    public static Laplacian<T> Pack(SparseRows matrix) =>
        (Laplacian<T>?)StencilLaplacian<T>.TryPack(matrix) ?? new SlicedLaplacian<T>(matrix);

    /// <summary>A field that can be the input of a product.</summary>
    public Field<T> NewField() => new(RowSums.Count, Halo);

    /// <summary>Sets y = A x in some rows. y is not x.</summary>
    public abstract void Multiply(Field<T> x, Field<T> y, Rows rows);
}
