namespace Bloch;

/// <summary>
/// The Bloch bases of a sheet at its transverse wave vectors, of which only those are solved that have a band in the
/// window. They start evenly spaced, and each current, charge and transmission adds those that it needs. Thread-safe.
/// </summary>
/// <remarks>
/// Carriers in a valley are a Gaussian in the wave vector. For that the trapezoid rule errs by 2 exp(−π² kT/Δ), where
/// the band rises by Δ over one step. So the even step follows from the valleys at the two band edges.
/// </remarks>
public sealed class SheetBasis : IBlochBasis, IFingerprinted, IHasRecipe, IMayBePolar
{
    // The even grid has no more steps than this. Graphene needs about 15,000 at 1 K.
    private const int MostSteps = 100_000;

    // A solved wave vector keeps about this many times the memory of its waves at one k.
    private const double CopiesOfWaves = 12;

    private readonly PlaneWaveHamiltonian sheet;
    private readonly BlochBasisOptions options;
    private readonly WaveSource source;
    private readonly int firstSteps, steps;
    private readonly Dictionary<double, BandLadder<FullBasis>> solved = [];
    private readonly Dictionary<(double WaveVector, EnergyWindow Window, ReductionTrials Trials), SheetPart> parts = [];
    private readonly CoverCache<CellBasis> covers = new();

    internal SheetBasis(PlaneWaveHamiltonian sheet, BlochBasisOptions options, WaveSource source, RunControl control)
    {
        this.sheet = sheet;
        this.options = options;
        this.source = source;
        steps = firstSteps = sheet.CoarseSteps;
        Solve(Enumerable.Range(0, steps + 1).Select(i => (double)i / steps), control);
        if (Bases.Count(basis => basis.Edges.Gap == default) > 1 || Overlap() > BandFilling.Touching)
        {
            throw Guard.Refusal($"This sheet is a metal, which is not supported. Take one with a gap, or graphene.");
        }

        // A band rises as a power of the step between 1, in a cone, and 2. Each refinement shows which.
        double allowed = AllowedRise(), rise = Rise(control), power = 2;
        while (rise > allowed)
        {
            int coarser = steps;
            double needed = steps * Math.Pow(rise / allowed, 1 / power);
            if (needed > MostSteps)
            {
                throw Guard.Refusal(
                    $"A band of this sheet still rises by {rise:G2} eV over one of {steps} steps of the transverse " +
                    $"wave vector, and {allowed:G2} eV are allowed. Raise SheetOptions.Temperature or Tolerance.");
            }

            steps = firstSteps * (int)Math.Ceiling(needed / firstSteps);
            double finerRise = Rise(control);
            power = Math.Clamp(Math.Log(rise / finerRise, (double)steps / coarser), 1, 2);
            rise = finerRise;
        }

        Solve([Valley(1, control).Bottom, Valley(-1, control).Bottom], control);
        Energy valence = Bases.Max(basis => basis.Edges.Valence);
        Energy conduction = Bases.Min(basis => basis.Edges.Conduction), middle = (valence + conduction) / 2;
        Edges = Overlap() > -1e-4 ? new(middle, middle) : new(valence, conduction);
    }

    /// <inheritdoc/>
    public BandEdges Edges { get; }

    /// <summary>The step of the even grid of transverse wave vectors, in units of π/width.</summary>
    public double Step => 1.0 / steps;

    internal int Steps => steps;

    private IEnumerable<FullBasis> Bases => solved.Values.Select(ladder => ladder.First);

    string IFingerprinted.Fingerprint => BasisRecipes.Fingerprint(sheet, options, isSheet: true);

    double IMayBePolar.VacuumStep => sheet.VacuumStep;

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
    public CellBasis Cover(EnergyWindow window, RunControl? control = null) =>
        Meeting(options.Widened(window, Edges), Accuracy.None, control ?? RunControl.Default);

