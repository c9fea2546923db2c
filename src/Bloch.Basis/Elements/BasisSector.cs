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
    // Waves of different k are nearly dependent on a node. Directions below this squared norm are rounding.
    private const double NullOverlap = 1e-8;

    // eV. In a sheet's narrow cell, or with over three wave vectors, waves on neighbouring nodes can cancel to
    // rounding, which leaves a lead's modes undefined. This cost for each unit of squared coefficient lifts those sums,
    // and a true state by about as much.
    private const double Penalty = 1e-4;

    public int Size => Cell.LeftSize;

    /// <summary>The sector as the cell of a chain.</summary>
    public ChainCell AsCell(CellSpace space) => new(
        Cell, new CellFunctions(space, Blocks, PlacedWaves.OnBothNodes(Waves, space.Element.Length), Mix, Mix, merge: false));

    /// <summary>The sectors that the lowest waves at each k reach. Only a lone process keeps their sources.</summary>
    public static BasisSector[] Build(
        IReadOnlyList<WaveSet> sets, IKnownOperator? known, Element element, Mirrors mirrors, bool keepSources,
        RunControl control)
    {
        Mirrors[] parities = Sectors.Parities(mirrors);
        TransverseBlock[][] blocks = [.. parities.Select(odd => TransverseBlock.Cover(sets, mirrors, odd))];
        var built = new BasisSector?[parities.Length];
        var matrices = (keepSources ? control.Local : control).Gather(parities.Length, s =>
            (built[s] = Of(sets, known, element, blocks[s], mirrors, parities[s], control.Local))
                ?.Matrices() ?? []);
        return [.. Enumerable.Range(0, parities.Length).Where(s => matrices[s].Length > 0)
            .Select(s => keepSources ? built[s]! : FromMatrices(parities[s], blocks[s], matrices[s]))];
    }

    /// <summary>The waves of one parity at each k that has any.</summary>
    public static NodeWaves[] WavesOf(
        IReadOnlyList<WaveSet> sets, TransverseBlock[] blocks, Mirrors mirrors, Mirrors odd, RunControl control)
    {
        var groups = new NodeWaves?[sets.Count];
        control.For(blocks.Length == 0 ? 0 : sets.Count, i =>
        {
            var (states, count, _, _) = sets[i];
            var waves = new SectorWaves(states.Waves, states.WaveVector, mirrors, odd, count);
            if (waves.Functions.Length > 0)
            {
                groups[i] = NodeWaves.From(blocks, waves, states.Energies, sets[i].Form.IsComplex);
            }
        });
        return [.. groups.OfType<NodeWaves>().Where(waves => waves.Count > 0)];
    }

    /// <summary>The sector whose functions are the orthonormal columns of q.</summary>
    /// <param name="q">They must give the bands between two energies, in eV.</param>
    /// <param name="low">The lower.</param>
    /// <param name="high">The higher.</param>
    public BasisSector Project(Dense q, double low, double high) =>
        this with { Mix = Blas.Product(Mix, q), Cell = Degeneracies.Keep(Cell, Cell.Project(q), low, high) };

    /// <summary>Adds a cell's share of the penalty, unless its waves are plain and have few wave vectors.</summary>
    public static CellMatrices Lifted(CellMatrices cell, WaveForm form, int waveVectors)
    {
        if ((form != WaveForm.Plain || waveVectors > 3) && cell.RightSize > 0)
        {
            Blas.Add(Penalty / 2, Blas.Identity(cell.H.Rows), cell.H);
        }

        return cell;
    }

    private static BasisSector FromMatrices(Mirrors odd, TransverseBlock[] blocks, Dense[] matrices) => new(odd, blocks,
        [.. matrices[3..].Chunk(1 + blocks.Length).Select(waves => new NodeWaves([.. waves[0].Row(0)], waves[1..]))],
        matrices[0], new CellMatrices(matrices[1], matrices[2]));

    /// <summary>The numbers in the form that passes between processes.</summary>
    private Dense[] Matrices() =>
    [
        Mix, Cell.H, Cell.M,
        .. Waves.SelectMany(w => w.Blocks.Prepend(Dense.AsRow(w.Along))),
    ];

    private static BasisSector? Of(IReadOnlyList<WaveSet> sets, IKnownOperator? known, Element element,
        TransverseBlock[] blocks, Mirrors mirrors, Mirrors odd, RunControl control)
    {
        var waves = WavesOf(sets, blocks, mirrors, odd, control);
        if (waves.Length == 0)
        {
            return null;
        }

        var integrals = new CellIntegrals(element, PlacedWaves.OnBothNodes(waves, element.Length));
        foreach (var group in waves)
        {
            var set = sets.Single(set => set.States.WaveVector == group.Source!.WaveVector);
            CellIntegrals.Add([integrals], blocks, group, group.Source!.TimesH(set), control);
        }

        integrals.AddProjectors(known, [0, 1], (blocks, mirrors, odd), control);
        var raw = integrals.Result();
        var mix = Blas.CanonicalOrthogonaliser(raw.Repeated.S0, NullOverlap);
        var cell = Lifted(raw.Project(mix), sets[0].Form, sets.Count);
        if (sets.All(set => set.Residuals is not null))
        {
            IEnumerable<Degeneracies.Group> Groups(NodeWaves own)
            {
                double k = own.Source!.WaveVector;
                return sets.Single(set => set.States.WaveVector == k).SheetMidGap is { } midGap
                    ? Degeneracies.InSheet(k, own.Levels, cell, midGap) : Degeneracies.Among(k, own.Levels);
            }

            cell = Degeneracies.Restore(cell, [.. waves.SelectMany(Groups)]);
        }

        return new BasisSector(odd, blocks, waves, mix, cell);
    }
}
