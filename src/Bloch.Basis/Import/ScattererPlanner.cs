namespace Bloch;

/// <summary>How the unrelated zeros of energy of separate runs are brought together.</summary>
public enum Alignment
{
    /// <summary>The potentials agree where the supercell meets each lead.</summary>
    Potential,

    /// <summary>The Fermi levels agree, as in PWCOND. It suits metals.</summary>
    FermiLevel,
}

/// <summary>
/// Joins an imported supercell to imported leads. It is one wide node, whose hat rises in the cell that is most like
/// the source and falls in the next that is most like the drain. Across those two cells the potentials blend.
/// </summary>
internal sealed class ScattererPlanner
{
    // Å. An atom of such a cell may be the first from its place in the lead. At the second it is another atom.
    private const double Relaxed = 0.1, Foreign = 0.5;

    // Å. A misfit counts 1/e as much at this distance from the cell, and potentials are compared over the second.
    private const double Healing = 3, Smoothing = 0.7;

    // eV. A larger mismatch is warned of.
    private const double NotableMismatch = 0.025;

    private readonly PlaneWaveHamiltonian[] leads;
    private readonly PlaneWaveHamiltonian supercell;
    private readonly Dictionary<string, double> valences;

    // Where the supercell's z = 0 lies in the first stretch, and how far from it the hat starts to fall, Å.
    private readonly double origin, length;

    public ScattererPlanner(ImportedCrystal source, ImportedCrystal scatterer, ImportedCrystal? drain,
        Alignment alignment)
    {
        // The source's cell becomes the supercell's first.
        var start = Find(source, scatterer, source.PlaceInRun - scatterer.PlaceInRun);
        scatterer = scatterer.Shifted(-1 * scatterer.Lattice.Locate(start.ToPosition()));
        length = scatterer.Lattice.Period;
        double[] steps = Steps(source, scatterer, 0);
        double Fermi(ImportedCrystal run) => run.FermiLevel?.ElectronVolts ?? throw Guard.Bad(nameof(alignment),
            $"{run.Run.Name} gives no Fermi level. Align by the potential.");
        double raised = alignment == Alignment.Potential ? Own(source, steps) : Fermi(scatterer) - Fermi(source);
        scatterer = scatterer with { Zero = scatterer.Zero + raised };
        Mismatch = Worst(steps, raised);
        if (drain is not null)
        {
            var place = Find(drain, scatterer, drain.PlaceInRun - source.PlaceInRun);
            length = place.Z - (length * Math.Floor(place.Z / length));
            drain = drain.Shifted(drain.Lattice.Locate(place.X, place.Y, 0));
            steps = Steps(drain, scatterer, length);
            raised = alignment == Alignment.Potential ? Own(drain, steps) : Fermi(scatterer) - Fermi(drain);
            drain = drain with { Zero = drain.Zero - raised };
            Mismatch = Math.Max(Mismatch, Worst(steps, raised));
        }

        ImportedCrystal Boxed(ImportedCrystal run) =>
            run with { Lattice = source.Lattice with { Period = run.Lattice.Period } };
        PlaneWaveHamiltonian first = new(source, new()), last = drain is null ? first : new(Boxed(drain), new());
        leads = [first, last];
        supercell = new(Boxed(scatterer), new() { Rough = true });
        valences = new[] { source, scatterer }.SelectMany(run => run.Run.Atoms).DistinctBy(a => a.Atom.Element)
            .ToDictionary(a => a.Atom.Element, a => a.Core.Valence);

        int before = WireStretch.EndCells(first.Crystal), after = WireStretch.EndCells(last.Crystal) + 1;
        origin = before * source.Lattice.Period;
        Atom[] atoms =
        [
            .. first.Crystal.Repeated(0, before + 1),
            .. supercell.Crystal.Repeated(origin, 1).Where(atom => atom.Position.Z.Angstroms - origin is var z
                && z >= source.Lattice.Period - Crystal.OnPlane && z < length - Crystal.OnPlane),
            .. last.Crystal.Repeated(origin + length, after),
        ];
        Stretch = length < source.Lattice.Period - Crystal.OnPlane ? throw TooShort()
            : new(first.Crystal, last.Crystal, atoms, origin + length + (after * last.Crystal.Period.Angstroms));
    }

    public WireStretch Stretch { get; }

    /// <summary>The largest step in the potential at an atom, in or beside the cells where the runs meet, eV.</summary>
    public double Mismatch { get; }

