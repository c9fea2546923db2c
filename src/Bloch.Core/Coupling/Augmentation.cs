using Bloch.Numerics;

namespace Bloch;

/// <summary>
/// The charge that an ultrasoft or PAW atom adds to the smooth functions b of a cell: ⟨b_a|β⟩ q ⟨β|b_b⟩. A potential
/// acts on it as on a point charge at the atom. Immutable.
/// </summary>
/// <param name="Place">The atom, in Å, with z counted from the start of the cell.</param>
/// <param name="Width">The standard deviation of the Gaussian as which a density shows the charge, Å.</param>
/// <param name="Amplitudes">⟨β|b⟩, with a row for each projector and a column for each function.</param>
/// <param name="Charges">q.</param>
internal sealed record Augmentation(Cartesian Place, double Width, Dense Amplitudes, Dense Charges)
{
    /// <summary>The same for the functions that are the columns of a matrix.</summary>
    public Augmentation Between(Dense functions) => this with { Amplitudes = Blas.Product(Amplitudes, functions) };

    /// <summary>
    /// Adds a multiple of its overlap to a matrix. If that is real, a symmetry cancels the imaginary part.
    /// </summary>
    public void AddTo(Dense matrix, double factor)
    {
        var overlap = Blas.Product(Amplitudes, Blas.Product(Charges, Amplitudes), Op.Adjoint);
        Blas.Add(factor, matrix.IsComplex ? overlap : overlap.RealPart, matrix);
    }

    /// <summary>The carriers that it holds, given the density matrix of the functions.</summary>
    public double Carriers(Dense density) =>
        Blas.Dot(Blas.Product(Charges, Amplitudes), Blas.Product(Amplitudes, density)).Real;
}
