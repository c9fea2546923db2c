namespace Bloch;

/// <summary>A stretch with defects or junctions, in plane waves. Immutable and thread-safe.</summary>
public sealed class StretchHamiltonian
{
    // Å. Atoms that are closer than this lie in the same place.
    private const double SamePlace = 1e-6;

    private readonly Func<WireStretch, StretchPlan> planner;

    /// <summary>
    /// Checks the input, and finds the parts that differ from the leads. The work starts in
    /// <see cref="StretchBasis.Compute"/>.
    /// </summary>
    public StretchHamiltonian(WireStretch stretch, PseudopotentialSet potentials, PlaneWaveOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(stretch);
        ArgumentNullException.ThrowIfNull(potentials);
        planner = atoms => new SupercellPlanner(atoms, potentials, options ?? new()).Plan();
        Plan = planner(stretch);
    }

    private StretchHamiltonian(WireStretch stretch, Func<WireStretch, StretchPlan> planner)
    {
        this.planner = planner;
        Plan = planner(stretch);
    }

    /// <summary>The atoms.</summary>
    public WireStretch Stretch => Plan.Stretch!;

    /// <summary>The perfect source wire.</summary>
    public PlaneWaveHamiltonian Source => (PlaneWaveHamiltonian)Plan.LeadAt(Contact.Source);

    /// <summary>The number of different supercells that must be solved besides the leads.</summary>
    public int Supercells => Plan.Supercells.Count();

    /// <summary>For imported runs, the largest step in an atom's potential, in or by the cells of a seam.</summary>
    public Energy? Mismatch { get; private init; }

    /// <summary>The Hamiltonians of the leads and the supercells, each once.</summary>
    internal IEnumerable<ICrystalHamiltonian> Parts => Plan.Crystals;

    internal StretchPlan Plan { get; }

    /// <summary>
    /// A defect or a junction from density-functional runs, each imported and checked as by
    /// <see cref="PlaneWaveHamiltonian.Import"/>. They need one cutoff, and one box across the wire.
    /// </summary>
    /// <param name="lead">A period of the source wire.</param>
    /// <param name="scatterer">
    /// A periodic supercell that holds a cell of each lead. Of its two junctions, that from source to drain is taken.
    /// </param>
    /// <param name="drainLead">
    /// A period of the drain wire, if that is another. For antiparallel leads it is the lead
    /// <see cref="GroundState.WithSpinsReversed"/>. If the supercell has no cell that is magnetised so, its exchange
    /// field is reversed midway between the leads, and the lead itself may then serve as the supercell.
    /// </param>
    /// <param name="alignment">How their zeros of energy are brought together.</param>
    /// <param name="control">Threads, progress and cancellation.</param>
    public static StretchHamiltonian Import(GroundState lead, GroundState scatterer, GroundState? drainLead = null,
        Alignment alignment = Alignment.Potential, RunControl? control = null) =>
        Import(lead, scatterer, drainLead, null, alignment, control);

    /// <summary>
    /// The same for a line defect or a lateral junction in a sheet. The direction of transport is in the lattice
    /// vectors of the lead. All runs must be turned the same way, and give rectangular cells of one width.
    /// </summary>
    public static StretchHamiltonian ImportSheet(GroundState lead, (int U, int V) direction, GroundState scatterer,
        GroundState? drainLead = null, Alignment alignment = Alignment.Potential, RunControl? control = null) =>
        Import(lead, scatterer, drainLead, direction, alignment, control);

    private static StretchHamiltonian Import(GroundState lead, GroundState scatterer, GroundState? drainLead,
        (int, int)? direction, Alignment alignment, RunControl? control)
    {
        ArgumentNullException.ThrowIfNull(lead);
        ArgumentNullException.ThrowIfNull(scatterer);
        GroundState[] runs = [.. new[] { lead, scatterer, drainLead }.OfType<GroundState>()];
        foreach (var run in runs)
        {
            run.Validate();
        }

        var cell = new RunCell(lead, direction);
        Lattice[] lattices = [cell.Lattice, .. runs[1..].Select(run => new RunCell(run, direction, cell).Lattice)];
        for (int i = 1; i < runs.Length; i++)
        {
            for (int j = 0; j < i; j++)
            {
                ScattererPlanner.RequireAlike(runs[j], lattices[j], runs[i], lattices[i]);
            }
        }

        ImportedCrystal Checked(GroundState run) =>
            RunImporter.Import(run, control ?? RunControl.Default, direction, cell);
        var source = Checked(lead).AsElement();
        var middle = Checked(scatterer);

        // The lead itself may serve as the supercell, even if its cell has come to hold several periods.
        middle = middle.Repeated((int)Math.Ceiling((source.Lattice.Period / middle.Lattice.Period) - 1e-6));
        var drain = drainLead is null ? null : Checked(drainLead).AsElement();
        var joined = new ScattererPlanner(source, middle, drain, alignment);
        return new(joined.Stretch, joined.Plan) { Mismatch = Energy.FromElectronVolts(joined.Mismatch) };
    }

    /// <summary>The same with more cells of each lead, or with fewer if the number is negative.</summary>
    public StretchHamiltonian Extended(int sourceCells, int drainCells) =>
        new(Stretch.Extended(sourceCells, drainCells), planner) { Mismatch = Mismatch };

    /// <summary>The plan for a device on this stretch, whose leads may be longer or shorter.</summary>
    internal StretchPlan PlanFor(Device device) =>
        CellsAddedAtSource(device) == 0 && device.Cells == Stretch.Cells ? Plan : planner(device.Stretch!);

    /// <summary>By how many cells a device on this stretch has a longer source lead. Others are refused.</summary>
    internal int CellsAddedAtSource(Device device)
    {
        if (device.Stretch is { } other && other.Source == Stretch.Source && other.Drain == Stretch.Drain)
        {
            int before = (other.Layout.Differing?.First ?? 0) - (Stretch.Layout.Differing?.First ?? 0);
            var expected = Stretch.Extended(before, other.Cells - Stretch.Cells - before);
            if (HaveSameAtoms(expected, other))
            {
                return before;
            }
        }

        throw Guard.Refusal($"The Hamiltonian is for other atoms than the device's. Build both from one stretch.");
    }

    private static bool HaveSameAtoms(WireStretch a, WireStretch b)
    {
        static bool AreSame(Atom first, Atom second) => first.Element == second.Element
            && (Cartesian.Of(first.Position) - Cartesian.Of(second.Position)).Norm < SamePlace;

        // The order of the atoms depends on how the leads were added. Along an oblique line no two lie at one place.
        static IEnumerable<Atom> Sorted(WireStretch stretch) => stretch.Atoms.OrderBy(
            atom => atom.Position.Z + (Math.PI * atom.Position.X) + (Math.E * atom.Position.Y));
        return a.Atoms.Count == b.Atoms.Count
            && a.Layout.Differing == b.Layout.Differing
            && Sorted(a).Zip(Sorted(b)).All(pair => AreSame(pair.First, pair.Second));
    }
}
