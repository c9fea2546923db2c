namespace Bloch;

/// <summary>
/// The symmetries that shrink the plane-wave problem: mirrors through the axis, which split it, and an operation that
/// reverses z, which together with time reversal leaves every k in place and so makes H(k) real.
/// </summary>
/// <param name="Sites">
/// The atoms from the origin, moved within the tolerance to where the symmetries hold exactly.
/// </param>
/// <param name="Mirrors">The mirrors found.</param>
/// <param name="Flip">The axes that the operation reverses besides z, or null if there is none.</param>
/// <param name="Origin">A point that it leaves in place.</param>
/// <param name="TimeReversal">Whether time reversal alone is used at Γ and Z.</param>
internal sealed record CrystalSymmetry(Site[] Sites, Mirrors Mirrors, Mirrors? Flip, Fractional Origin,
    bool TimeReversal)
{
    // Å. An atom, its partner and the pair that fixes the origin may each be rounded by 1e-5 on every axis.
    private const double Tolerance = 5e-5;

    // Å. Atoms this near to each other's images form one orbit. Each symmetry found may have moved them a little.
    private const double OrbitTolerance = 10 * Tolerance;

    public static CrystalSymmetry None(Site[] sites) => new(sites, Mirrors.None, null, default, false);

    public static Site[] SitesOf(Crystal crystal) =>
        [.. crystal.Atoms.Select(a => new Site(a.Element, Lattice.Of(crystal).Locate(a.Position)))];

    /// <summary>The symmetries of some atoms, as far as a test of each operation lets it pass.</summary>
    /// <param name="lattice">The cell.</param>
    /// <param name="atoms">The atoms.</param>
    /// <param name="holds">The test.</param>
    /// <param name="moving">The axes along which there is a wave vector, which must stay in place.</param>
    /// <param name="reversing">Whether an operation that reverses z is looked for.</param>
    public static CrystalSymmetry Find(Lattice lattice, Site[] atoms, Predicate<Func<Fractional, Fractional>> holds,
        Mirrors moving = Mirrors.None, bool reversing = true)
    {
        Site[]? Symmetrise(Site[] sites, Func<Fractional, Fractional> operation) =>
            Averaged(lattice, sites, operation) is { } moved && holds(operation) ? moved : null;

        // A sheared box has no mirrors, but can still be turned by 180° about z.
        bool isRectangle = lattice.Shear == 0;
        Mirrors[] mirrors = isRectangle ? [Mirrors.X, Mirrors.Y] : [];
        var found = None(atoms) with { TimeReversal = moving == Mirrors.None };
        foreach (var mirror in mirrors)
        {
            if (!moving.HasFlag(mirror) && Symmetrise(found.Sites, r => Reflect(r, mirror, 1)) is { } sites)
            {
                found = found with { Sites = sites, Mirrors = found.Mirrors | mirror };
            }
        }

        Mirrors[] flips = [Mirrors.Both, Mirrors.None, .. mirrors];
        foreach (var flip in flips.Where(flip => reversing && flip.HasFlag(moving)))
        {
            foreach (var shift in found.Shifts(flip))
            {
                if (Symmetrise(found.Sites, r => Reflect(r, flip, -1) + shift) is { } sites)
                {
                    return found with
                    {
                        Sites = [.. sites.Select(s => s with { Place = s.Place - (0.5 * shift) })],
                        Flip = flip,
                        Origin = 0.5 * shift
                    };
                }
            }
        }

        return found;
    }

    /// <summary>The signs that each operation of the group gives to the three axes, about the origin.</summary>
    public PlaneWave[] Operations()
    {
        static PlaneWave Signs(Mirrors axes, int z) =>
            new(axes.HasFlag(Mirrors.X) ? -1 : 1, axes.HasFlag(Mirrors.Y) ? -1 : 1, z);
        List<PlaneWave> operations = [];
        foreach (var axes in Sectors.Parities(Mirrors))
        {
            operations.Add(Signs(axes, 1));
            if (Flip is { } flip)
            {
                operations.Add(Signs(axes ^ flip, -1));
            }
        }

        return [.. operations];
    }

    /// <summary>One of each set of atoms that the operations turn into each other, and how many there are.</summary>
    public IEnumerable<(Site Site, int Atoms)> Orbits(Lattice lattice)
    {
        var operations = Operations();
        bool AreImages(Fractional a, Fractional b) => operations.Any(sign =>
        {
            var image = new Fractional(sign.X * a.U, sign.Y * a.V, sign.Z * a.W);
            return lattice.Distance((image - b).Wrapped) < OrbitTolerance;
        });

        // Each orbit is counted under the first of its atoms.
        return Sites.CountBy(site => Sites.First(other => AreImages(other.Place, site.Place)))
            .Select(orbit => (orbit.Key, orbit.Value));
    }

    /// <summary>The plane wave that the antiunitary symmetry turns another into, or null if it has none at k.</summary>
    public Func<PlaneWave, PlaneWave>? Conjugation(double k)
    {
        if (Flip is { } flip)
        {
            int x = flip.HasFlag(Mirrors.X) ? 1 : -1;
            int y = flip.HasFlag(Mirrors.Y) ? 1 : -1;
            return g => new(x * g.X, y * g.Y, g.Z);
        }

        return TimeReversal && double.IsInteger(k) ? g => new(-g.X, -g.Y, -g.Z - (int)k) : null;
    }

    /// <summary>Sectors in the position from the origin, as functions of the crystal's own coordinates.</summary>
    public WaveSector[] Restore(PlaneWave[] waves, WaveSector[] sectors)
    {
        if (Origin == default)
        {
            return sectors;
        }

        var phases = Array.ConvertAll(waves, g => Lattice.Phase(g, Origin));
        WaveTerm Shifted(WaveTerm term) => term with { Weight = term.Weight * phases[term.Wave] };
        return Array.ConvertAll(sectors, sector => sector with { Terms = Array.ConvertAll(sector.Terms, Shifted) });
    }

    private static Fractional Reflect(Fractional r, Mirrors axes, int z) =>
        new(axes.HasFlag(Mirrors.X) ? -r.U : r.U, axes.HasFlag(Mirrors.Y) ? -r.V : r.V, z * r.W);

    // Moves each atom halfway to the image of its partner; null if an atom has none.
    private static Site[]? Averaged(Lattice lattice, Site[] sites, Func<Fractional, Fractional> operation)
    {
        var moved = new Site[sites.Length];
        foreach (var site in sites)
        {
            var image = operation(site.Place);
            int j = Array.FindIndex(sites, other =>
                lattice.Distance((image - other.Place).Wrapped) < Tolerance && other.Element == site.Element);
            if (j < 0)
            {
                return null;
            }

            moved[j] = sites[j] with { Place = sites[j].Place + (0.5 * (image - sites[j].Place).Wrapped) };
        }

        return moved;
    }

    /// <summary>The shifts that may complete an operation: those that put the first atom on one of its kind.</summary>
    private IEnumerable<Fractional> Shifts(Mirrors flip)
    {
        if (Sites.Length == 0)
        {
            return [default];
        }

        // Along an axis that is not reversed a shift would make a glide, and along one that has a mirror the two
        // operations must share their origin.
        var free = flip & ~Mirrors;
        Fractional Allowed(Fractional shift)
        {
            double alongX = free.HasFlag(Mirrors.X) ? shift.U : 0;
            double alongY = free.HasFlag(Mirrors.Y) ? shift.V : 0;
            return new(alongX, alongY, shift.W);
        }
        var image = Reflect(Sites[0].Place, flip, -1);
        return Sites
            .Where(site => site.Element == Sites[0].Element)
            .Select(site => Allowed((site.Place - image).Wrapped));
    }
}
