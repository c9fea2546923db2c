using Bloch.Numerics;

namespace Bloch;

/// <summary>The functions of one kind of node in a stretch, by the stretch's sectors.</summary>
/// <param name="sets">The states that they are made of.</param>
/// <param name="period">That of their crystal, Å.</param>
/// <param name="waves">For each sector, the waves.</param>
internal sealed class NodeFunctions(IReadOnlyList<WaveSet> sets, double period, NodeWaves[][] waves)
{
    public NodeWaves[][] Waves => waves;

    /// <summary>For each sector, a row for each wave and a column for each orthonormal function.</summary>
    public Dense[] Mix { get; } = new Dense[waves.Length];

    /// <summary>The waves of a sector on a node of a cell, given where their crystal's z = 0 lies in it.</summary>
    public IEnumerable<PlacedWaves> Placed(int sector, int node, double origin) =>
        waves[sector].Select(group => new PlacedWaves(group, node, period, origin));

    /// <summary>Adds the columns of these waves to the cells that have them.</summary>
    /// <param name="cells">For each sector, all cells.</param>
    /// <param name="blocks">For each sector, the functions across the wire.</param>
    /// <param name="control">Threads and cancellation.</param>
    public void Integrate(CellIntegrals[][] cells, TransverseBlock[][] blocks, RunControl control)
    {
        // The residuals are several times as large as the waves, so those of a wide node are found only now.
        foreach (var set in sets)
        {
            var whole = set with { Residuals = set.Residuals ?? set.States.Residuals() };
            var groups = waves.SelectMany((sector, s) => sector.Select(group => (Sector: s, Waves: group)))
                .Where(group => group.Waves.Source!.WaveVector == set.States.WaveVector);
            foreach (var (s, group) in groups)
            {
                CellIntegrals.Add(cells[s], blocks[s], group, group.Source!.TimesH(whole), control);
            }

            whole = null;
            WaveSet.ReleaseMemory(set.States.Waves);
        }
    }
}