    /// <summary>The plan for <see cref="Stretch"/>, or for the same with other lengths of lead.</summary>
    public StretchPlan Plan(WireStretch stretch)
    {
        double period = stretch.Source.Period.Angstroms;
        double start = origin + (period * (stretch.Layout.Differing?.First - Stretch.Layout.Differing?.First
            ?? (stretch.Cells - Stretch.Cells) / 2));
        double[] planes = stretch.Layout.Planes;
        int Plane(double z) => Array.FindIndex(planes, plane => Math.Abs(plane - z) < 1e-4);
        int first = Plane(start + period), end = Plane(start + length);
        if (start < period / 2 || start + length > planes[^3] + 1e-4)
        {
            throw Guard.Refusal(
                $"{stretch.Cells} cells are too few for a supercell of {length:F1} Å and two cells of each lead. " +
                $"Give more.");
        }

        var (nodes, cells) = first < 0 || end < 0 ? throw TooShort() : StretchPlan.Cut(
            stretch, [(first, end, new(supercell, start, IsWide: true))], leads,
            c => Element.Ramp(planes[c + 1] - planes[c], ((IKnownOperator)leads[c < first ? 0 : 1]).FlatTop));
        return new(stretch, nodes, cells, element => valences[element], [.. supercell.Warnings, .. Warnings()]);
    }

    /// <summary>Refuses runs whose Hamiltonians differ in kind, or whose plane waves across the wire differ.</summary>
    public static void RequireAlike(GroundState lead, Lattice a, GroundState other, Lattice b)
    {
        if (other.SpinOrbit != lead.SpinOrbit)
        {
            throw Guard.Bad(nameof(other),
                $"Only one of {lead.Name} and {other.Name} has spin-orbit coupling. Give all runs the same.");
        }

        if (lead.Functional is { } own && other.Functional is { } others && ShortName(own) != ShortName(others))
        {
            throw Guard.Bad(nameof(other),
                $"{lead.Name} uses the functional {own}, but {other.Name} uses {others}. The step between the two " +
                $"would scatter. Give all runs the same.");
        }

        // A run may have several pseudopotentials for an element, but one of them must be the lead's.
        ILookup<string, IonCore> Cores(GroundState run) =>
            run.Atoms.DistinctBy(atom => (atom.Atom.Element, atom.Core)).ToLookup(a => a.Atom.Element, a => a.Core);
        var otherCores = Cores(other);
        foreach (var cores in Cores(lead).Where(element => otherCores.Contains(element.Key)))
        {
            if (!cores.Any(core => otherCores[cores.Key].Any(core.IsSameAs)))
            {
                static string Named(IonCore core) => core.Source is { } file ? $" ({file.Name})" : "";
                throw Guard.Bad(nameof(other),
                    $"The pseudopotential of {cores.Key} in {lead.Name}{Named(cores.First())} is another than that " +
                    $"in {other.Name}{Named(otherCores[cores.Key].First())}. Give all runs the same.");
            }
        }

        if (Math.Abs(a.Width - b.Width) + Math.Abs(a.Height - b.Height) + Math.Abs(a.Shear - b.Shear) > 1e-3
            || Math.Abs((lead.Cutoff / other.Cutoff) - 1) > 1e-6)
        {
            throw Guard.Bad(nameof(other),
                $"{lead.Name} has a box of {a.Width:G6} by {a.Height:G6} Å across the wire and a cutoff of " +
                $"{lead.Cutoff.Rydbergs:G4} Ry, but {other.Name} has {b.Width:G6} by {b.Height:G6} Å and " +
                $"{other.Cutoff.Rydbergs:G4} Ry. Give all runs the same.");
        }
    }

    private IEnumerable<ResultWarning> Warnings()
    {
        if (Mismatch > NotableMismatch)
        {
            yield return new(WarningKind.ShortSupercell,
                $"Where the supercell meets its leads, their potentials differ by up to {1000 * Mismatch:F0} meV, " +
                $"and that step scatters too. Repeat its run with more cells of the leads.", ("mismatch_eV", Mismatch));
        }
    }

    // Quantum ESPRESSO has two names for its default local functional.
    private static string ShortName(string functional) =>
        functional.Trim().ToUpperInvariant().Replace("LDA", "PZ", StringComparison.Ordinal);

    private static ArgumentException TooShort() => Guard.Bad("scatterer",
        $"The supercell is too short to hold a cell of each lead on either side of what differs. Add cells to it.");

    /// <summary>The step in the middle one of three cells.</summary>
    private static double Own(ImportedCrystal lead, double[] steps) =>
        steps.Skip(lead.Sites.Length).Take(lead.Sites.Length).Average();

    private static double Worst(double[] steps, double raised) =>
        steps.Where(double.IsFinite).Max(step => Math.Abs(step - raised));

