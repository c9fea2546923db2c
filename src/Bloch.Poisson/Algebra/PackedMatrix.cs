using System.Numerics;

namespace Bloch;

/// <summary>A sparse matrix laid out for fast products.</summary>
internal abstract class PackedMatrix<T> where T : unmanaged, INumber<T>
{
    /// <summary>How far beyond its ends the input of a product is read.</summary>
    public virtual int Halo => 0;

    /// <summary>A symmetric matrix without its diagonal, in the layout that suits it.</summary>
    public static PackedMatrix<T> OffDiagonal(SparseRows matrix) =>
        (PackedMatrix<T>?)StencilMatrix<T>.TryPack(matrix) ?? new SlicedMatrix<T>(matrix, withDiagonal: false);

    /// <summary>Sets y = A x in the rows between two multiples of <see cref="Field.Multiple"/>. y is not x.</summary>
    public abstract void Multiply(Field<T> x, Field<T> y, int from, int to);
}
