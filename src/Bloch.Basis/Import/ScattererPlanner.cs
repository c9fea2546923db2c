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
    // Å. The potentials of two runs are compared after smoothing with a Gaussian of this width.
    private const double Smoothing = 0.7;

    // eV. A larger mismatch is warned of.
    private const double NotableMismatch = 0.025;

    private readonly PlaneWaveHamiltonian[] leads;
    private readonly PlaneWaveHamiltonian supercell;
    private readonly Dictionary<string, double> valences;

    // Where the supercell's z = 0 lies in the first stretch, Å.
    private readonly double origin;

    // How far from there the hat starts to fall, Å.
    private readonly double length;

    private readonly bool hasImposedWall;

    public ScattererPlanner(ImportedCrystal source, ImportedCrystal scatterer, ImportedCrystal? drain,
        Alignment alignment)
    {
        // Separate runs have unrelated spin axes, so the supercell's may have to be turned over to meet the source's.
        var expected = source.PlaceInRun - scatterer.PlaceInRun;
        var start = LeadMatch.Find(source, scatterer, expected);
        if (start is null)
        {
            scatterer = scatterer.Reversed();
            start = LeadMatch.Find(source, scatterer, expected) ?? throw MagnetisedOtherwise(source, scatterer);
        }

        // The source's cell becomes the supercell's first, and the supercell takes the source's zero of energy.
        scatterer = scatterer.Shifted(-1 * scatterer.Lattice.Locate(start.Value.ToPosition()));
        length = scatterer.Lattice.Period;
        var atSource = Align(source, scatterer, 0, alignment);
        scatterer = scatterer with { Zero = scatterer.Zero + atSource.Offset };
        Mismatch = atSource.Mismatch;
        if (drain is not null)
        {
            // If the supercell has the drain only with its spins reversed, the two are joined so, and a wall is put in.
            expected = drain.PlaceInRun - source.PlaceInRun;
            var found = LeadMatch.Find(drain, scatterer, expected);
            hasImposedWall = found is null;
            ImportedCrystal AsInSupercell(ImportedCrystal lead) => hasImposedWall ? lead.Reversed() : lead;
            var place = found ?? LeadMatch.Find(drain.Reversed(), scatterer, expected)
                ?? throw MagnetisedOtherwise(drain, scatterer);

            // The drain in turn takes the supercell's zero. If its cell is the source's, it lies a supercell later.
            bool isSourceCell = Math.Abs(Math.IEEERemainder(place.Z, length)) < LeadMatch.Relaxed;
            length = isSourceCell ? length : place.Z - (length * Math.Floor(place.Z / length));
            drain = drain.Shifted(drain.Lattice.Locate(place.X, place.Y, 0));
            var atDrain = Align(AsInSupercell(drain), scatterer, length, alignment);
            drain = drain with { Zero = drain.Zero - atDrain.Offset };
            Mismatch = Math.Max(Mismatch, atDrain.Mismatch);
            if (hasImposedWall)
            {
                (scatterer, length) = WithWall(scatterer, source.Lattice.Period, length, drain.Lattice.Period);
            }
        }

        ImportedCrystal Boxed(ImportedCrystal run) =>
            run with { Lattice = source.Lattice with { Period = run.Lattice.Period } };
        PlaneWaveHamiltonian sourceLead = new(source, new());
        PlaneWaveHamiltonian drainLead = drain is null ? sourceLead : new(Boxed(drain), new());
        leads = [sourceLead, drainLead];
        supercell = new(Boxed(scatterer), new() { Rough = true });
        valences = source.Run.Atoms.Concat(scatterer.Run.Atoms)
            .DistinctBy(a => a.Atom.Element)
            .ToDictionary(a => a.Atom.Element, a => a.Core.Valence);
        origin = WireStretch.EndCells(sourceLead.Crystal) * source.Lattice.Period;
        Stretch = Assemble(sourceLead.Crystal, drainLead.Crystal);
    }

    public WireStretch Stretch { get; }

    /// <summary>The largest step in the potential at an atom, in or beside the cells where the runs meet, eV.</summary>
    public double Mismatch { get; }

    /// <summary>The plan for <see cref="Stretch"/>, or for the same with other lengths of lead.</summary>
    public StretchPlan Plan(WireStretch stretch)
    {
        double period = stretch.Source.Period.Angstroms;

        // The cells that this stretch has gained at the source. In a perfect wire they are taken to be half of all.
        int? shiftOfDefect = stretch.Layout.Differing?.First - Stretch.Layout.Differing?.First;
        int addedCells = shiftOfDefect ?? ((stretch.Cells - Stretch.Cells) / 2);
        double start = origin + (period * addedCells);
        double[] planes = stretch.Layout.Planes;
        int Plane(double z) => Array.FindIndex(planes, plane => Math.Abs(plane - z) < 1e-4);
        int first = Plane(start + period);
        int end = Plane(start + length);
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

        RequireSameCores(lead, other);
        if (Math.Abs(a.Width - b.Width) + Math.Abs(a.Height - b.Height) + Math.Abs(a.Shear - b.Shear) > 1e-3
            || Math.Abs((lead.Cutoff / other.Cutoff) - 1) > 1e-6)
        {
            throw Guard.Bad(nameof(other),
                $"{lead.Name} has a box of {a.Width:G6} by {a.Height:G6} Å across the wire and a cutoff of " +
                $"{lead.Cutoff.Rydbergs:G4} Ry, but {other.Name} has {b.Width:G6} by {b.Height:G6} Å and " +
                $"{other.Cutoff.Rydbergs:G4} Ry. Give all runs the same.");
        }
    }

    /// <summary>A run may have several pseudopotentials for an element, but one of them must be the lead's.</summary>
    private static void RequireSameCores(GroundState lead, GroundState other)
    {
        static ILookup<string, IonCore> Cores(GroundState run) =>
            run.Atoms.DistinctBy(atom => (atom.Atom.Element, atom.Core)).ToLookup(a => a.Atom.Element, a => a.Core);
        static string Named(IonCore core) => core.Source is { } file ? $" ({file.Name})" : "";
        var otherCores = Cores(other);
        foreach (var cores in Cores(lead).Where(element => otherCores.Contains(element.Key)))
        {
            if (!cores.Any(core => otherCores[cores.Key].Any(core.IsSameAs)))
            {
                throw Guard.Bad(nameof(other),
                    $"The pseudopotential of {cores.Key} in {lead.Name}{Named(cores.First())} is another than that " +
                    $"in {other.Name}{Named(otherCores[cores.Key].First())}. Give all runs the same.");
            }
        }
    }

    /// <summary>
    /// A supercell whose exchange field is reversed from midway between the leads on, and where its drain starts.
    /// </summary>
    /// <param name="supercell">It starts with a cell of the source.</param>
    /// <param name="sourcePeriod">In Å.</param>
    /// <param name="drainStart">The z in Å at which it has a cell of the drain.</param>
    /// <param name="drainPeriod">In Å.</param>
    private static (ImportedCrystal Supercell, double DrainStart) WithWall(
        ImportedCrystal supercell, double sourcePeriod, double drainStart, double drainPeriod)
    {
        // One cell cannot be magnetised both ways. If it stands for both leads, the supercell is repeated, and a wall
        // needs a cell of its own between them.
        double period = supercell.Lattice.Period;
        if (drainStart == period)
        {
            int copies = period < 1.5 * sourcePeriod ? 2 : 1;
            drainStart = copies * period;
            supercell = supercell.Repeated(2 * copies);
        }

        // The second wall lies beyond the drain's cell, in the part that is not used.
        double first = (sourcePeriod + drainStart) / 2;
        double second = (drainStart + drainPeriod + supercell.Lattice.Period) / 2;
        return (supercell.ReversedBetween(first, second), drainStart);
    }

    private static ArgumentException MagnetisedOtherwise(ImportedCrystal lead, ImportedCrystal scatterer) =>
        Guard.Bad(nameof(scatterer),
            $"No cell of {scatterer.Run.Name} is magnetised as {lead.Run.Name} is, either way round. Run it with " +
            $"nspin = 2, with that lead's starting_magnetization on its atoms, and with more cells of the lead.");

    /// <summary>The supercell's atoms between the cells in which it meets the leads, and both leads.</summary>
    private WireStretch Assemble(Crystal source, Crystal drain)
    {
        double period = source.Period.Angstroms;
        if (length < period - Crystal.OnPlane)
        {
            throw TooShort();
        }

        bool IsBetweenLeads(Atom atom)
        {
            double z = atom.Position.Z.Angstroms - origin;
            return z >= period - Crystal.OnPlane && z < length - Crystal.OnPlane;
        }

        int drainCells = WireStretch.EndCells(drain) + 1;
        Atom[] atoms =
        [
            .. source.Repeated(0, WireStretch.EndCells(source) + 1),
            .. supercell.Crystal.Repeated(origin, 1).Where(IsBetweenLeads),
            .. drain.Repeated(origin + length, drainCells),
        ];
        double end = origin + length + (drainCells * drain.Period.Angstroms);
        var stretch = new WireStretch(source, drain, atoms, end);

        // Two leads may have the same atoms, and a magnet's supercell may have just those of its lead.
        bool hasSameAtoms = source == drain
            ? stretch.DifferingPart is null && supercell.IsMagnetic
            : StretchLayout.Differences(source, 0, [.. drain.Repeated(0, 1)], drain.Period.Angstroms).Length == 0;
        double middle = origin + ((period + length) / 2);
        return hasSameAtoms ? new(source, drain, atoms, end, wall: middle) : stretch;
    }

    private IEnumerable<ResultWarning> Warnings()
    {
        if (Mismatch > NotableMismatch)
        {
            yield return new(WarningKind.ShortSupercell,
                $"Where the supercell meets its leads, their potentials differ by up to {1000 * Mismatch:F0} meV, " +
                $"and that step scatters too. Repeat its run with more cells of the leads.", ("mismatch_eV", Mismatch));
        }

        if (hasImposedWall)
        {
            yield return new(WarningKind.ImposedDomainWall,
                $"The leads are antiparallel, but the supercell's run has no domain wall. So its exchange field is " +
                $"reversed within about 1 Å, midway between them. For a wall that has relaxed, run the supercell so.");
        }
    }

    // Quantum ESPRESSO has two names for its default local functional.
    private static string ShortName(string functional) =>
        functional.Trim().ToUpperInvariant().Replace("LDA", "PZ", StringComparison.Ordinal);

    private static ArgumentException TooShort() => Guard.Bad("scatterer",
        $"The supercell is too short to hold a cell of each lead on either side of what differs. Add cells to it.");

    /// <summary>
    /// How far the supercell's energies lie above those of a lead whose cell starts at a z in Å, and the largest step
    /// in the potential that remains in that cell and its two neighbours once they are aligned; eV.
    /// </summary>
    private static (double Offset, double Mismatch) Align(
        ImportedCrystal lead, ImportedCrystal scatterer, double start, Alignment alignment)
    {
        double FermiLevel(ImportedCrystal run) => run.FermiLevel?.ElectronVolts
            ?? throw Guard.Bad(nameof(alignment), $"{run.Run.Name} gives no Fermi level. Align by the potential.");

        double[] inLead = Array.ConvertAll(lead.Sites, site => lead.Smoothed(site.Place, Smoothing));
        double[] leadExchange = lead.ExchangeAtAtoms();
        double[] exchange = scatterer.ExchangeAtAtoms();
        var search = LeadMatch.Search(scatterer.Crystal, LeadMatch.Relaxed);
        List<(int Index, Cartesian Step)> near = [];

        // At each atom of a cell, the supercell's potential less the lead's, and the same for the exchange field. There
        // are none if the cell is not the lead's.
        (double Mean, double Exchange)[] Steps(int cell)
        {
            var shift = new Cartesian(0, 0, start + (cell * lead.Lattice.Period));
            var steps = new (double, double)[inLead.Length];
            for (int i = 0; i < steps.Length; i++)
            {
                search.Find(lead.Lattice.Place(lead.Sites[i].Place) + shift, near);
                if (near is not [var (partner, _)])
                {
                    return [];
                }

                double mean = scatterer.Smoothed(scatterer.Sites[partner].Place, Smoothing) - inLead[i];
                steps[i] = (mean, exchange[partner] - leadExchange[i]);
            }

            return steps;
        }

        var inCell = Steps(0);
        double offset = alignment == Alignment.Potential
            ? inCell.Average(step => step.Mean)
            : FermiLevel(scatterer) - FermiLevel(lead);

        // One of the two spins has the sum of both steps.
        var inThreeCells = Steps(-1).Concat(inCell).Concat(Steps(1));
        return (offset, inThreeCells.Max(step => Math.Abs(step.Mean - offset) + Math.Abs(step.Exchange)));
    }
}
