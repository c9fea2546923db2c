namespace Bloch;

/// <summary>
/// The Bloch bases of a sheet at evenly spaced transverse wave vectors, of which only those are solved that have a band
/// in the window. Thread-safe.
/// </summary>
/// <remarks>
/// Carriers in a valley are a Gaussian in the wave vector. For that the trapezoid rule errs by 2 exp(−π² kT/Δ), where
/// the band rises by Δ over one step. So the step follows from the valleys at the two band edges.
/// </remarks>
public sealed class SheetBasis : IBlochBasis, IFingerprinted, IHasRecipe
{
    // 1/Å. The bands are first looked at no farther apart, on a multiple of six steps, which holds the points K.
    private const double FirstStep = 0.17;

    // eV. Bands that overlap by less than this only touch, as graphene's do.
    private const double Touching = 0.01;

    private readonly PlaneWaveHamiltonian sheet;
    private readonly BlochBasisOptions options;
    private readonly WaveSource source;
    private readonly int firstSteps, steps;
    private readonly Dictionary<double, (ICrystalHamiltonian Hamiltonian, FullBasis Basis)> solved = [];
    private readonly Dictionary<EnergyWindow, CellBasis> covers = [];
    private readonly Lock gate = new();

    internal SheetBasis(PlaneWaveHamiltonian sheet, BlochBasisOptions options, WaveSource source, RunControl control)
    {
        this.sheet = sheet;
        this.options = options;
        this.source = source;
        steps = firstSteps = 6 * (int)Math.Ceiling(
            Math.PI / sheet.Crystal.CrossSection.Width.Angstroms / (6 * FirstStep));
        Solve(Enumerable.Range(0, steps + 1).Select(i => (double)i / steps), control);
        if (solved.Values.Count(node => node.Basis.Edges.Gap == default) > 1 || Overlap() > Touching)
        {
            throw Guard.Refusal($"This sheet is a metal, which is not supported. Take one with a gap, or graphene.");
        }

        double kT = Constants.Boltzmann * (options.Sheet.Temperature?.Kelvins ?? Reservoirs.RoomTemperature);
        double allowed = Math.PI * Math.PI * kT / Math.Log(2 / options.Sheet.Tolerance);

        // At the tip of a cone the error falls only as the cube of the step.
        allowed = Overlap() > -2 * kT ? Math.Min(allowed, 5.5 * kT * Math.Cbrt(options.Sheet.Tolerance)) : allowed;
        double Rise() => Math.Max(Valley(1, control).Rise, Valley(-1, control).Rise);
        for (double rise = Rise(), power = 2; rise > allowed;)
        {
            // A band rises as a power of the step between 1, in a cone, and 2.
            var (before, coarser) = (rise, steps);
            steps = firstSteps * (int)Math.Ceiling(steps * Math.Pow(rise / allowed, 1 / power) / firstSteps);
            power = Math.Clamp(Math.Log(before / (rise = Rise()), (double)steps / coarser), 1, 2);
        }

        Solve([Valley(1, control).Bottom, Valley(-1, control).Bottom], control);
        Energy valence = solved.Values.Max(node => node.Basis.Edges.Valence);
        Energy conduction = solved.Values.Min(node => node.Basis.Edges.Conduction), middle = (valence + conduction) / 2;
        Edges = Overlap() > -1e-4 ? new(middle, middle) : new(valence, conduction);
    }

    /// <inheritdoc/>
    public BandEdges Edges { get; }

    /// <summary>The step between the transverse wave vectors, in units of π/width.</summary>
    public double Step => 1.0 / steps;

    internal int Steps => steps;

    string IFingerprinted.Fingerprint => BasisRecipes.Fingerprint(sheet, options, isSheet: true);

    BasisRecipe IHasRecipe.Recipe(int cells) => BasisRecipes.Of(sheet, cells, options);

    /// <summary>Finds the sheet's band edges, and the step that its valleys need.</summary>
    public static SheetBasis Compute(PlaneWaveHamiltonian sheet, BlochBasisOptions? options = null,
        RunControl? control = null)
    {
        ArgumentNullException.ThrowIfNull(sheet);
        return sheet.IsWholeSheet ? new(sheet, options ?? new(), (waves, _) => waves, control ?? RunControl.Default)
            : throw Guard.Bad(nameof(sheet), $"This is a wire, or a sheet at one wave vector. Compute a BlochBasis.");
    }

    /// <inheritdoc/>
    /// <remarks>The window is widened to hold the band edges. The result is kept.</remarks>
    public CellBasis Cover(EnergyWindow window, RunControl? control = null)
    {
        window = options.Widened(window, Edges);
        lock (gate)
        {
            return covers[window] = covers.GetValueOrDefault(window) ?? Join(window, control ?? RunControl.Default);
        }
    }

    /// <summary>
    /// The first coarse wave vectors, and those that have a band in a window about an energy, in units of π/width.
    /// </summary>
    internal double[] Seeds(EnergyWindow window, Energy middle, RunControl control) =>
    [
        .. Enumerable.Range(0, firstSteps + 1).Select(i => (double)i / firstSteps),
        .. Open((middle + window.Lowest).ElectronVolts, (middle + window.Highest).ElectronVolts, control)
            .Select(point => (double)point / steps),
    ];

