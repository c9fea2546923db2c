using System.Numerics;
using Bloch.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Bloch;

/// <summary>Functions given by their coefficients on a common list of plane waves. Immutable.</summary>
public sealed class PlaneWaveExpansion
{
    /// <summary>Functions from a matrix with a row for each plane wave and a column for each function.</summary>
    public PlaneWaveExpansion(IEnumerable<PlaneWave> planeWaves, Matrix<Complex> coefficients)
    {
        ArgumentNullException.ThrowIfNull(planeWaves);
        ArgumentNullException.ThrowIfNull(coefficients);
        PlaneWaves = [.. planeWaves];
        int distinct = PlaneWaves.Distinct().Count();
        if (PlaneWaves.Count != coefficients.RowCount || distinct != PlaneWaves.Count)
        {
            throw Guard.Bad(nameof(planeWaves),
                $"There are {PlaneWaves.Count} plane waves, {distinct} of them distinct, for {coefficients.RowCount} "
                    + $"rows of coefficients. Give each row a plane wave of its own.");
        }

        Count = coefficients.ColumnCount;
        Blocks = [new(WaveSector.Whole(distinct), Dense.From(coefficients), [.. Enumerable.Range(0, Count)])];
        Guard.Finite(Norms().Sum(), "the norm of plane-wave coefficients", nameof(coefficients));
    }

    internal PlaneWaveExpansion(IReadOnlyList<PlaneWave> planeWaves, IReadOnlyList<WaveBlock> blocks, int components)
    {
        PlaneWaves = planeWaves;
        Blocks = blocks;
        Components = components;
        Count = blocks.Sum(block => block.Functions.Length);
    }

    /// <summary>The components of a function: 1, or 2 for a spinor, which has spin up and down along y.</summary>
    public int Components { get; } = 1;

    /// <summary>The plane waves, in the order of the coefficients.</summary>
    public IReadOnlyList<PlaneWave> PlaneWaves { get; }

    /// <summary>The number of functions.</summary>
    public int Count { get; }

    /// <summary>The functions by symmetry, which stores them in up to an eighth of the room.</summary>
    internal IReadOnlyList<WaveBlock> Blocks { get; }

    /// <summary>
    /// A copy of the coefficients, with a column for each function. The rows hold the components of the first plane
    /// wave, then those of the second, and so on.
    /// </summary>
    public Matrix<Complex> Coefficients() => Unfold().ToMatrix();

    internal Dense Unfold()
    {
        var all = Dense.Complex(Components * PlaneWaves.Count, Count);
        foreach (var (sector, values, functions) in Blocks)
        {
            foreach (var (row, wave, weight) in sector.Terms)
            {
                for (int j = 0; j < functions.Length; j++)
                {
                    all.Set(wave, functions[j], all.Get(wave, functions[j]) + (weight * values.Get(row, j)));
                }
            }
        }

        return all;
    }

    internal double[] Norms()
    {
        double[] squares = new double[Count];
        foreach (var (_, values, functions) in Blocks)
        {
            for (int row = 0; row < values.Rows; row++)
            {
                for (int j = 0; j < functions.Length; j++)
                {
                    var c = values.Get(row, j);
                    squares[functions[j]] += (c.Real * c.Real) + (c.Imaginary * c.Imaginary);
                }
            }
        }

        return [.. squares.Select(Math.Sqrt)];
    }
}
