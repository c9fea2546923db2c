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

    /// <summary>The sectors of all parities that some of the waves have.</summary>
    /// <remarks>
    /// A <see cref="NodeWaves.Source"/> cannot pass between processes. So if the sources are to be kept, each process
    /// builds every sector itself. Otherwise the processes share the sectors out, and exchange their matrices.
    /// </remarks>
    public static BasisSector[] Build(
        IReadOnlyList<WaveSet> sets, IKnownOperator? known, Element element, Mirrors mirrors, bool keepSources,
        RunControl control)
    {
        Mirrors[] parities = Sectors.Parities(mirrors);
        TransverseBlock[][] blocks = Array.ConvertAll(parities, odd => TransverseBlock.Cover(sets, mirrors, odd));
        var built = new BasisSector?[parities.Length];
        Dense[] BuildPacked(int sector)
        {
            built[sector] = OfParity(sets, known, element, blocks[sector], mirrors, parities[sector], control.Local);
            return built[sector]?.Pack() ?? [];
        }

        var builders = keepSources ? control.Local : control;
        Dense[][] packed = builders.Gather(parities.Length, BuildPacked);
        List<BasisSector> sectors = [];
        for (int sector = 0; sector < parities.Length; sector++)
        {
            if (packed[sector].Length > 0)
            {
                sectors.Add(keepSources ? built[sector]! : Unpack(parities[sector], blocks[sector], packed[sector]));
            }
        }

        return [.. sectors];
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
                groups[i] = NodeWaves.From(blocks, waves, states.Energies, sets[i].Form.IsComplex);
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
        bool needsPenalty = form != WaveForm.Plain || waveVectors > MostWaveVectorsWithoutPenalty;
        if (needsPenalty && cell.RightSize > 0)
        {
            // Each node takes half from the cell on either side of it.
            Blas.Add(Penalty / 2, Blas.Identity(cell.H.Rows), cell.H);
        }

        return cell;
    }

    /// <summary>The sector of one parity; null if no wave has it.</summary>
    private static BasisSector? OfParity(
        IReadOnlyList<WaveSet> sets, IKnownOperator? known, Element element, TransverseBlock[] blocks, Mirrors mirrors,
        Mirrors odd, RunControl control)
    {
        var waves = WavesOf(sets, blocks, mirrors, odd, control);
        if (waves.Length == 0)
        {
            return null;
        }

        var integrals = new CellIntegrals(element, PlacedWaves.OnBothNodes(waves, element.Length));
        foreach (var group in waves)
        {
            var timesH = group.Source!.TimesH(SetOf(group, sets));
            CellIntegrals.Add([integrals], blocks, group, timesH, control);
        }

        integrals.AddProjectors(known, nodes: [0, 1], (blocks, mirrors, odd), control);
        var betweenWaves = integrals.Result();
        var mix = Blas.CanonicalOrthogonaliser(betweenWaves.Repeated.S0, NullOverlap);
        var cell = Lifted(betweenWaves.Project(mix), sets[0].Form, sets.Count);
        if (sets.All(set => set.Residuals is not null))
        {
            cell = WithTrueDegeneracies(cell, waves, sets);
        }

        return new BasisSector(odd, blocks, waves, mix, cell);
    }

    /// <summary>The set that some waves were taken from.</summary>
    private static WaveSet SetOf(NodeWaves waves, IReadOnlyList<WaveSet> sets) =>
        sets.Single(set => set.States.WaveVector == waves.Source!.WaveVector);

    /// <summary>The cell with its near levels at Γ and Z as far apart as those of the waves.</summary>
    private static CellMatrices WithTrueDegeneracies(CellMatrices cell, NodeWaves[] waves, IReadOnlyList<WaveSet> sets)
    {
        List<Degeneracies.Group> groups = [];
        foreach (var atOneK in waves)
        {
            double k = atOneK.Source!.WaveVector;
            if (SetOf(atOneK, sets).SheetMidGap is { } midGap)
            {
                groups.AddRange(Degeneracies.InSheet(k, atOneK.Levels, cell, midGap));
            }
            else
            {
                groups.AddRange(Degeneracies.Among(k, atOneK.Levels));
            }
        }

        return Degeneracies.Restore(cell, [.. groups]);
    }

    /// <summary>The inverse of <see cref="Pack"/>.</summary>
    private static BasisSector Unpack(Mirrors odd, TransverseBlock[] blocks, Dense[] packed)
    {
        var mix = packed[0];
        var cell = new CellMatrices(packed[1], packed[2]);
        List<NodeWaves> waves = [];
        foreach (var group in packed[3..].Chunk(1 + blocks.Length))
        {
            double[] harmonics = [.. group[0].Row(0)];
            waves.Add(new NodeWaves(harmonics, group[1..]));
        }

        return new(odd, blocks, [.. waves], mix, cell);
    }

    /// <summary>
    /// The form that passes between processes: the mix, H and M, and then for each k its harmonics and its blocks.
    /// </summary>
    private Dense[] Pack()
    {
        List<Dense> packed = [Mix, Cell.H, Cell.M];
        foreach (var group in Waves)
        {
            packed.Add(Dense.AsRow(group.Along));
            packed.AddRange(group.Blocks);
        }

        return [.. packed];
    }
}
