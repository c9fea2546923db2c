using System.Numerics;
using Bloch.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Bloch;

/// <summary>
/// The functions that live on one cell, and their matrices. A cell runs from the node at z = 0 to the node at
/// z = period; rows and columns list the left node's functions, then the right node's. Immutable.
/// </summary>
public sealed class CellBasis
{
    /// <summary>A basis of your own.</summary>
    /// <param name="crystal">The wire that it describes.</param>
    /// <param name="hamiltonian">The cell's Hamiltonian in eV from the vacuum level. It must be real symmetric.</param>
    /// <param name="overlap">The cell's overlap. It must be real symmetric.</param>
    /// <param name="edges">The band edges that these matrices give.</param>
    /// <param name="window">The energies at which they may be used.</param>
    /// <param name="function">
    /// The value, in Å^(-3/2), of the function of a matrix row at a point of the cell. It is called from many threads.
    /// </param>
    /// <param name="shortestWavelength">The finest detail in the functions; it sets the quadrature.</param>
    public CellBasis(
        Crystal crystal, Matrix<Complex> hamiltonian, Matrix<Complex> overlap, BandEdges edges, EnergyWindow window,
        Func<int, Position, double> function, Length shortestWavelength)
        : this(
            crystal ?? throw new ArgumentNullException(nameof(crystal)),
            RealSymmetric(hamiltonian, hamiltonian?.RowCount ?? 0, nameof(hamiltonian)),
            RealSymmetric(overlap, hamiltonian!.RowCount, nameof(overlap)),
            edges, window, new FunctionSampler(function, shortestWavelength))
    {
        var node = Blas.Clone(M.Block(0, 0, Size, Size));
        Blas.Add(1, M.Block(Size, Size, Size, Size), node);
        if (!Cholesky.TryFactor(node))
        {
            throw Guard.Bad(nameof(overlap),
                $"The overlap of a node's {Size} functions is not positive definite. Drop the dependent functions.");
        }
    }

    internal CellBasis(
        Crystal crystal, Dense hamiltonian, Dense overlap, BandEdges edges, EnergyWindow window, IBasisSampler sampler)
    {
        (Crystal, H, M, Edges, Window, Sampler) = (crystal, hamiltonian, overlap, edges, window, sampler);
        Odd = new Mirrors[Size];
    }

    /// <summary>The wire that the basis describes.</summary>
    public Crystal Crystal { get; }

    /// <summary>The number of functions on a node.</summary>
    public int Size => H.Rows / 2;

    /// <summary>The band edges of the neutral wire, from the vacuum level.</summary>
    public BandEdges Edges { get; }

    /// <summary>The energies at which the basis may be used. Results outside it are refused.</summary>
    public EnergyWindow Window { get; }

    /// <summary>What may make results from this basis unreliable, each with its figure.</summary>
    public IReadOnlyList<string> Warnings { get; internal init; } = [];

    /// <summary>The cell's Hamiltonian in eV from the vacuum level: real symmetric, 2 Size square.</summary>
    internal Dense H { get; }

    /// <summary>The cell's overlap: real symmetric, 2 Size square.</summary>
    internal Dense M { get; }

    /// <summary>The largest change of the potential from one cell to the next that the basis is checked for, eV.</summary>
    internal double SteepestStep { get; init; } = double.PositiveInfinity;

    internal IBasisSampler Sampler { get; }

    /// <summary>The mirrors under which every function is even or odd.</summary>
    internal Mirrors Mirrors { get; init; }

    /// <summary>For each function of a node, those of <see cref="Mirrors"/> under which it changes sign.</summary>
    internal Mirrors[] Odd { get; init; }

    /// <summary>A copy of the cell's Hamiltonian, in eV from the vacuum level.</summary>
    public Matrix<Complex> Hamiltonian() => H.ToMatrix();

    /// <summary>A copy of the cell's overlap matrix.</summary>
    public Matrix<Complex> Overlap() => M.ToMatrix();

    /// <summary>The function of a matrix row, in Å^(-3/2), at a point of the cell (0 ≤ z ≤ period).</summary>
    public Complex Function(int row, Position position)
    {
        Guard.Index(row, 2 * Size, "basis function");
        if (position.Z < default(Length) || position.Z > Crystal.Period)
        {
            throw Guard.Bad(nameof(position), $"{position} is outside the cell. Give a z from 0 to {Crystal.Period}.");
        }

        using var scratch = Scratch.Open();
        var values = scratch.Real(1, 2 * Size);
        Sampler.Sample([position.X.Angstroms], [position.Y.Angstroms], position.Z.Angstroms, values);
        return values[0, row];
    }

    private static Dense RealSymmetric(Matrix<Complex>? matrix, int size, string name)
    {
        ArgumentNullException.ThrowIfNull(matrix, name);
        if (matrix.RowCount != size || matrix.ColumnCount != size || size == 0 || size % 2 != 0)
        {
            throw Guard.Bad(name,
                $"The {name} is {matrix.RowCount} x {matrix.ColumnCount}. Give two square matrices of one even size: the left node's functions, then the right node's.");
        }

        double scale = matrix.InfinityNorm();
        var real = Dense.Real(size, size);
        foreach (var (i, j, value) in matrix.EnumerateIndexed())
        {
            real[i, j] = (value.Real + matrix[j, i].Real) / 2;
            if (!((value - real[i, j]).Magnitude <= 1e-10 * scale))
            {
                throw Guard.Bad(name,
                    $"Element ({i}, {j}) of the {name} is {value} and its mirror image {matrix[j, i]}, but the matrix must be finite, real and symmetric. Combine time-reversed waves into real functions.");
            }
        }

        return real;
    }

    private sealed class FunctionSampler(
        Func<int, Position, double> function, Length shortestWavelength) : IBasisSampler
    {
        private readonly Func<int, Position, double> function =
            function ?? throw new ArgumentNullException(nameof(function));

        public double LargestWaveNumber { get; } =
            2 * Math.PI / Guard.Positive(shortestWavelength.Angstroms, "a wavelength", nameof(shortestWavelength));

        public void Sample(ReadOnlySpan<double> x, ReadOnlySpan<double> y, double z, Dense values)
        {
            for (int point = 0; point < values.Rows; point++)
            {
                var position = Position.FromAngstroms(x[point / y.Length], y[point % y.Length], z);
                for (int a = 0; a < values.Columns; a++)
                {
                    values[point, a] =
                        Guard.Finite(function(a, position), "the value of a basis function", nameof(function));
                }
            }
        }
    }
}
