using System.Numerics;
using Bloch.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Bloch;

/// <summary>
/// One period of a perfect wire or sheet, as a chain of one cell for each channel. A cell runs from the node at z = 0
/// to the node at z = period. Immutable.
/// </summary>
public sealed class CellBasis
{
    /// <summary>A basis of your own, of real functions.</summary>
    /// <param name="crystal">The wire that it describes.</param>
    /// <param name="hamiltonian">
    /// The cell's Hamiltonian in eV from the vacuum level, real symmetric. Its rows list the left node's functions, and
    /// then the right node's.
    /// </param>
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
        : this(crystal, OneChain(crystal, Checked(hamiltonian, overlap, real: true), AsComplex(function),
            shortestWavelength), edges, window)
    {
    }

    internal CellBasis(Crystal crystal, Chain[] chains, BandEdges edges, EnergyWindow window)
    {
        Crystal = crystal;
        Chains = chains;
        Edges = edges;
        Window = window;
    }

    /// <summary>The wire that the basis describes.</summary>
    public Crystal Crystal { get; }

    /// <summary>A chain of one cell for each channel, with its energies counted from the vacuum level.</summary>
    public IReadOnlyList<Chain> Chains { get; }

    /// <summary>The number of functions on a node, summed over the channels.</summary>
    public int Size => Chains.Sum(chain => chain.Cells[0].LeftSize);

    /// <summary>The band edges of the neutral wire, from the vacuum level.</summary>
    public BandEdges Edges { get; }

    /// <summary>The energies at which the basis may be used. Results outside it are refused.</summary>
    public EnergyWindow Window { get; }

    /// <summary>What may make results from this basis unreliable, each with its figure.</summary>
    public IReadOnlyList<ResultWarning> Warnings { get; internal init; } = [];

    /// <inheritdoc cref="DeviceModel.CountsFromVacuum"/>
    internal bool CountsFromVacuum { get; init; } = true;

    /// <summary>The largest change of the potential between cells that the basis is checked for, eV.</summary>
    internal double SteepestStep { get; init; } = double.PositiveInfinity;

    /// <inheritdoc cref="DeviceModel.Accuracy"/>
    internal Accuracy Accuracy { get; init; } = Accuracy.Default;

    /// <summary>Makes the basis of the same window for another accuracy; null if it has nothing to refine.</summary>
    internal Func<Accuracy, RunControl, CellBasis>? Refine { get; init; }

    /// <inheritdoc cref="DeviceModel.Sum"/>
    internal IChannelSum Sum { get; init; } = IChannelSum.Complete;

    /// <inheritdoc cref="DeviceModel.Mirrors"/>
    internal Mirrors Mirrors { get; init; }

    /// <summary>
    /// A basis of your own whose functions are complex and whose matrices are Hermitian, as in a magnetic field. The
    /// arguments are those of the constructor. It takes about three times as long to solve as a real one.
    /// </summary>
    public static CellBasis OfComplexFunctions(
        Crystal crystal, Matrix<Complex> hamiltonian, Matrix<Complex> overlap, BandEdges edges, EnergyWindow window,
        Func<int, Position, Complex> function, Length shortestWavelength)
    {
        var matrices = Checked(hamiltonian, overlap, real: false);
        return new(crystal, OneChain(crystal, matrices, function, shortestWavelength), edges, window);
    }

    /// <summary>The value of a basis function, in Å^(-3/2).</summary>
    /// <param name="chain">Its place in <see cref="Chains"/>.</param>
    /// <param name="row">Its row in that cell's matrices.</param>
    /// <param name="position">A point of the cell, with 0 ≤ z ≤ period.</param>
    /// <returns>One number, or for a spinor two: spin up and spin down along y.</returns>
    public IReadOnlyList<Complex> Function(int chain, int row, Position position)
    {
        var cell = Chains[Guard.Index(chain, Chains.Count, "chain")].Cells[0];
        Guard.Index(row, cell.Size, "basis function");
        if (position.Z < default(Length) || position.Z > Crystal.Period)
        {
            throw Guard.Bad(nameof(position), $"{position} is outside the cell. Give a z from 0 to {Crystal.Period}.");
        }

        using var scratch = Scratch.Open();
        double[] x = [position.X.Angstroms];
        double[] y = [position.Y.Angstroms];
        var values = cell.Functions.Sample(x, y, position.Z.Angstroms, scratch);
        return [.. Enumerable.Range(0, values.Rows).Select(component => values.Get(component, row))];
    }

    private static Func<int, Position, Complex> AsComplex(Func<int, Position, double> function)
    {
        ArgumentNullException.ThrowIfNull(function);
        return (row, at) => function(row, at);
    }

    private static Chain[] OneChain(
        Crystal crystal, CellMatrices matrices, Func<int, Position, Complex> function, Length shortestWavelength)
    {
        ArgumentNullException.ThrowIfNull(crystal);
        ArgumentNullException.ThrowIfNull(function);
        double wavelength = Guard.Positive(shortestWavelength.Angstroms, "a wavelength", nameof(shortestWavelength));
        var functions = new GivenFunctions(function)
        {
            Box = crystal.CrossSection,
            Length = crystal.Period.Angstroms,
            LargestWaveNumber = 2 * Math.PI / wavelength,
            LeftSize = matrices.LeftSize,
            RightSize = matrices.RightSize,
            IsComplex = matrices.IsComplex,
        };
        return [new([new ChainCell(matrices, functions)], new Channel(), potential: null)];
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

    private sealed class GivenFunctions(Func<int, Position, Complex> function) : BasisFunctions
    {
        public override void Sample(ReadOnlySpan<double> x, ReadOnlySpan<double> y, double z, Dense values)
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
