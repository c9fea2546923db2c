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
    private BasisCell? element;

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
        : this(crystal, new(Checked(hamiltonian, overlap, real: true)), edges, window,
            new FunctionSampler(function is null ? null : (row, at) => function(row, at), shortestWavelength))
    {
    }

    internal CellBasis(Crystal crystal, JoinedCell cell, BandEdges edges, EnergyWindow window, IBasisSampler sampler)
    {
        ArgumentNullException.ThrowIfNull(crystal);
        Crystal = crystal;
        Parts = cell;
        Edges = edges;
        Window = window;
        Sampler = sampler;
        Odd = new Mirrors[Size];
    }

    /// <summary>The wire that the basis describes.</summary>
    public Crystal Crystal { get; }

    /// <summary>The number of functions on a node.</summary>
    public int Size => Parts.LeftSize;

    /// <summary>The band edges of the neutral wire, from the vacuum level.</summary>
    public BandEdges Edges { get; }

    /// <summary>The energies at which the basis may be used. Results outside it are refused.</summary>
    public EnergyWindow Window { get; }

    /// <summary>What may make results from this basis unreliable, each with its figure.</summary>
    public IReadOnlyList<ResultWarning> Warnings { get; internal init; } = [];

    /// <summary>The cell's Hamiltonian, in eV from the vacuum level, and its overlap.</summary>
    internal CellMatrices Cell => Parts.Whole;

    /// <summary>The same by its independent parts: those of each parity and transverse wave vector.</summary>
    internal JoinedCell Parts { get; }

    /// <summary>The largest change of the potential between cells that the basis is checked for, eV.</summary>
    internal double SteepestStep { get; init; } = double.PositiveInfinity;

    /// <summary>What it was made for, besides its window.</summary>
    internal Accuracy Demands { get; init; } = Accuracy.None;

    /// <summary>Makes the basis of the same window for other demands; null if it has nothing to refine.</summary>
    internal Func<Accuracy, RunControl, CellBasis>? Refine { get; init; }

    internal IBasisSampler Sampler { get; }

    /// <summary>The electrons that a state holds. In a sheet, each wave vector has a share of that.</summary>
    internal double Weight { get; init; } = Chain.BothSpins;

    /// <summary>The wave vectors across a sheet, if the basis has several.</summary>
    internal TransverseSum? Transverse { get; init; }

    /// <summary>The mirrors under which every function is even or odd.</summary>
    internal Mirrors Mirrors { get; init; }

    /// <summary>For each function of a node, those of <see cref="Mirrors"/> under which it changes sign.</summary>
    internal Mirrors[] Odd { get; init; }

    /// <summary>The cell as an element of a device. It is always the same object.</summary>
    internal BasisCell Element => LazyInitializer.EnsureInitialized(
        ref element, () => new(Parts, [.. Odd, .. Odd], Crystal.Period.Angstroms, Sampler, this)
        {
            Transverse = Transverse is null ? new int[2 * Size] : [.. Transverse.OfFunction, .. Transverse.OfFunction],
        });

    /// <summary>
    /// A basis of your own whose functions are complex and whose matrices are Hermitian, as in a magnetic field. The
    /// arguments are those of the constructor. It takes about three times as long to solve as a real one.
    /// </summary>
    public static CellBasis OfComplexFunctions(
        Crystal crystal, Matrix<Complex> hamiltonian, Matrix<Complex> overlap, BandEdges edges, EnergyWindow window,
        Func<int, Position, Complex> function, Length shortestWavelength) => new(
        crystal, new(Checked(hamiltonian, overlap, real: false)), edges, window,
        new FunctionSampler(function, shortestWavelength));

    /// <summary>A copy of the cell's Hamiltonian, in eV from the vacuum level.</summary>
    public Matrix<Complex> Hamiltonian() => Cell.H.ToMatrix();

    /// <summary>A copy of the cell's overlap matrix.</summary>
    public Matrix<Complex> Overlap() => Cell.M.ToMatrix();

    /// <summary>The function of a matrix row, in Å^(-3/2), at a point of the cell (0 ≤ z ≤ period).</summary>
    public Complex Function(int row, Position position)
    {
        RequireScalar("The value of a basis function");
        Guard.Index(row, 2 * Size, "basis function");
        if (position.Z < default(Length) || position.Z > Crystal.Period)
        {
            throw Guard.Bad(nameof(position), $"{position} is outside the cell. Give a z from 0 to {Crystal.Period}.");
        }

        using var scratch = Scratch.Open();
        return Element.Sample([position.X.Angstroms], [position.Y.Angstroms], position.Z.Angstroms, scratch)
            .Get(0, row);
    }

    /// <summary>Refuses what needs the phases of the states, if each mixes two spins or two wave vectors.</summary>
    internal void RequireScalar(string what)
    {
        if (Sampler.Components > 1)
        {
            throw Guard.Refusal(
                $"{what} is not supported for sheets or with spin-orbit coupling. Ask for transmissions, currents " +
                $"or densities.");
        }
    }

    private static CellMatrices Checked(Matrix<Complex> hamiltonian, Matrix<Complex> overlap, bool real)
    {
        ArgumentNullException.ThrowIfNull(hamiltonian);
        int size = hamiltonian.RowCount;
        if (size % 2 != 0)
        {
            throw Guard.Bad(nameof(hamiltonian),
                $"The hamiltonian is {size} x {hamiltonian.ColumnCount}. Give two square matrices of one even size: " +
                $"the left node's functions, then the right node's.");
        }

        Dense[] matrices =
        [
            UserMatrices.Hermitian(hamiltonian, size, nameof(hamiltonian)),
            UserMatrices.Hermitian(overlap, size, nameof(overlap)),
        ];
        matrices = real ? UserMatrices.RealIfPossible(matrices) : matrices;
        if (real && matrices[0].IsComplex)
        {
            throw Guard.Bad(nameof(hamiltonian),
                $"The matrices are complex, but those of real functions must be real and symmetric. " +
                $"Use CellBasis.OfComplexFunctions, or combine time-reversed waves into real functions.");
        }

        var cell = new CellMatrices(matrices[0], matrices[1]);
        UserMatrices.RequirePositive(cell.Repeated.S0, nameof(overlap));
        return cell;
    }

    private sealed class FunctionSampler(Func<int, Position, Complex>? function, Length shortestWavelength)
        : IBasisSampler
    {
        private readonly Func<int, Position, Complex> function =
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
                    var value = function(a, position);
                    Guard.Finite(value.Real + value.Imaginary, "the value of a basis function", nameof(function));
                    values[point, a] = value.Real;
                    if (values.IsComplex)
                    {
                        values.Set(point, a, value);
                    }
                }
            }
        }
    }
}
