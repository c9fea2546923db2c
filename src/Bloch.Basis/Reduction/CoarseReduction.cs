using Bloch.Numerics;

namespace Bloch;

/// <summary>
/// Reduces a chain further, to the very few functions that its carriers need, for a model that only steers the
/// self-consistent loop.
/// </summary>
/// <remarks>
/// Most functions of a <see cref="WindowReduction"/> are there to drive ghost bands out of the window. Here a
/// <see cref="GhostPenalty"/> does that, and the functions need only span the carriers' states.
/// </remarks>
internal sealed class CoarseReduction
{
    // eV. A band may be off by this at the edge of the gap.
    private const double EdgeTolerance = 4e-4;

    // Further inside, it may also be off by this share of its distance from the edge.
    private const double DepthTolerance = 0.015;

    // The norm of a decaying mode among the states, over that of a state at the edge.
    private const double DecayingWeight = 0.3;

    // A coarse node has at most this share of the fine one's functions.
    private const double LargestShare = 0.7;

    // eV. The slowest decaying modes are taken so far inside the gap, for the carriers that reach into a barrier.
    private static readonly double[] DecayDepths = [0.03, 0.12];

    private readonly CellMatrices fine;
    private readonly CarrierRange range;

    // The levels at the points of the coarse grid of k.
    private readonly double[] levels;

    public CoarseReduction(CellMatrices fine, CarrierRange range)
    {
        this.fine = fine;
        this.range = range;
        levels = [.. fine.Repeated.Bands.Grid(BandGrid.Coarse).SelectMany(atOneK => atOneK)];
    }

    /// <summary>The functions as columns, and their cell with its penalty. Null if they would not be few.</summary>
    public (Dense Functions, CellMatrices Cell)? Run()
    {
        int size = fine.LeftSize;
        Dense[] states = [.. BandStates(), .. DecayingStates()];
        var onNodes = states.SelectMany(state => new[] { state.RowRange(0, size), state.RowRange(size, size) });
        var candidates = new Subspace(size, fine.IsComplex).Missing(onNodes, fraction: 0, (int)(LargestShare * size));
        var weights = Dense.Complex(2 * size, 2 * size);
        foreach (var state in states)
        {
            Blas.Multiply(state, state, weights, 1, 1, opB: Op.Adjoint);
        }

        for (int count = 1; count <= candidates.Columns; count++)
        {
            var functions = candidates.ColumnRange(0, count);
            var both = Blas.BlockDiagonal([functions, functions]);
            var half = Blas.Product(fine.IsComplex ? weights : weights.RealPart, both);
            var cells = GhostPenalty.Cells(fine.Project(functions), Blas.Product(both, half, Op.Adjoint), range.MidGap);
            if (cells.FirstOrDefault(HasTrueBands) is { } cell)
            {
                return (functions, cell);
            }
        }

        return null;
    }

    private double Tolerance(double energy) => EdgeTolerance + (DepthTolerance * range.Depth(energy));

    private bool IsHeld(double energy) =>
        energy >= range.Low - WindowReduction.Margin && energy <= range.High + WindowReduction.Margin;

    /// <summary>The carriers' states on both nodes of a cell. Those that must be more exact are longer.</summary>
    private IEnumerable<Dense> BandStates()
    {
        double least = levels.Where(IsHeld).Select(Tolerance).DefaultIfEmpty().Min();
        var bands = fine.Repeated.Bands;
        foreach (double k in bands.WaveVectors(BandGrid.Coarse).Where(k => bands[k].Any(IsHeld)))
        {
            var (energies, vectors, _) = fine.Repeated.States(k);
            int[] held = [.. Enumerable.Range(0, energies.Length).Where(band => IsHeld(energies[band]))];
            var states = PeriodicChain.OnBothNodes(Blas.Columns(vectors, held), k);
            Blas.ScaleColumns(states, Array.ConvertAll(held, band => Math.Sqrt(least / Tolerance(energies[band]))));
            yield return states;
        }
    }

    /// <summary>The slowest decaying modes on both nodes of a cell, beside each band that has carriers.</summary>
    private IEnumerable<Dense> DecayingStates()
    {
        double valence = levels.Where(level => level < range.MidGap).DefaultIfEmpty(double.NegativeInfinity).Max();
        double conduction = levels.Where(level => level > range.MidGap).DefaultIfEmpty(double.PositiveInfinity).Min();
        List<double> energies = [];
        foreach (double depth in DecayDepths.Where(depth => 2 * depth < conduction - valence))
        {
            energies.AddRange(IsHeld(conduction) ? [conduction - depth] : []);
            energies.AddRange(IsHeld(valence) ? [valence + depth] : []);
        }

        int size = fine.LeftSize;
        foreach (var modes in energies.Select(energy => new EvanescentModes(fine, energy)))
        {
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

    /// <summary>Whether a cell has the true bands in the range, and no others.</summary>
    private bool HasTrueBands(CellMatrices cell)
    {
        var exact = fine.Repeated.Bands;
        var own = cell.Repeated.Bands;

        // Bands are paired by their number, counted from an energy that is clear of the levels at Γ.
        double[] cuts = [range.Low, .. exact[0].Where(level => level > range.Low && level < range.High), range.High];
        var (from, to) = cuts.Zip(cuts[1..]).MaxBy(gap => gap.Second - gap.First);
        double clear = (from + to) / 2;
        int excess = StateComparison.Below(own[0], clear) - StateComparison.Below(exact[0], clear);

        bool AgreesAt(double k) => BandPairs.Of(exact[k], own[k], excess)
            .Where(pair => pair.Meets(range.Low, range.High))
            .All(pair => pair.Error <= Tolerance(Math.Clamp(pair.True, range.Low, range.High)));

        // A penalised band is steep, and may dip through the gap between two of those wave vectors.
        int belowGap = StateComparison.Below(own[0], range.MidGap);
        bool KeepsGap(double k) =>
            range.Valence == range.Conduction || StateComparison.Below(own[k], range.MidGap) == belowGap;

        return own.WaveVectors(BandGrid.Coarse).All(AgreesAt) && own.WaveVectors(BandGrid.Fine).All(KeepsGap);
    }
}
