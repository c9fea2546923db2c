using Bloch.Numerics;

namespace Bloch;

/// <summary>The basis functions of one parity, orthonormal on a node.</summary>
/// <param name="Odd">The mirrors under which they change sign.</param>
/// <param name="Strips">The functions across the wire that they are made of.</param>
/// <param name="Waves">The real waves of each wave vector.</param>
/// <param name="Mix">A row for each of those waves, a column for each basis function.</param>
/// <param name="Chain">Their matrices.</param>
internal sealed record BasisSector(Mirrors Odd, Strip[] Strips, RealWaves[] Waves, Dense Mix, Chain Chain)
{
    // Waves of different k are nearly dependent on a node. Directions below this squared norm are rounding.
    private const double NullOverlap = 1e-8;

    /// <summary>The sectors that the lowest waves at each k reach.</summary>
    public static BasisSector[] Build(IReadOnlyList<WaveSet> sets, Lattice lattice, Mirrors mirrors, RunControl control)
    {
        var across = new HashSet<(int, int)>();
        foreach (var g in sets.SelectMany(set => set.States.Waves.PlaneWaves))
        {
            across.Add((Math.Abs(g.X), Math.Abs(g.Y)));
        }

        var parities = Sectors.Parities(mirrors);
        Strip[][] strips = [.. parities.Select(odd => Strip.Cover(across, mirrors, odd))];
        var inner = parities.Length > 1 ? control.Serial : control.Alone;
        var sectors = control.Deal(parities.Length, s =>
        {
            var groups = strips[s].Length == 0 ? [] : Realise(sets, strips[s], mirrors, parities[s], inner);
            if (groups.Length == 0)
            {
                return [];
            }

            RealWaves[] waves = [.. groups.Select(g => g.Waves)];
            var (h, m) = new CellIntegrals(waves, [.. groups.Select(g => g.Images)], lattice.Period)
                .Sum(strips[s], parities.Length > 1 ? 1 : 4, inner);
            int n = m.Rows / 2;
            var node = Blas.Clone(m.Block(0, 0, n, n));
            Blas.Add(1, m.Block(n, n, n, n), node);
            var mix = Tall.Whiten(node, NullOverlap, out _);
            return new BasisSector(parities[s], strips[s], waves, mix, new Chain(h, m).Project(mix)).Matrices();
        });
        return [.. Enumerable.Range(0, parities.Length).Where(s => sectors[s].Length > 0)
            .Select(s => FromMatrices(parities[s], strips[s], sectors[s]))];
    }

    /// <summary>The sector whose functions are the orthonormal columns of q.</summary>
    public BasisSector Project(Dense q) => this with { Mix = Tall.Product(Mix, q), Chain = Chain.Project(q) };

    private static BasisSector FromMatrices(Mirrors odd, Strip[] strips, Dense[] matrices) => new(odd, strips,
        [.. matrices[3..].Chunk(1 + strips.Length).Select(waves => new RealWaves([.. waves[0].Row(0)], waves[1..]))],
        matrices[0], new Chain(matrices[1], matrices[2]));

    /// <summary>The numbers in the form that passes between ranks.</summary>
    private Dense[] Matrices() =>
    [
        Mix, Chain.H, Chain.M,
        .. Waves.SelectMany(w => w.Strips.Prepend(new Dense(w.Along, 0, -1, 1, w.Along.Length, w.Along.Length))),
    ];

    private static (RealWaves Waves, RealWaves.Images Images)[] Realise(
        IReadOnlyList<WaveSet> sets, Strip[] strips, Mirrors mirrors, Mirrors odd, RunControl control)
    {
        var groups = new (RealWaves Waves, RealWaves.Images Images)?[sets.Count];
        control.For(sets.Count, i =>
        {
            var (states, count, residuals) = sets[i];
            var waves = new SectorWaves(states.Waves, states.WaveVector, mirrors, odd, count);
            if (waves.Functions.Length > 0)
            {
                groups[i] = RealWaves.From(strips, waves, states.Energies, residuals is null
                    ? null
                    : new SectorWaves(residuals, states.WaveVector, mirrors, odd, count, waves.Functions));
            }
        });
        return [.. groups.Where(g => g?.Waves.Count > 0).Select(g => g!.Value)];
    }
}
