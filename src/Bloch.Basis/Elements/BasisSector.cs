using Bloch.Numerics;

namespace Bloch;

/// <summary>The basis functions of one parity, orthonormal on a node.</summary>
/// <param name="Odd">The mirrors under which they change sign.</param>
/// <param name="Blocks">The functions across the wire that they are made of.</param>
/// <param name="Waves">The waves of each wave vector.</param>
/// <param name="Mix">A row for each of those waves, a column for each basis function.</param>
/// <param name="Cell">Their matrices.</param>
internal sealed record BasisSector(
    Mirrors Odd, TransverseBlock[] Blocks, NodeWaves[] Waves, Dense Mix, CellMatrices Cell)
{
    // eV. In a sheet's narrow cell, or with many wave vectors, waves on neighbouring nodes can cancel to rounding,
    // which leaves a lead's modes undefined. This energy for each unit of squared coefficient lifts such combinations
    // far up, while it raises a true state by only about itself.
    private const double Penalty = 1e-4;

    // The plain waves of a wire need no penalty if they have at most so many wave vectors.
    private const int MostWaveVectorsWithoutPenalty = 3;

    public int Size => Cell.LeftSize;

    /// <summary>The sector as the cell of a chain.</summary>
    public ChainCell AsCell(CellSpace space)
    {
        var placed = PlacedWaves.OnBothNodes(Waves, space.Element.Length);
        return new(Cell, new CellFunctions(space, Blocks, placed, Mix, Mix, merge: false));
    }

    /// <summary>The waves of one parity at each k that has any.</summary>
    public static NodeWaves[] WavesOf(
        IReadOnlyList<WaveSet> sets, TransverseBlock[] blocks, Mirrors mirrors, Mirrors odd, RunControl control)
    {
        if (blocks.Length == 0)
        {
            return [];
        }

        var groups = new NodeWaves?[sets.Count];
        control.For(sets.Count, i =>
        {
            var states = sets[i].States;
            var waves = new SectorWaves(states.Waves, states.WaveVector, mirrors, odd, sets[i].Count);
            if (waves.Functions.Length > 0)
            {
                groups[i] = NodeWaves.From(blocks, waves, states, sets[i].Form.IsComplex);
            }
        });
        return [.. groups.OfType<NodeWaves>().Where(waves => waves.Count > 0)];
    }

    /// <summary>The sector whose functions are the orthonormal columns of q.</summary>
    /// <param name="q">The new functions, which must give the bands in a window.</param>
    /// <param name="low">The window's lower end, eV.</param>
    /// <param name="high">Its upper end, eV.</param>
    public BasisSector Project(Dense q, double low, double high) =>
        this with { Mix = Blas.Product(Mix, q), Cell = Degeneracies.Keep(Cell, Cell.Project(q), low, high) };

    /// <summary>Adds a cell's share of the penalty in place, unless its waves are plain and have few k.</summary>
    public static CellMatrices Lifted(CellMatrices cell, WaveForm form, int waveVectors)
    {
        bool needsPenalty = !form.IsPlain || waveVectors > MostWaveVectorsWithoutPenalty;
        if (needsPenalty && cell.RightSize > 0)
        {
            // Each node takes half from the cell on either side of it.
            Blas.Add(Penalty / 2, Blas.Identity(cell.H.Rows), cell.H);
        }

        return cell;
    }
}
