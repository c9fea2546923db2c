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
        var sectors = new BasisSector?[parities.Length];
        var inner = parities.Length > 1 ? control.Serial : control;
        control.For(parities.Length, s =>
        {
            var strips = Strip.Cover(across, mirrors, parities[s]);
            var groups = strips.Length == 0 ? [] : Realise(sets, strips, mirrors, parities[s], inner);
            if (groups.Length > 0)
            {
                RealWaves[] waves = [.. groups.Select(g => g.Waves)];
                var (h, m) = new CellIntegrals(waves, [.. groups.Select(g => g.Images)], lattice.Period)
                    .Sum(strips, parities.Length > 1 ? 1 : 4, inner);
                int n = m.Rows / 2;
                var node = Blas.Clone(m.Block(0, 0, n, n));
                Blas.Add(1, m.Block(n, n, n, n), node);
                var mix = Tall.Whiten(node, NullOverlap, out _);
                sectors[s] = new(parities[s], strips, waves, mix, new Chain(h, m).Project(mix));
            }
        });
        return [.. sectors.OfType<BasisSector>()];
    }

    /// <summary>The sector whose functions are the orthonormal columns of q.</summary>
    public BasisSector Project(Dense q) => this with { Mix = Tall.Product(Mix, q), Chain = Chain.Project(q) };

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
