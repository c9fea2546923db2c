using Bloch.Numerics;

namespace Bloch;

/// <summary>The functions of one kind of node in a stretch, by the stretch's sectors.</summary>
/// <param name="sets">The states that they are made of.</param>
/// <param name="period">The period of their crystal, Å.</param>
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
        foreach (var set in sets)
        {
            IntegrateSet(set, cells, blocks, control);
            WaveSet.ReleaseMemory(set.States.Waves);
        }
    }

    /// <summary>Adds the columns of the waves at one k. Residuals that it finds are garbage once it returns.</summary>
    private void IntegrateSet(WaveSet set, CellIntegrals[][] cells, TransverseBlock[][] blocks, RunControl control)
    {
        // The residuals are several times as large as the waves, so those of a wide node are found only now.
        var withResiduals = set with { Residuals = set.Residuals ?? set.States.Residuals() };
        for (int sector = 0; sector < waves.Length; sector++)
        {
            foreach (var group in waves[sector])
            {
                if (group.Source!.WaveVector == set.States.WaveVector)
                {
                    var timesH = group.Source.TimesH(withResiduals);
                    CellIntegrals.Add(cells[sector], blocks[sector], group, timesH, control);
                }
            }
        }
    }
}
