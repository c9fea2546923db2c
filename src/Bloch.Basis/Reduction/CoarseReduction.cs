using System.Numerics;
using Bloch.Numerics;

namespace Bloch;

/// <summary>
/// Reduces a chain to the very few functions that the carriers on one side of its gap need, for a model that only
/// steers the self-consistent loop.
/// </summary>
/// <remarks>
/// Most functions of a <see cref="WindowReduction"/> are there to drive ghost bands out of the window. Here a penalty
/// does that. On a cell, the carriers' states (u, λu) fill only about half the space of its two nodes. Adding a large
/// energy for the rest of that space leaves them as they are, and lifts every other band away from the gap. That cannot
/// serve electrons and holes at once, since it moves all ghosts the same way.
/// </remarks>
internal sealed class CoarseReduction
{
    // eV. The penalty for a direction that no state has.
    private const double Penalty = 100;

    // A direction gets half of it if the states have this share of their largest weight there. That moves a state by
    // about the product of the two.
    private const double HalfPenaltyWeight = 1e-6;

    // eV. A band may be off by this at the edge.
    private const double EdgeTolerance = 4e-4;

    // Further inside, it may also be off by this share of its distance from the edge.
    private const double DepthTolerance = 0.015;

    // The norm of a decaying mode among the states, over that of a state at the edge.
    private const double DecayingWeight = 0.3;

    // eV. The slowest decaying modes are taken so far outside the band, for the carriers that reach into a barrier.
    private static readonly double[] DecayDepths = [0.03, 0.12];

    private readonly CellMatrices fine;
    private readonly Carriers carriers;

    // The carriers' first band, counted from the gap's other side.
    private readonly int firstBand;

    // The depth up to which the bands must be right, eV. It takes in the chain's first band, however high that lies.
    private readonly double reach;

    // The depth at which that band starts, eV.
    private readonly double bottom;

    public CoarseReduction(CellMatrices fine, Carriers carriers)
    {
        this.fine = fine;
        this.carriers = carriers;
        firstBand = Depths(fine, k: 0).Count(depth => depth < -carriers.HalfGap);
        bottom = fine.Repeated.Bands.WaveVectors(BandGrid.Coarse).Min(k => Depths(fine, k)[firstBand]);
        reach = Math.Max(carriers.Reach, bottom + WindowReduction.Margin);
    }

    /// <summary>The functions as columns, and their cell with the penalty. Null if they would not be few.</summary>
    public (Dense Functions, CellMatrices Cell)? Run()
    {
        int size = fine.LeftSize;
        Dense[] states = [.. BandStates(), .. DecayingStates()];
        var onNodes = states.SelectMany(state => new[] { state.RowRange(0, size), state.RowRange(size, size) });
        var candidates = new Subspace(size, fine.IsComplex).Missing(onNodes, fraction: 0, most: (2 * size) / 3);
        var weights = Dense.Complex(2 * size, 2 * size);
        foreach (var state in states)
        {
            Blas.Multiply(state, state, weights, 1, 1, opB: Op.Adjoint);
        }

        for (int count = 1; count <= candidates.Columns; count++)
        {
            var functions = candidates.ColumnRange(0, count);
            var cell = Lifted(functions, fine.IsComplex ? weights : weights.RealPart);
            if (HasTrueBands(cell))
            {
                return (functions, cell);
            }
        }

        return null;
    }

    private static double Tolerance(double depth) => EdgeTolerance + (DepthTolerance * Math.Max(depth, 0));

    /// <summary>How far inside the carriers' band each level of a cell lies at k, ascending, eV.</summary>
    private double[] Depths(CellMatrices cell, double k) => [.. cell.Repeated.Bands[k].Select(carriers.Depth).Order()];

    /// <summary>The carriers' states on both nodes of a cell. Those that must be more exact have a larger norm.</summary>
    private IEnumerable<Dense> BandStates()
    {
        foreach (double k in fine.Repeated.Bands.WaveVectors(BandGrid.Coarse))
        {
            if (Depths(fine, k)[firstBand] > reach + WindowReduction.Margin)
            {
                continue;
            }

            var (levels, vectors, _) = fine.Repeated.States(k);
            double[] depths = Array.ConvertAll(levels, carriers.Depth);
            bool IsHeld(int band) => depths[band] > -carriers.HalfGap && depths[band] <= reach + WindowReduction.Margin;
            int[] bands = [.. Enumerable.Range(0, levels.Length).Where(IsHeld)];
            var states = PeriodicChain.OnBothNodes(Blas.Columns(vectors, bands), k);
            Blas.ScaleColumns(states, Array.ConvertAll(bands, band => Math.Sqrt(Tolerance(bottom) / Tolerance(depths[band]))));
            yield return states;
        }
    }

    /// <summary>The slowest decaying modes on both nodes of a cell, just outside the band.</summary>
    private IEnumerable<Dense> DecayingStates()
    {
        int size = fine.LeftSize;
        foreach (double depth in DecayDepths)
        {
            var modes = new EvanescentModes(fine, carriers.Energy(bottom - Math.Min(depth, carriers.HalfGap / 2)));
            foreach (var (seed, ratio) in modes.Slowest.Index())
            {
                var state = Dense.Complex(2 * size, 1);
                var mode = modes.Vector(ratio, seed);
                Blas.Copy(mode, state.RowRange(0, size));
                Blas.Add(ratio, mode, state.RowRange(size, size));
                Blas.Scale(state, DecayingWeight * Math.Sqrt(2) / Blas.Norm(state));
                yield return state;
            }
        }
    }

    /// <summary>The cell of some functions, with the penalty P / (1 + C/c) for the weights C = Σ ψ ψ† of the states.</summary>
    private CellMatrices Lifted(Dense functions, Dense weights)
    {
        var both = Blas.BlockDiagonal([functions, functions]);
        var penalty = Blas.Product(both, Blas.Product(weights, both), Op.Adjoint);
        Blas.Scale(penalty, 1 / (HalfPenaltyWeight * Blas.Norm(penalty)));
        Blas.Add(1, Blas.Identity(penalty.Rows), penalty);
        Lu.Invert(penalty);

        // Rounding leaves the inverse not quite Hermitian, so it is averaged with its adjoint.
        var cell = fine.Project(functions);
        var h = Blas.Clone(cell.H);
        Blas.Add(carriers.Sign * Penalty / 2, penalty, h);
        Blas.Add(carriers.Sign * Penalty / 2, penalty, h, Op.Adjoint);
        return new CellMatrices(h, cell.M);
    }

    /// <summary>Whether a cell has the carriers' bands, and no other level on their side of the reach.</summary>
    private bool HasTrueBands(CellMatrices cell)
    {
        bool AgreesAt(double k)
        {
            double[] exact = Depths(fine, k)[firstBand..];
            double[] own = Depths(cell, k);
            for (int band = 0; band < exact.Length; band++)
            {
                double depth = band < own.Length ? own[band] : double.PositiveInfinity;
                if (Math.Min(depth, exact[band]) <= reach && Math.Abs(depth - exact[band]) > Tolerance(exact[band]))
                {
                    return false;
                }
            }

            return true;
        }

        // A lifted band is steep, and may dip into the gap between two of those wave vectors.
        bool StaysOutOfGap(double k) => Depths(cell, k)[0] > bottom - WindowReduction.Margin;

        var bands = cell.Repeated.Bands;
        return bands.WaveVectors(BandGrid.Coarse).All(AgreesAt) && bands.WaveVectors(BandGrid.Fine).All(StaysOutOfGap);
    }
}
