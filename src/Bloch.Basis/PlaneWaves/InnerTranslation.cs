using Bloch.Numerics;

namespace Bloch;

/// <summary>
/// A shift that leaves a sheet as it is, since its rectangular cell holds several primitive ones. H joins only plane
/// waves that gain the same phase under it. So each sector is solved in parts, at the cost of a primitive cell each.
/// </summary>
/// <param name="Shift">The shift.</param>
/// <param name="Order">How many of them make a lattice vector.</param>
internal sealed record InnerTranslation(Fractional Shift, int Order)
{
    // No higher order is sought, since the grids of the transforms must be multiples of it.
    private const int HighestOrder = 6;

    // Å and eV. The parts share transforms, so the symmetry must be exact.
    private const double Exact = 1e-7;

    // The potential is tested on the plane waves whose numbers along all three axes are at most this in size.
    private const int TestedReach = 3;

    /// <summary>The one of the highest order that keeps every row of a space whole, if any does.</summary>
    public static InnerTranslation? Find(Lattice lattice, Site[] sites, CrystalPotential potential, SectorSpace space)
    {
        if (!lattice.IsSheet)
        {
            return null;
        }

        // Such a shift lies in the sheet, and takes the first atom to another.
        List<InnerTranslation> candidates = [];
        foreach (var site in sites.Skip(1))
        {
            var shift = (site.Place - sites[0].Place).Wrapped;
            int order = Enumerable.Range(2, HighestOrder - 1)
                .FirstOrDefault(n => lattice.Distance((n * shift).Wrapped) < Exact);
            if (order > 0 && Math.Abs(shift.V) < Exact)
            {
                candidates.Add(new(shift, order));
            }
        }

        return candidates
            .OrderByDescending(t => t.Order)
            .FirstOrDefault(t => t.KeepsAtoms(lattice, sites) && t.KeepsPotential(potential) && t.KeepsRows(space));
    }

    /// <summary>The parts of each sector in turn. Rows keep their order.</summary>
    public WaveSector[] Split(WaveSector[] sectors, PlaneWave[] waves) =>
    [
        .. from sector in sectors
           from phase in Enumerable.Range(0, Order)
           select Part(sector, waves, phase),
    ];

    /// <summary>The waves of those parts, on the rows of the whole sectors.</summary>
    public WaveBlock[] Merge(WaveBlock[] parts, SectorSpace space) =>
        [.. space.Sectors.Zip(parts.Chunk(Order), (sector, own) => Merge(sector, own, space))];

    /// <summary>The rows of a sector whose plane waves gain one phase, numbered anew.</summary>
    private WaveSector Part(WaveSector sector, PlaneWave[] waves, int phase)
    {
        var rows = sector.Terms.Where(term => Phase(waves[term.Wave]) == phase).GroupBy(term => term.Row).ToArray();
        var renumbered = rows.SelectMany((terms, row) => terms.Select(term => term with { Row = row }));
        return sector with { Rows = rows.Length, Terms = [.. renumbered] };
    }

    private WaveBlock Merge(WaveSector sector, WaveBlock[] parts, SectorSpace space)
    {
        int[] functions = [.. parts.SelectMany(part => part.Functions).Order()];
        var values = Dense.Zeros(sector.Rows, functions.Length, !sector.IsReal);
        var rowsByPhase = sector.Terms
            .DistinctBy(term => term.Row)
            .ToLookup(term => Phase(space.Waves[term.Wave / space.Spins]), term => term.Row);
        foreach (var (phase, part) in parts.Index())
        {
            int[] columns = [.. part.Functions.Select(n => Array.IndexOf(functions, n))];
            Blas.Scatter(part.Values, [.. rowsByPhase[phase]], columns, values);
        }

        return new WaveBlock(sector, values, functions);
    }

    private bool KeepsAtoms(Lattice lattice, Site[] sites)
    {
        bool Maps(Site from, Site to) =>
            from.Element == to.Element && lattice.Distance((from.Place + Shift - to.Place).Wrapped) < Exact;
        return sites.All(from => sites.Any(to => Maps(from, to)));
    }

    /// <summary>Whether V(G) vanishes for each short G whose plane wave the shift changes.</summary>
    private bool KeepsPotential(CrystalPotential potential)
    {
        var small = Enumerable.Range(-TestedReach, (2 * TestedReach) + 1);
        var waves = from x in small from y in small from z in small select new PlaneWave(x, y, z);
        return waves.All(g => Phase(g) == 0 || potential[g].Magnitude < Exact);
    }

    /// <summary>Whether all the plane waves that any one row combines gain the same phase.</summary>
    private bool KeepsRows(SectorSpace space)
    {
        foreach (var sector in space.Centred.SelectMany(spins => spins))
        {
            foreach (var (term, next) in sector.Terms.Zip(sector.Terms[1..]))
            {
                if (term.Row == next.Row && Phase(space.Waves[term.Wave]) != Phase(space.Waves[next.Wave]))
                {
                    return false;
                }
            }
        }

        return true;
    }

    /// <summary>The phase G · shift that a plane wave gains, in steps of 2π/order, from 0.</summary>
    private int Phase(PlaneWave g)
    {
        int steps = (int)Math.Round(Order * ((g.X * Shift.U) + (g.Z * Shift.W)));
        return ((steps % Order) + Order) % Order;
    }
}