    /// <summary>
    /// The supercell's potential less the lead's, at the lead's atoms in the cell from a z in Å and in the cells on
    /// either side. It is NaN in a cell that is not the lead's.
    /// </summary>
    private static double[] Steps(ImportedCrystal lead, ImportedCrystal scatterer, double start)
    {
        var search = Search(scatterer.Crystal, Relaxed);
        List<(int Index, Cartesian Step)> near = [];
        double[] own = Array.ConvertAll(lead.Sites, site => lead.Smoothed(site.Place, Smoothing));
        return [.. ((int[])[-1, 0, 1]).SelectMany(cell =>
        {
            double[] steps = [.. lead.Sites.Select((site, i) =>
            {
                var place = lead.Lattice.Place(site.Place) + new Cartesian(0, 0, start + (cell * lead.Lattice.Period));
                search.Find(place, near);
                return near is not [var (j, _)] ? double.NaN
                    : scatterer.Smoothed(scatterer.Sites[j].Place, Smoothing) - own[i];
            })];
            return steps.All(double.IsFinite) ? steps : Array.ConvertAll(steps, _ => double.NaN);
        })];
    }

    private static NeighbourSearch Search(Crystal wire, double reach) =>
        NeighbourSearch.Along([.. wire.Atoms.Select(a => Cartesian.Of(a.Position))], wire.Period.Angstroms, reach,
            wire.SheetWidth?.Angstroms);

    /// <summary>Where the lead's origin lies in the cell of the supercell that is farthest from all misfits.</summary>
    /// <param name="lead">The lead.</param>
    /// <param name="scatterer">The supercell.</param>
    /// <param name="expected">
    /// Where the runs themselves put it across the wire. Two leads may differ in nothing else, so a cell that lies
    /// there comes before any other.
    /// </param>
    private static Cartesian Find(ImportedCrystal lead, ImportedCrystal scatterer, Cartesian expected)
    {
        Crystal wire = lead.Crystal, whole = scatterer.Crystal;
        double period = wire.Period.Angstroms, half = whole.Period.Angstroms / 2;
        NeighbourSearch inWire = Search(wire, Foreign), inWhole = Search(whole, Foreign);
        List<(int Index, Cartesian Step)> near = [];
        Cartesian? Step(Atom atom, Cartesian shift, NeighbourSearch search, Crystal other)
        {
            search.Find(Cartesian.Of(atom.Position) + shift, near);
            return near is [var (j, step)] && other.Atoms[j].Element == atom.Element ? step : null;
        }

        (Cartesian Shift, double Worst, double Sum) Fit(Cartesian shift)
        {
            shift += 1.0 / wire.Atoms.Count
                * wire.Atoms.Select(atom => Step(atom, shift, inWhole, whole) ?? default).Aggregate((a, b) => a + b);

            // Each atom of either crystal, by its z from the middle of the cell, with its distance from the other's.
            int cells = (int)(half / period) + 1;
            (double Z, double Misfit)[] atoms =
            [
                .. wire.Repeated(-cells * period, (2 * cells) + 1).Select(atom =>
                    (atom.Position.Z.Angstroms - (period / 2), Step(atom, shift, inWhole, whole)?.Norm ?? Foreign)),
                .. whole.Repeated(-4 * half, 5).Select(atom => (atom.Position.Z.Angstroms - shift.Z - (period / 2),
                    Step(atom, -1 * shift, inWire, wire)?.Norm ?? Foreign)),
            ];
            return (shift, atoms.Where(a => Math.Abs(a.Z) < period / 2).Max(a => a.Misfit),
                atoms.Where(a => Math.Abs(a.Z) < half).Sum(a => a.Misfit * Math.Exp(-Math.Abs(a.Z) / Healing)));
        }

        var fits = whole.Atoms.Where(atom => atom.Element == wire.Atoms[0].Element)
            .Select(atom => Fit(Cartesian.Of(atom.Position) - Cartesian.Of(wire.Atoms[0].Position)))
            .Where(fit => fit.Worst < Relaxed).ToArray();
        bool IsAside(Cartesian shift)
        {
            var offset = scatterer.Lattice.Locate(shift.X - expected.X, shift.Y - expected.Y, 0);
            return scatterer.Lattice.Distance(offset.Wrapped) > 2 * Relaxed;
        }

        if (fits.Length > 0)
        {
            return fits.MinBy(fit => (IsAside(fit.Shift), Math.Round(fit.Sum, 6))).Shift;
        }

        throw Guard.Bad(nameof(scatterer),
            $"No part of {scatterer.Run.Name} has the atoms of a cell of {lead.Run.Name}, to {Relaxed} Å. Put cells " +
            $"of that lead in it, turned the same way, and keep them fixed when you relax it.");
    }
}
