using System.Numerics;
using System.Runtime.InteropServices;
using System.Security.Cryptography;

namespace Bloch;

/// <summary>A density-functional run as a wire along z, with energies counted from its vacuum level.</summary>
/// <param name="Run">The run.</param>
/// <param name="Lattice">The cell.</param>
/// <param name="Sites">
/// The atoms, with ions on the run's own scale. Each is named by its element, a space and the number of its
/// pseudopotential.
/// </param>
/// <param name="Potential">The local potential, on the run's own scale. A magnet has the mean of its spins'.</param>
internal sealed partial record ImportedCrystal(
    GroundState Run, Lattice Lattice, Site[] Sites, CrystalPotential Potential) : ICrystalModel
{
    // Å. To test a symmetry, the potential is smoothed with a Gaussian of this width.
    private const double SmoothingWidth = 0.3;

    // eV. A symmetry holds if it changes the smoothed potential by less than this.
    private const double SymmetryTolerance = 2e-3;

    // The number of points at which that is tested.
    private const int Probes = 12;

    /// <summary>The energy on the run's scale that is our zero, eV.</summary>
    public double Zero { get; init; }

    /// <summary>How far the vacuum level above a polar sheet lies over that below it, eV. Zero is their mean.</summary>
    public double VacuumStep { get; init; }

    /// <summary>Where the origin of the cell lies in the run's own box, along the cell's axes; Å.</summary>
    public Cartesian PlaceInRun { get; init; }

    /// <summary>The largest difference of a level from the run's own, eV; null if the run gives none.</summary>
    public double? LevelError { get; init; }

    /// <summary>The same for the levels that a fit of the strengths held back; null if none was needed.</summary>
    public double? HeldOutError { get; init; }

    public Energy? FermiLevel => Run.FermiLevel - Energy.FromElectronVolts(Zero);

    public Crystal Crystal
    {
        get
        {
            var atoms = Sites.Select(s => new Atom(s.Element.Split(' ')[0], Lattice.Place(s.Place).ToPosition()));
            var width = Length.FromAngstroms(Lattice.Width);
            var height = Length.FromAngstroms(Lattice.Height);
            var box = Lattice.IsSheet
                ? CrossSection.OfSheet(width, height)
                : CrossSection.Parallelogram(width, height, Length.FromAngstroms(Lattice.Shear));
            return new(atoms, Length.FromAngstroms(Lattice.Period), box);
        }
    }

    public int Spins => Run.SpinOrbit ? 2 : 1;

    public Energy Cutoff => Run.Cutoff;

    public double Electrons => ElectronShare * Sites.Sum(site => site.Ion!.Projectors.Core.Valence);

    Site[] ICrystalModel.Sites => Array.ConvertAll(Sites, site => site with { Ion = site.Ion!.CountedFrom(Zero) });

    public IEnumerable<ResultWarning> Warnings => Run.IsConvergenceKnown ? [] :
    [
        new(WarningKind.UnknownConvergence,
            $"The files of {Run.Name} do not show whether its potential is converged, as after a bands or nscf run, " +
            $"which overwrites that record. Check the output of its scf run, or import a copy made before the others."),
    ];

    public Settings Settings
    {
        get
        {
            using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
            hash.AppendData(MemoryMarshal.AsBytes(Run.Potential.Span));
            hash.AppendData(MemoryMarshal.AsBytes((Run.Magnetism?.SpinDownPotential ?? default).Span));
            double[] cores = [.. Run.Atoms.Select(atom => atom.Core).Distinct().SelectMany(core => core.Numbers())];
            hash.AppendData(MemoryMarshal.AsBytes(cores.AsSpan()));
            Settings settings = new()
            {
                { "imported_potential", Convert.ToHexStringLower(hash.GetHashAndReset())[..32] },
                { "zero", InvariantText.Of($"{Zero:F7} eV") },
            };

            if (Spin != Spin.Both)
            {
                settings.Add("spin", Spin.ToString());
            }

            if (Domain is var (from, to))
            {
                settings.Add("reversed_domain", InvariantText.Of($"{from:F6} to {to:F6} angstrom"));
            }

            // Where the bands of a smeared run only touch, the Fermi level is taken at their tip.
            if (Run.FermiLevel is { } level && !Run.Levels.Any(point => point.Energies.Contains(level)))
            {
                settings.Add($"{Fingerprints.Revisions}.touching_bands", true);
            }

            return settings;
        }
    }

    /// <summary>How far from z = 0 and the period's end any projector reaches out of the cell, Å.</summary>
    public double Overhang => Sites.Select(site => (site.Ion!.Reach, site.Place.Wrapped.W))
        .Max(ion => Math.Max(0, ion.Reach - (Math.Abs(ion.W) * Lattice.Period)));

    /// <summary>A run in our cell, given the ion of each of its atoms. Energies are still on its own scale.</summary>
    public static ImportedCrystal Of(GroundState run, RunCell cell, CrystalPotential potential, Ion[] ions)
    {
        List<IonCore> cores = [.. run.Atoms.Select(atom => atom.Core).Distinct()];
        string[] names = [.. run.Atoms.Select(a => InvariantText.Of($"{a.Atom.Element} {cores.IndexOf(a.Core)}"))];
        Site[] sites = [.. cell.Places.Select(atom => new Site(names[atom.Index], atom.Place, ions[atom.Index]))];
        return new(run, cell.Lattice, sites, potential) { PlaceInRun = cell.Lattice.Place(cell.Origin) };
    }

    /// <summary>The same with its vacuum level as the zero of energy.</summary>
    public ImportedCrystal CountedFromVacuum()
    {
        var (level, step) = VacuumLevels.Of(this);
        return this with { Zero = level, VacuumStep = step };
    }

    /// <summary>The same with everything moved.</summary>
    public ImportedCrystal Shifted(Fractional by)
    {
        Site[] sites = Array.ConvertAll(Sites, site => site with { Place = InPeriod(site.Place + by) });
        return WithPotentials(potential => Shifted(potential, by)) with { Sites = sites };
    }

    /// <summary>
    /// The same with z = 0 on the plane that the projectors cross least, and with as many periods in a cell as leave
    /// a fifth of it for the hats' ramp.
    /// </summary>
    public ImportedCrystal AsElement()
    {
        var cut = Shifted(new(0, 0, -LeastCrossedPlane()));
        int periods = Math.Max(1, (int)Math.Ceiling(2.5 * cut.Overhang / Lattice.Period));
        return cut.Repeated(periods);
    }

    /// <summary>The same crystal with several periods as its cell.</summary>
    public ImportedCrystal Repeated(int periods)
    {
        if (periods == 1)
        {
            return this;
        }

        var sites =
            from period in Enumerable.Range(0, periods)
            from site in Sites
            select site with { Place = site.Place with { W = (site.Place.W + period) / periods } };
        CrystalPotential Stretched(CrystalPotential potential) => new(
            potential.Reach with { Z = periods * potential.Reach.Z },
            g => g.Z % periods == 0 ? potential[g with { Z = g.Z / periods }] : 0);
        var lattice = Lattice with { Period = periods * Lattice.Period };
        return WithPotentials(Stretched) with { Lattice = lattice, Sites = [.. sites] };
    }

    /// <summary>The local potential about a point, averaged with a Gaussian of a width in Å, eV.</summary>
    public double Smoothed(Fractional point, double width) => Smoothed(Potential, point, width) - Zero;

    /// <summary>The potential is probed beside a dozen of the atoms, in directions that no symmetry relates.</summary>
    public bool IsKeptBy(Func<Fractional, Fractional> operation) => Enumerable.Range(0, Probes).All(i =>
    {
        var offset = Lattice.Locate(Math.Cos((2.4 * i) + 1), Math.Sin((2.4 * i) + 1), Math.Cos(1.3 * i) / 2);
        var point = Sites[i * Sites.Length / Probes].Place + offset;
        double change = Smoothed(point, SmoothingWidth) - Smoothed(operation(point), SmoothingWidth);
        return Math.Abs(change) < SymmetryTolerance;
    });

    public CrystalPotential LocalPotential(CrystalSymmetry symmetry, RunControl control)
    {
        var centred = symmetry.Origin == default ? Potential : Shifted(Potential, -1 * symmetry.Origin);
        var operations = symmetry.Operations();
        return new(Potential.Reach, g =>
        {
            Complex sum = 0;
            foreach (var sign in operations)
            {
                sum += centred[new(sign.X * g.X, sign.Y * g.Y, sign.Z * g.Z)];
            }

            return (sum / operations.Length) - (g == default ? Zero : 0);
        });
    }

    private static Fractional InPeriod(Fractional r) => r with { W = r.W - Math.Floor(r.W) };

    private static CrystalPotential Shifted(CrystalPotential potential, Fractional by) =>
        new(potential.Reach, g => potential[g] * Lattice.Phase(g, by));

    /// <summary>The same with one change made to its local potential and to any exchange field.</summary>
    private ImportedCrystal WithPotentials(Func<CrystalPotential, CrystalPotential> change) =>
        this with { Potential = change(Potential), Exchange = Exchange is null ? null : change(Exchange) };

    private double Smoothed(CrystalPotential potential, Fractional point, double width)
    {
        var reach = Lattice.Reach(Constants.Kinetic * 36 / (width * width));
        Complex Factor(PlaneWave g) =>
            Math.Exp(-width * width * Lattice.Squared(g, 0) / 2) * Lattice.Phase(g, -1 * point);

        // The Gaussian and the phase both split into a factor along z and one across. Each X > 0 stands for −X too.
        Complex[] along = [.. Enumerable.Range(-reach.Z, (2 * reach.Z) + 1).Select(z => Factor(new(0, 0, z)))];
        double sum = 0;
        for (int x = 0; x <= Math.Min(reach.X, potential.Reach.X); x++)
        {
            for (int y = -reach.Y; y <= reach.Y; y++)
            {
                Complex line = 0;
                for (int z = -reach.Z; z <= reach.Z; z++)
                {
                    line += potential[new(x, y, z)] * along[z + reach.Z];
                }

                sum += (x == 0 ? 1 : 2) * (line * Factor(new(x, y, 0))).Real;
            }
        }

        return sum;
    }

    /// <summary>The plane, in periods along z, that the projectors cross least; of equals, the nearest to 0.</summary>
    private double LeastCrossedPlane()
    {
        double Reach(Site site) => site.Ion!.Reach / Lattice.Period;
        double Depth(double plane) =>
            Sites.Max(site => Reach(site) - Math.Abs(Math.IEEERemainder(site.Place.W - plane, 1)));

        // At the best plane two projectors cross equally far, from either side.
        List<double> planes = [];
        foreach (var below in Sites)
        {
            foreach (var above in Sites)
            {
                double midway = (below.Place.W + Reach(below) + above.Place.W - Reach(above)) / 2;
                planes.Add(Math.IEEERemainder(midway, 1));
                planes.Add(Math.IEEERemainder(midway + 0.5, 1));
            }
        }

        return planes
            .DistinctBy(plane => Math.Round(plane, 7))
            .MinBy(plane => (Math.Round(Depth(plane), 6), Math.Round(Math.Abs(plane), 6), plane));
    }
}