    /// <summary>The basis that holds the sectors of several wave vectors.</summary>
    /// <param name="points">The bases at evenly spaced wave vectors over half the zone, where they are solved.</param>
    /// <param name="parts">Those that are kept, ascending.</param>
    /// <param name="edges">Those of the sheet.</param>
    /// <param name="window">The energies that the sectors serve for.</param>
    /// <param name="tolerance">That of the sum.</param>
    internal static CellBasis Sum(FullBasis?[] points, (int Point, FullBasis Basis, BasisSector[] Sectors)[] parts,
        BandEdges edges, EnergyWindow window, double tolerance)
    {
        var (any, steps) = (parts.MinBy(part => part.Basis.Edges.Conduction).Basis, points.Length - 1);
        var sum = new TransverseSum([.. parts.Select(part => (double)part.Point / steps)],
            [.. parts.Select(part => any.Weight / steps / (part.Point % steps == 0 ? 2 : 1))],
            [.. parts.Select(part => part.Basis.Edges)],
            [.. parts.SelectMany((part, i) => Enumerable.Repeat(i, part.Sectors.Sum(sector => sector.Size)))],
            new SheetModes(points, [.. parts.Select(part => part.Point)], edges).At, tolerance);
        return any.Assemble([.. parts.SelectMany(part => part.Sectors)],
            parts.SelectMany(part => part.Sectors.Select(_ => part.Basis.Form)), edges, window,
            any.WarningsUpTo((edges.MidGap + window.Highest).ElectronVolts), sum);
    }

    /// <summary>Threads take a wave vector each. Processes work on one at a time together.</summary>
    internal static T[] Each<T>(int count, RunControl control, Func<int, RunControl, T> work)
    {
        var results = new T[count];
        (control.Sharing is null ? control : control.Serial).For(count, i => results[i] = work(i, control));
        return results;
    }

    // The bands are even about both ends of the half zone.
    private static double Folded(double k) => Math.Round(Math.Abs(Math.IEEERemainder(k, 2)), 10);

    private FullBasis? At(int point) => solved.GetValueOrDefault(Folded((double)point / steps)).Basis;

    /// <summary>The conduction edge at a point for a sign of 1, and minus the valence edge for −1; eV.</summary>
    private double Edge(int point, int sign) =>
        (sign > 0 ? At(point)?.Edges.Conduction : -At(point)?.Edges.Valence)?.ElectronVolts ?? double.PositiveInfinity;

    private double Overlap() => (solved.Values.Max(node => node.Basis.Edges.Valence)
        - solved.Values.Min(node => node.Basis.Edges.Conduction)).ElectronVolts;

    private bool Solve(IEnumerable<double> waveVectors, RunControl control)
    {
        double[] fresh = [.. waveVectors.Select(Folded).Distinct().Where(k => !solved.ContainsKey(k))];
        var nodes = Each(fresh.Length, control, (i, inner) =>
        {
            var waves = source(sheet.AtTransverse(fresh[i]), options.WaveVectors);
            return (waves, BlochBasis.Step(waves, options, 0, isLead: false, inner));
        });
        Array.ForEach([.. fresh.Zip(nodes)], node => solved[node.First] = node.Second);
        return fresh.Length > 0;
    }

    /// <summary>Walks to the lowest point of an edge: its rise over a step, eV, and that point's wave vector.</summary>
    private (double Rise, double Bottom) Valley(int sign, RunControl control)
    {
        int lowest;
        do
        {
            lowest = Enumerable.Range(0, steps + 1).MinBy(point => Edge(point, sign));
        }
        while (Solve([(lowest - 1.0) / steps, (lowest + 1.0) / steps], control));

        double before = Edge(lowest - 1, sign), after = Edge(lowest + 1, sign);
        double rise = ((before + after) / 2) - Edge(lowest, sign), offset = (before - after) / (4 * rise);
        return (rise, (lowest + (rise * offset * offset > 3e-4 ? offset : 0)) / steps);
    }

    /// <summary>The points that have a band between two energies in eV.</summary>
    private int[] Open(double low, double high, RunControl control)
    {
        bool IsOpen(int point) => Edge(point, 1) < high + 1e-9 || Edge(point, -1) < 1e-9 - low;

        // The search spreads from every open point, and down every slope that may lead to another valley.
        int[] Known() => [.. Enumerable.Range(0, steps + 1).Where(point => At(point) is not null)];
        IEnumerable<int> Frontier(int[] known) =>
            known.Where((point, i) => IsOpen(point) || ((int[])[1, -1]).Any(sign =>
            Edge(point, sign) <= Math.Min(Edge(known[Math.Max(i - 1, 0)], sign),
                Edge(known[Math.Min(i + 1, known.Length - 1)], sign))));
        while (Solve(
            Frontier(Known()).SelectMany(point => (double[])[(point - 1.0) / steps, (point + 1.0) / steps]), control))
        {
        }

        return [.. Known().Where(IsOpen)];
    }

    private CellBasis Join(EnergyWindow window, RunControl control)
    {
        double low = (Edges.MidGap + window.Lowest).ElectronVolts, high = (Edges.MidGap + window.Highest).ElectronVolts;
        int[] open = Open(low, high, control);
        control.Report(Stage.Reduction,
            $"Shrinking the basis to what is needed for energies from {window.Lowest} to {window.Highest}");
        var parts = Each(open.Length, control, (i, inner) =>
        {
            var (waves, first) = solved[Folded((double)open[i] / steps)];
            var basis = new BandLadder<FullBasis>(options, first,
                (step, run) => BlochBasis.Step(waves, options, step, isLead: false, run),
                own => own.Window.Highest + own.Edges.MidGap - Edges.MidGap).Reaching(window.Highest, inner);
            return (Point: open[i], Basis: basis, Sectors: basis.Between(low, high, options.Reduce, inner));
        }).Where(part => part.Sectors.Length > 0).ToArray();
        return parts.Length > 0
            ? Sum([.. Enumerable.Range(0, steps + 1).Select(At)], parts, Edges, window, options.Sheet.Tolerance)
            : throw Guard.Bad(nameof(window), $"No wave vector has a band in the window. Widen it.");
    }
}
