using System.Numerics;
using Bloch.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Bloch;

/// <summary>
/// One cell of a chain: its share of the Hamiltonian H and of the overlap M, and its coupling to the charge grid. The
/// rows list the functions of the node at the cell's start, and then those of the node at its end. Immutable.
/// </summary>
public sealed class ChainCell
{
    // The largest difference between the overlap and a coupling's matrix of a constant potential, over the overlap.
    private const double OverlapTolerance = 1e-6;

    /// <summary>A cell of any basis.</summary>
    /// <param name="hamiltonian">H in eV, real symmetric or complex Hermitian.</param>
    /// <param name="overlap">M, of the same size. A node's block is the sum over the two cells that meet there.</param>
    /// <param name="leftSize">The number of functions on the node at the cell's start.</param>
    /// <param name="coupling">How the functions feel a potential.</param>
    public ChainCell(Matrix<Complex> hamiltonian, Matrix<Complex> overlap, int leftSize, IChargeCoupling coupling)
    {
        ArgumentNullException.ThrowIfNull(hamiltonian);
        ArgumentNullException.ThrowIfNull(coupling);
        int size = hamiltonian.RowCount;
        if (leftSize < 1 || leftSize >= size)
        {
            throw Guard.Bad(nameof(leftSize),
                $"A cell of {size} functions cannot have {leftSize} on its first node. Give each node at least one.");
        }

        var h = UserMatrices.Hermitian(hamiltonian, size, nameof(hamiltonian));
        var m = UserMatrices.Hermitian(overlap, size, nameof(overlap));
        RequireOverlapFrom(coupling, m);

        // A potential may make the blocks complex where H and M are not.
        var potential = UserMatrices.Hermitian(coupling.MatrixOf(UnevenPotential), size, nameof(coupling));
        Dense[] matrices = UserMatrices.RealIfPossible(h, m, potential);
        Matrices = new CellMatrices(matrices[0], matrices[1], leftSize);
        Coupling = coupling;
    }

    internal ChainCell(CellMatrices matrices, IChargeCoupling coupling)
    {
        Matrices = matrices;
        Coupling = coupling;
    }

    /// <summary>The number of functions on the node at the cell's start.</summary>
    public int LeftSize => Matrices.LeftSize;

    /// <summary>
    /// The number of functions on the node at the cell's end. It is 0 within a defect, where one node spans several
    /// cells.
    /// </summary>
    public int RightSize => Matrices.RightSize;

    /// <summary>How the functions feel a potential.</summary>
    public IChargeCoupling Coupling { get; }

    internal CellMatrices Matrices { get; }

    /// <summary>The number of functions on both nodes.</summary>
    internal int Size => Matrices.H.Rows;

    /// <summary>The functions in real space, which the pictures of densities and waves need.</summary>
    internal BasisFunctions Functions => Coupling as BasisFunctions ?? throw Guard.Refusal(
        $"This chain was given by its matrices, so it has no functions in real space. Ask for its results by cell.");

    /// <summary>A tight-binding cell, whose orbitals are orthonormal and all belong to its first node.</summary>
    /// <param name="onsite">The Hamiltonian between the cell's orbitals, in eV.</param>
    /// <param name="hopping">That from the cell's orbitals (rows) to those of the next cell (columns).</param>
    /// <param name="centres">Where each orbital is, with z counted from the start of the cell.</param>
    /// <param name="spread">
    /// An orbital's charge is a Gaussian across the current, with this standard deviation. The default is 1 Å.
    /// </param>
    public static ChainCell OfOrbitals(
        Matrix<Complex> onsite, Matrix<Complex> hopping, IEnumerable<Position> centres, Length? spread = null)
    {
        ArgumentNullException.ThrowIfNull(onsite);
        ArgumentNullException.ThrowIfNull(hopping);
        ArgumentNullException.ThrowIfNull(centres);
        Position[] places = [.. centres];
        int size = onsite.RowCount;
        UserMatrices.Hermitian(onsite, size, nameof(onsite));
        if (hopping.RowCount != size || places.Length != size)
        {
            throw Guard.Bad(nameof(hopping),
                $"There are {size} orbitals, but {hopping.RowCount} rows of hoppings and {places.Length} centres. " +
                $"Give one of each for every orbital.");
        }

        int both = size + hopping.ColumnCount;
        var hamiltonian = CreateMatrix.Dense<Complex>(both, both);
        hamiltonian.SetSubMatrix(0, 0, onsite);
        hamiltonian.SetSubMatrix(0, size, hopping);
        hamiltonian.SetSubMatrix(size, 0, hopping.ConjugateTranspose());
        var overlap = CreateMatrix.DenseDiagonal<Complex>(both, both, row => row < size ? 1 : 0);
        double width = Guard.Positive(spread?.Angstroms ?? 1, "the spread of an orbital in Å", nameof(spread));
        return new(hamiltonian, overlap, size, new OrbitalCoupling(places, width, both));
    }

    /// <summary>A copy of H, in eV.</summary>
    public Matrix<Complex> Hamiltonian() => Matrices.H.ToMatrix();

    /// <summary>A copy of M.</summary>
    public Matrix<Complex> Overlap() => Matrices.M.ToMatrix();

    /// <summary>A potential without any symmetry, whose matrix shows what a coupling does.</summary>
    internal static double UnevenPotential(Position at) =>
        Math.Sin(0.3 + (0.7 * at.X.Angstroms) + (1.1 * at.Y.Angstroms) + (1.3 * at.Z.Angstroms));

    /// <summary>The cell of parities that are no longer conserved, with their functions in turn on each node.</summary>
    internal static ChainCell Join(IReadOnlyList<ChainCell> parts)
    {
        if (parts is [var only])
        {
            return only;
        }

        var matrices = CellMatrices.Join([.. parts.Select(part => part.Matrices)]);
        return new(matrices, new JoinedFunctions([.. parts.Select(part => part.Functions)]));
    }

    /// <summary>A copy whose energies count from another zero, in eV.</summary>
    internal ChainCell CountedFrom(double zero)
    {
        var shifted = Blas.Clone(Matrices.H);
        Blas.Add(-zero, Matrices.M, shifted);
        return new(new CellMatrices(shifted, Matrices.M, LeftSize), Coupling);
    }

    private static void RequireOverlapFrom(IChargeCoupling coupling, Dense overlap)
    {
        var difference = UserMatrices.Square(coupling.MatrixOf(_ => 1), overlap.Rows, nameof(coupling));
        Blas.Add(-1, overlap, difference);
        double error = Blas.MaxAbs(difference);
        if (error > OverlapTolerance * Blas.MaxAbs(overlap))
        {
            throw Guard.Bad(nameof(coupling),
                $"For a potential of 1, the coupling's matrix differs from the overlap by {error:G3}, so charge " +
                $"would not be conserved. Make the two equal.");
        }
    }
}
