using System.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Bloch;

/// <summary>How the functions of one cell feel a potential, and so where their charge lies.</summary>
/// <remarks>
/// Everything else follows from this. With the hat of a node of the charge grid as the potential, the matrix G gives
/// that node's charge as tr(G ρ), so the two directions are adjoint and charge is conserved exactly. With a potential
/// of 1 in a region and 0 elsewhere, it gives the overlap that the region's phonons act on.
/// </remarks>
public interface IChargeCoupling
{
    /// <summary>The Hermitian matrix ∫ b_a* U b_b between the cell's functions. Many threads call it.</summary>
    /// <param name="potential">
    /// U at a point, whose z counts from the start of the cell. The matrix must be linear in U, and must be the cell's
    /// overlap if U is 1.
    /// </param>
    Matrix<Complex> MatrixOf(Func<Position, double> potential);
}