    /// <summary>The basis at the wave vector where the conduction band (1) or the valence band (−1) ends.</summary>
    internal (double WaveVector, FullBasis Basis) AtEdge(int sign)
    {
        var (waveVector, ladder) = solved.MinBy(node => CarrierEdge(node.Value.First, sign));
        return (waveVector, ladder.First);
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
    /// <param name="grid">The wave vectors.</param>
    /// <param name="bases">The basis at each of them, where it is solved.</param>
    /// <param name="kept">Those that have sectors in the window, ascending.</param>
    /// <param name="traits">Those of the sheet. Its warnings are added to them.</param>
    /// <param name="tolerance">That of the sum.</param>
    internal static CellBasis Sum(TransverseGrid grid, FullBasis?[] bases, (int Point, SheetPart Part)[] kept,
        CellTraits traits, double tolerance)
    {
        var lowest = kept.Select(point => point.Part.Basis).MinBy(basis => basis.Edges.Conduction)!;
        var sum = new TransverseSum(grid, [.. kept.Select(point => point.Point)],
            [.. kept.Select(point => point.Part.Basis.Edges)],
            [.. kept.SelectMany((point, i) => Enumerable.Repeat(i, point.Part.Sectors.Sum(sector => sector.Size)))],
            new SheetModes(grid, bases, traits.Edges).At, tolerance);
        var sectors = kept.SelectMany(point => point.Part.Sectors.Select(sector => (sector, point.Part.Basis.Form)));
        var warnings = lowest.WarningsUpTo((traits.Edges.MidGap + traits.Window.Highest).ElectronVolts);
        return lowest.Assemble([.. sectors], traits with { Warnings = warnings }, sum);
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

    /// <summary>The conduction edge for a sign of 1, and minus the valence edge for −1; eV.</summary>
    private static double CarrierEdge(FullBasis basis, int sign) =>
        (sign > 0 ? basis.Edges.Conduction : -basis.Edges.Valence).ElectronVolts;

    private static bool HasBand(FullBasis? basis, double low, double high) =>
        basis is not null && (CarrierEdge(basis, 1) < high + 1e-9 || CarrierEdge(basis, -1) < 1e-9 - low);

    private FullBasis? At(double waveVector) => solved.GetValueOrDefault(Folded(waveVector))?.First;

    /// <summary>The <see cref="CarrierEdge"/> at a point of the even grid; infinite where it is not solved.</summary>
    private double Edge(int point, int sign) =>
        At((double)point / steps) is { } basis ? CarrierEdge(basis, sign) : double.PositiveInfinity;

    private double Overlap() =>
        (Bases.Max(basis => basis.Edges.Valence) - Bases.Min(basis => basis.Edges.Conduction)).ElectronVolts;

    /// <summary>How far a band may rise from its edge over one step, eV.</summary>
    private double AllowedRise()
    {
        double kT = Constants.Boltzmann * (options.Sheet.Temperature?.Kelvins ?? Reservoirs.RoomTemperature);
        double inValley = Math.PI * Math.PI * kT / Math.Log(2 / options.Sheet.Tolerance);

        // At the tip of a cone the error falls only as the cube of the step.
        double inCone = 5.5 * kT * Math.Cbrt(options.Sheet.Tolerance);
        return Overlap() > -2 * kT ? Math.Min(inValley, inCone) : inValley;
    }

    private double Rise(RunControl control) => Math.Max(Valley(1, control).Rise, Valley(-1, control).Rise);

    /// <summary>Solves those of some wave vectors that are new. Returns whether there were any.</summary>
    private bool Solve(IEnumerable<double> waveVectors, RunControl control)
    {
        double[] fresh = [.. waveVectors.Select(Folded).Distinct().Where(k => !solved.ContainsKey(k))];
        RequireMemory(solved.Count + fresh.Length);
        var ladders = Each(fresh.Length, control, (i, inner) =>
        {
            var waves = source(sheet.InSum(fresh[i]), options.WaveVectors);
            FullBasis Step(int step, RunControl run) => BlochBasis.Step(waves, options, step, isLead: false, run);
            return new BandLadder<FullBasis>(
                options, Step(0, inner), Step, basis => basis.Window.Highest + basis.Edges.MidGap - Edges.MidGap);
        });
        foreach (var (waveVector, ladder) in fresh.Zip(ladders))
        {
            solved[waveVector] = ladder;
        }

        return fresh.Length > 0;
    }

    private void RequireMemory(double waveVectors)
    {
        double waves = ((IKnownOperator)sheet.AtTransverse(0.5)).BytesOfWaves(BlochBasis.Bands(sheet, options, 0));
        Guard.Fits(CopiesOfWaves * waves * waveVectors,
            InvariantText.Of($"A sheet's basis at {waveVectors:F0} transverse wave vectors"),
            "Leave SheetOptions.Temperature unset, raise SheetOptions.Tolerance, or narrow the window.");
    }

    /// <summary>About how many points of the even grid have a band between two energies in eV.</summary>
    private double EstimateOpen(double low, double high)
    {
        // The band edges are taken as straight between the wave vectors that are solved.
        double OpenShare(double first, double second, double limit) =>
            Math.Clamp((limit - Math.Min(first, second)) / (Math.Abs(first - second) + 1e-12), 0, 1);
        double[] known = [.. solved.Keys.Order()];
        return steps * known.Zip(known[1..], (left, right) => (right - left) * Math.Max(
            OpenShare(CarrierEdge(At(left)!, 1), CarrierEdge(At(right)!, 1), high),
            OpenShare(CarrierEdge(At(left)!, -1), CarrierEdge(At(right)!, -1), -low))).Sum();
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

    /// <summary>The points of the even grid that have a band between two energies in eV.</summary>
    private int[] Open(double low, double high, RunControl control)
    {
        RequireMemory(EstimateOpen(low, high));
        bool IsOpen(int point) => HasBand(At((double)point / steps), low, high);

        // The search spreads from every open point, and down every slope that may lead to another valley.
        int[] Known() => [.. Enumerable.Range(0, steps + 1).Where(point => At((double)point / steps) is not null)];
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

    private CellBasis Meeting(EnergyWindow window, Accuracy demands, RunControl control) =>
        covers.GetOrMake(window, demands, () => Join(window, demands, control));

    private CellBasis Join(EnergyWindow window, Accuracy demands, RunControl control)
    {
        double low = (Edges.MidGap + window.Lowest).ElectronVolts, high = (Edges.MidGap + window.Highest).ElectronVolts;
        var grid = demands.Grid ?? new(steps);
        int[] points = [.. Enumerable.Range(0, grid.Count)];
        Open(low, high, control);
        Solve(points.Where(point => !double.IsInteger(grid.Place(point))).Select(grid.WaveVector), control);
        FullBasis?[] bases = Array.ConvertAll(points, point => At(grid.WaveVector(point)));
        int[] open = Array.FindAll(points, point => HasBand(bases[point], low, high));

        control.Report(Stage.Reduction,
            $"Shrinking the basis to what is needed for energies from {window.Lowest} to {window.Highest}");
        var keys = Array.ConvertAll(open, point => (K: Folded(grid.WaveVector(point)), window, demands.Trials));
        var fresh = Array.FindAll(keys, key => !parts.ContainsKey(key));
        var reduced = Each(fresh.Length, control, (i, inner) =>
        {
            var basis = solved[fresh[i].K].Reaching(window.Highest, inner);
            return new SheetPart(basis, basis.Between(low, high, options.Reduce ? demands.Trials : null, inner));
        });
        foreach (var (key, part) in fresh.Zip(reduced))
        {
            parts[key] = part;
        }

        var kept = open.Zip(keys, (point, key) => (Point: point, Part: parts[key]))
            .Where(point => point.Part.Sectors.Length > 0).ToArray();
        if (kept.Length == 0)
        {
            throw Guard.Bad(nameof(window), $"No wave vector has a band in the window. Widen it.");
        }

        var traits = new CellTraits(Edges, window, [])
        {
            IsReduced = options.Reduce,
            Demands = demands,
            Refine = (other, run) => Meeting(window, other, run),
        };
        return Sum(grid, bases, kept, traits, options.Sheet.Tolerance);
    }
}

/// <summary>A sheet at one transverse wave vector: its full basis, and the sectors that serve in a window.</summary>
internal sealed record SheetPart(FullBasis Basis, BasisSector[] Sectors);
