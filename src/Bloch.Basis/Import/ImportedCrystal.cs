using System.Numerics;
using System.Runtime.InteropServices;
using System.Security.Cryptography;

namespace Bloch;

/// <summary>A density-functional run as a wire along z, with energies counted from its vacuum level.</summary>
/// <param name="Run">The run.</param>
/// <param name="Lattice">The cell.</param>
/// <param name="Sites">The atoms. Each is named by its element, a space and the number of its pseudopotential.</param>
/// <param name="Ions">The projectors by those names.</param>
/// <param name="Potential">The local potential, on the run's own scale.</param>
internal sealed record ImportedCrystal(GroundState Run, Lattice Lattice, Site[] Sites,
    IReadOnlyDictionary<string, IonProjectors> Ions, CrystalPotential Potential) : ICrystalModel
{
    // A symmetry holds if it moves the potential, smoothed over so many Å, by no more than so many eV.
    private const double Detail = 0.3, SymmetryTolerance = 2e-3;

    /// <summary>The energy on the run's scale that is our zero, eV.</summary>
    public double Zero { get; init; }

    /// <summary>How far the vacuum level above a polar sheet lies over that below it, eV. Zero is their mean.</summary>
    public double VacuumStep { get; init; }

    /// <summary>Where the origin of the cell lies in the run's own box, along the cell's axes; Å.</summary>
    public Cartesian PlaceInRun { get; init; }

    /// <summary>The largest difference of a level from the run's own, eV; null if the run gives none.</summary>
    public double? LevelError { get; init; }

    public Energy? FermiLevel => Run.FermiLevel - Energy.FromElectronVolts(Zero);

    public Crystal Crystal => new(
        Sites.Select(site => new Atom(site.Element.Split(' ')[0], Lattice.Place(site.Place).ToPosition())),
        Length.FromAngstroms(Lattice.Period), Lattice.IsSheet
            ? CrossSection.OfSheet(Length.FromAngstroms(Lattice.Width), Length.FromAngstroms(Lattice.Height))
            : CrossSection.Parallelogram(Length.FromAngstroms(Lattice.Width), Length.FromAngstroms(Lattice.Height),
                Length.FromAngstroms(Lattice.Shear)));

    public int Spins => Run.SpinOrbit ? 2 : 1;

    public Energy Cutoff => Run.Cutoff;

    public double Electrons => Sites.Sum(site => Ions[site.Element].Core.Valence);

    public IEnumerable<ResultWarning> Warnings => Run.IsConvergenceKnown ? [] :
    [
        new(WarningKind.UnknownConvergence,
            $"The files of {Run.Name} do not show whether its potential is converged, as after a bands or nscf run, " +
            $"which overwrites that record. Check the output of its scf run, or import a copy made before the others."),
    ];

    public IEnumerable<FormattableString> Fingerprint
    {
        get
        {
            using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
            hash.AppendData(MemoryMarshal.AsBytes(Run.Potential.Span));
            double[] cores = [.. Run.Atoms.Select(atom => atom.Core).Distinct().SelectMany(core => core.Numbers())];
            hash.AppendData(MemoryMarshal.AsBytes(cores.AsSpan()));
            string digest = Convert.ToHexStringLower(hash.GetHashAndReset())[..32];
            yield return $"imported potential {digest}, zero {Zero:F7} eV";

            // Saved points of version 0.2 took a smeared run's Fermi level even where its bands only touch.
            if (Run.FermiLevel is { } level && !Run.Levels.Any(point => point.Energies.Contains(level)))
            {
                yield return $"bands that touch have their Fermi level at their tip";
            }
        }
    }

    /// <summary>How far from z = 0 and the period's end any projector reaches out of the cell, Å.</summary>
    public double Overhang => Sites.Select(site => (Ions[site.Element].Reach, site.Place.Wrapped.W))
        .Max(ion => Math.Max(0, ion.Reach - (Math.Abs(ion.W) * Lattice.Period)));

    public static ImportedCrystal Of(GroundState run, RunCell cell)
    {
        // The residuals reach to three times the sphere's radius along z, and a little more in a short cell.
        double reach = (3.2 * Math.Sqrt(run.Cutoff.ElectronVolts / Constants.Kinetic))
            + (4 * Math.PI / Math.Min(1, cell.Lattice.Period));
        List<IonCore> cores = [.. run.Atoms.Select(atom => atom.Core).Distinct()];
        string[] names = [.. run.Atoms.Select(a => InvariantText.Of($"{a.Atom.Element} {cores.IndexOf(a.Core)}"))];
        var crystal = new ImportedCrystal(run, cell.Lattice,
            [.. cell.Places.Select(atom => new Site(names[atom.Index], atom.Place))],
            names.Zip(run.Atoms).DistinctBy(a => a.First).ToDictionary(
                a => a.First, a => new IonProjectors(a.Second.Core, reach, run.SpinOrbit)),
            GridPotential.Transform(run, cell));
        var (level, step) = VacuumLevels.Of(crystal);
        return crystal with { Zero = level, VacuumStep = step, PlaceInRun = cell.Lattice.Place(cell.Origin) };
    }

    /// <summary>The same with everything moved.</summary>
    public ImportedCrystal Shifted(Fractional by) => this with
    {
        Sites = Array.ConvertAll(Sites, site => site with { Place = InPeriod(site.Place + by) }),
        Potential = new(Potential.Reach, g => Potential[g] * Lattice.Phase(g, by)),
    };

    /// <summary>
    /// The same with z = 0 on the plane that the projectors cross least, and with as many periods in a cell as leave
    /// a fifth of it for the hats' ramp.
    /// </summary>
    public ImportedCrystal AsElement()
    {
        // The best plane is where two projectors overhang alike, from either side.
        double Reach(Site site) => Ions[site.Element].Reach / Lattice.Period;
        double Depth(double plane) =>
            Sites.Max(site => Reach(site) - Math.Abs(Math.IEEERemainder(site.Place.W - plane, 1)));
        var planes = from a in Sites
                     from b in Sites
                     from half in (double[])[0, 0.5]
                     select Math.IEEERemainder(((a.Place.W + Reach(a) + b.Place.W - Reach(b)) / 2) + half, 1);
        var cut = Shifted(new(0, 0, -planes.DistinctBy(plane => Math.Round(plane, 7))
            .MinBy(plane => (Math.Round(Depth(plane), 6), Math.Round(Math.Abs(plane), 6), plane))));
        int n = Math.Max(1, (int)Math.Ceiling(2.5 * cut.Overhang / Lattice.Period));
        return n == 1 ? cut : cut with
        {
            Lattice = Lattice with { Period = n * Lattice.Period },
            Sites = [.. Enumerable.Range(0, n).SelectMany(i =>
                cut.Sites.Select(site => site with { Place = site.Place with { W = (site.Place.W + i) / n } }))],
            Potential = new(Potential.Reach with { Z = n * Potential.Reach.Z },
                g => g.Z % n == 0 ? cut.Potential[g with { Z = g.Z / n }] : 0),
        };
    }

    /// <summary>The local potential about a point, averaged with a Gaussian of a width in Å, eV.</summary>
    public double Smoothed(Fractional point, double width)
    {
        var reach = Lattice.Reach(Constants.Kinetic * 36 / (width * width));
        Complex[] along = [.. Enumerable.Range(-reach.Z, (2 * reach.Z) + 1).Select(z => Factor(new(0, 0, z)))];
        Complex Factor(PlaneWave g) =>
            Math.Exp(-width * width * Lattice.Squared(g, 0) / 2) * Lattice.Phase(g, -1 * point);
        double sum = -Zero;
        for (int x = 0; x <= Math.Min(reach.X, Potential.Reach.X); x++)
        {
            for (int y = -reach.Y; y <= reach.Y; y++)
            {
                Complex line = 0;
                for (int z = -reach.Z; z <= reach.Z; z++)
                {
                    line += Potential[new(x, y, z)] * along[z + reach.Z];
                }

                sum += (x == 0 ? 1 : 2) * (line * Factor(new(x, y, 0))).Real;
            }
        }

        return sum;
    }

    /// <summary>The potential is probed beside a dozen of the atoms, in directions that no symmetry relates.</summary>
    public bool IsKeptBy(Func<Fractional, Fractional> operation) => Enumerable.Range(0, 12).All(i =>
    {
        var point = Sites[i * Sites.Length / 12].Place
            + Lattice.Locate(Math.Cos((2.4 * i) + 1), Math.Sin((2.4 * i) + 1), Math.Cos(1.3 * i) / 2);
        return Math.Abs(Smoothed(point, Detail) - Smoothed(operation(point), Detail)) < SymmetryTolerance;
    });

    public CrystalPotential LocalPotential(CrystalSymmetry symmetry, RunControl control)
    {
        var centred = symmetry.Origin == default ? Potential : Shifted(-1 * symmetry.Origin).Potential;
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
}
