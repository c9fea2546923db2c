using Bloch.Numerics;

namespace Bloch;

/// <summary>Makes the sectors of a perfect crystal's basis from its waves.</summary>
/// <param name="hamiltonian">The crystal. If its waves are saved, so are the sectors' matrices.</param>
/// <param name="sets">The waves at each k.</param>
/// <param name="element">The hats.</param>
/// <param name="ions">Those that add to the overlap.</param>
/// <param name="mirrors">Those by which the waves are split.</param>
internal sealed class SectorBuilder(
    ICrystalHamiltonian hamiltonian, IReadOnlyList<WaveSet> sets, Element element, PlacedIon[] ions, Mirrors mirrors)
{
    // Waves of different k are nearly dependent on a node. Directions below this squared norm are rounding.
    private const double NullOverlap = 1e-8;

    // A sector's matrices are its mix, H and M.
    private const int MatricesPerSector = 3;

    /// <summary>The sectors of all parities that some of the waves have.</summary>
    /// <param name="keepSources">Whether their waves keep a <see cref="NodeWaves.Source"/>, which takes memory.</param>
    /// <param name="control">Threads, processes and cancellation.</param>
    public BasisSector[] Build(bool keepSources, RunControl control)
    {
        Mirrors[] parities = Sectors.Parities(mirrors);
        var all = new Parts[parities.Length];
        control.For(all.Length, sector =>
        {
            var blocks = TransverseBlock.Cover(sets, mirrors, parities[sector]);
            var waves = BasisSector.WavesOf(sets, blocks, mirrors, parities[sector], control.Local);
            all[sector] = new(parities[sector], blocks, waves);
        });
        Parts[] present = Array.FindAll(all, parts => parts.Waves.Length > 0);

        // Processes share the sectors out. Only one of them could read saved matrices, so then none does.
        Dense[] matrices = control.Sharing is null
            ? HamiltonianWrapper.Remember(hamiltonian, Description(), sets.SelectMany(set => set.Numbers), Integrate)
            : Integrate();

        Dense[] Integrate()
        {
            WaveSet[] complete = [.. sets.Select(set => set.WithResiduals())];
            Dense[] Matrices(int sector) => MatricesOf(present[sector], complete, control.Local);
            var bySector = control.Gather(present.Length, Matrices);
            return [.. bySector.SelectMany(own => own)];
        }

        BasisSector Sector(Parts parts, Dense[] own)
        {
            var waves = keepSources ? parts.Waves : Array.ConvertAll(parts.Waves, group => group.WithoutSource());
            return new(parts.Odd, parts.Blocks, waves, Mix: own[0], new CellMatrices(own[1], own[2]));
        }

        return [.. present.Zip(matrices.Chunk(MatricesPerSector), Sector)];
    }

    /// <summary>The set that some waves were taken from.</summary>
    private static WaveSet SetOf(NodeWaves waves, IReadOnlyList<WaveSet> sets) =>
        sets.Single(set => set.States.WaveVector == waves.Source!.WaveVector);

    /// <summary>What determines the matrices, besides the numbers of the waves.</summary>
    private string Description()
    {
        string counts = string.Join(' ', sets.Select(set => set.Count));
        return InvariantText.Of($"cell matrices of {counts} waves, residuals {sets[0].KeepsResiduals}");
    }

    /// <summary>The mix, H and M of one sector, from the sets with their residuals.</summary>
    private Dense[] MatricesOf(Parts parts, WaveSet[] complete, RunControl control)
    {
        var (_, blocks, waves) = parts;
        var integrals = new CellIntegrals(element, PlacedWaves.OnBothNodes(waves, element.Length));
        foreach (var group in waves)
        {
            var timesH = group.Source!.TimesH(SetOf(group, complete));
            CellIntegrals.Add([integrals], blocks, group, timesH, control);
        }

        var known = HamiltonianWrapper.Capability<IKnownOperator>(hamiltonian);
        integrals.AddProjectors(known, nodes: [0, 1], blocks, control);
        integrals.AddAugmentation(ions, blocks, control);
        var betweenWaves = integrals.Result();
        var mix = Blas.CanonicalOrthogonaliser(betweenWaves.Repeated.S0, NullOverlap);
        var cell = BasisSector.Lifted(betweenWaves.Project(mix), sets[0].Form, sets.Count);
        if (sets.All(set => set.KeepsResiduals))
        {
            cell = WithTrueDegeneracies(cell, waves);
        }

        return [mix, cell.H, cell.M];
    }

    /// <summary>The cell with its near levels at Γ and Z as far apart as those of the waves.</summary>
    private CellMatrices WithTrueDegeneracies(CellMatrices cell, NodeWaves[] waves)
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

    /// <summary>A sector before its matrices are known.</summary>
    private sealed record Parts(Mirrors Odd, TransverseBlock[] Blocks, NodeWaves[] Waves);
}
