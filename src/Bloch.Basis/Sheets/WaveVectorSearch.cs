using System.Numerics;

namespace Bloch;

/// <summary>
/// Finds the band edges of a sheet's leads, the step of the even grid that their valleys need, and the points of a grid
/// that have states in a window. One thread uses it at a time.
/// </summary>
/// <remarks>
/// Carriers in a valley are a Gaussian in the wave vector. For that the trapezoid rule errs by 2 exp(−π² kT/Δ), where
/// the band rises by Δ over one step. So the even step follows from the valleys at the band edges. A metal has no such
/// valleys, and takes a step that resolves its bands.
/// </remarks>
internal sealed class WaveVectorSearch
{
    // The even grid has no more steps than this. Graphene needs about 15,000 at 1 K.
    private const int MostSteps = 100_000;

    // eV. A sheet with a narrower gap has none.
    private const double LeastGap = 1e-4;

    // eV. A valley's bottom gets a wave vector of its own if it lies this far below the nearest point.
    private const double NotableDepth = 3e-4;

    // A graded grid has the finest step where a band lies within so many kT of its edge.
    private const double ValleyDepth = 5;

    // Its longest step is at most so many of those.
    private const int LongestStride = 8;

    // 1/Å. The longest step of a metal's even grid.
    private const double LongestStepInMetal = 0.05;

    private readonly Slices slices;
    private readonly SheetOptions options;
    private readonly int coarseSteps;

    // The conduction band and the valence band of each different lead.
    private readonly Band[] bands;
    private readonly BandEdges[] edges;

    // For the source and the drain, the Fermi level, if the lead's wave vectors share their electrons.
    private readonly Energy?[] fermiLevels = new Energy?[2];

    // The point of the even grid at which each band of a lead with a gap or a cone ends.
    private readonly int[] bottoms;

    // How far each rises from there over one step, eV.
    private readonly double[] rises;

    public WaveVectorSearch(Slices slices, StretchPlan plan, SheetOptions options, RunControl control)
    {
        this.slices = slices;
        this.options = options;
        Contact[] leads = [.. Enum.GetValues<Contact>().DistinctBy(plan.LeadAt)];
        bands = [.. leads.SelectMany(lead => new Band[] { new(lead, 1), new(lead, -1) })];
        coarseSteps = TransverseGrid.CoarseSteps(plan.LeadAt(Contact.Source).Crystal);
        Steps = coarseSteps;
        SolveEvenGrid(control);

        // A small pocket may show only once the valleys have been looked into.
        FillMetals(plan, control);
        RefineSteps(control);
        FillMetals(plan, control);
        var valleys = Array.ConvertAll(ValleyBands, band => FindValley(band, control));
        bottoms = Array.ConvertAll(valleys, valley => valley.Point);
        rises = Array.ConvertAll(valleys, valley => valley.Rise);
        slices.Solve(valleys.Select(valley => valley.Bottom), control);
        edges = Array.ConvertAll(Enum.GetValues<Contact>(), EdgesSoFar);
    }

    /// <summary>The intervals of the even grid.</summary>
    public int Steps { get; private set; }

    private double ThermalEnergy => Constants.Boltzmann * (options.Temperature?.Kelvins ?? Reservoirs.RoomTemperature);

    /// <summary>The bands that have an edge: those of the leads that are no metals.</summary>
    private Band[] ValleyBands => Array.FindAll(bands, band => !IsMetal(band.Lead));

    /// <summary>Whether a lead has a Fermi surface. Graphene has not, since its bands only touch.</summary>
    public bool IsMetal(Contact side) => fermiLevels[(int)side] is not null;

    /// <summary>The band edges of a whole lead.</summary>
    public BandEdges EdgesAt(Contact side) => edges[(int)side];

    /// <summary>The wave vector at which the source's conduction band (1) or valence band (−1) ends.</summary>
    public double AtEdge(int sign) => AtEdge(new Band(Contact.Source, sign));

    /// <summary>
    /// A grid that has the even grid's step only in the valleys that a range of energies in eV reaches, and ever longer
    /// steps away from them.
    /// </summary>
    public TransverseGrid Graded((double Low, double High) range, RunControl control)
    {
        int stride = Steps / coarseSteps;
        if (!int.IsPow2(stride) || stride > LongestStride || ValleyBands.Length < bands.Length)
        {
            // In a metal or in narrower valleys most points are wanted, and the others are never solved anyway.
            return new(Steps);
        }

        var grid = TransverseGrid.Thinned(Steps, stride);
        bool MayHoldCarriers(int interval, Band band)
        {
            // Between two points a valley dips by up to a quarter of its rise over their distance.
            double steps = grid.Place(interval + 1) - grid.Place(interval);
            double atEnds = Math.Min(Edge(grid.WaveVector(interval), band), Edge(grid.WaveVector(interval + 1), band));
            double lowest = atEnds - (rises[Array.IndexOf(bands, band)] * steps * steps / 4);
            double bottom = Edge(AtEdge(band), band);
            return steps > 1 && bottom < band.Limit(range) && lowest < bottom + (ValleyDepth * ThermalEnergy);
        }

        while (true)
        {
            var intervals = Enumerable.Range(0, grid.Intervals);
            int[] wanted = [.. intervals.Where(i => bands.Any(band => MayHoldCarriers(i, band)))];
            if (wanted.Length == 0)
            {
                return grid;
            }

            slices.Solve(wanted.Select(i => (grid.WaveVector(i) + grid.WaveVector(i + 1)) / 2), control);
            grid = grid.Halved(wanted);
        }
    }

    /// <summary>The points of a grid at which a lead has a band in a range of energies in eV.</summary>
    public SortedList<int, bool> FindBands(TransverseGrid grid, (double Low, double High) range, RunControl control)
    {
        slices.RequireMemory(EstimateOpen(range));

        // Points that were added to the even grid are all wanted, and are solved side by side.
        var added = Enumerable.Range(0, grid.Count).Where(point => !double.IsInteger(grid.Place(point)));
        slices.Solve(added.Select(grid.WaveVector), control);
        bool HasBand(int point) => bands.Any(band => Edge(grid.WaveVector(point), band) < band.Limit(range) + 1e-9);
        var seeds = bottoms.Select(point => grid.Nearest((double)point / Steps));
        return Spread(grid, seeds, points => Array.ConvertAll(points, HasBand), downhill: true, control);
    }

    /// <summary>
    /// Examines the coarse points of a grid and some seeds, and spreads from every point that is open. Returns all
    /// points that it has examined, and whether each is open.
    /// </summary>
    /// <param name="grid">The wave vectors.</param>
    /// <param name="seeds">Further points to start from.</param>
    /// <param name="areOpen">Examines some points, whose leads are solved.</param>
    /// <param name="downhill">Whether it also follows every slope of a band that may lead down to a valley.</param>
    /// <param name="control">Threads, progress and cancellation.</param>
    public SortedList<int, bool> Spread(
        TransverseGrid grid, IEnumerable<int> seeds, Func<int[], bool[]> areOpen, bool downhill, RunControl control)
    {
        SortedList<int, bool> examined = [];
        bool IsDip(int index, Band band)
        {
            double EdgeAt(int other)
            {
                int point = examined.Keys[Math.Clamp(other, 0, examined.Count - 1)];
                return Edge(grid.WaveVector(point), band);
            }

            return EdgeAt(index) <= Math.Min(EdgeAt(index - 1), EdgeAt(index + 1));
        }

        var coarse = Enumerable.Range(0, coarseSteps + 1).Select(point => grid.Nearest((double)point / coarseSteps));
        int[] pending = [.. coarse.Union(seeds)];
        while (pending.Length > 0)
        {
            slices.Solve(pending.Select(grid.WaveVector), control);
            foreach (var (point, isOpen) in pending.Zip(areOpen(pending)))
            {
                examined[point] = isOpen;
            }

            var frontier = examined.Keys.Where(
                (point, index) => examined[point] || (downhill && bands.Any(band => IsDip(index, band))));
            var neighbours = frontier.SelectMany(point => new[] { point - 1, point + 1 });
            pending = [.. neighbours.Where(point => point >= 0 && point < grid.Count).Except(examined.Keys)];
        }

        return examined;
    }

    private double AtEdge(Band band) => slices.WaveVectors.MinBy(k => Edge(k, band));

    private IEnumerable<BandEdges> SolvedEdges(Contact lead) =>
        slices.WaveVectors.Select(k => EdgesOf(slices[k]!, lead));

    private BandEdges EdgesOf(Slice slice, Contact lead) =>
        fermiLevels[(int)lead] is { } level ? slice.EdgesAbout(lead, level) : slice.EdgesAt(lead);

    private void SolveEvenGrid(RunControl control) =>
        slices.Solve(Enumerable.Range(0, Steps + 1).Select(point => (double)point / Steps), control);

    /// <summary>
    /// Gives a Fermi level to each lead whose bands are seen to overlap, and the grid the steps for that.
    /// </summary>
    private void FillMetals(StretchPlan plan, RunControl control)
    {
        foreach (var side in Enum.GetValues<Contact>().Where(side => !IsMetal(side) && BandsOverlap(side)))
        {
            var lead = plan.LeadAt(side);
            double needed = Math.PI / lead.Crystal.CrossSection.Width.Angstroms / LongestStepInMetal;
            Steps *= (int)Math.Ceiling(needed / Steps);
            slices.RequireMemory(Steps + 1);
            SolveEvenGrid(control);
            fermiLevels[(int)side] =
                HamiltonianWrapper.Capability<IKnownOperator>(lead)?.FermiLevel ?? Fill(side, lead);
        }
    }

    /// <summary>The level up to which a metal's bands on the even grid hold its electrons.</summary>
    private Energy Fill(Contact side, ICrystalHamiltonian lead)
    {
        double filled = lead.Electrons / slices[0]!.Leads(side)[0].Form.Channel.ElectronsPerState;
        double[] Energies(double across, double along) => slices[across]!.Energies(side, along);
        return Energy.FromElectronVolts(SheetFermiLevel.Of(Energies, Steps, filled));
    }

    /// <summary>A band's edge at a wave vector, as its carriers see it, eV; infinite where it is not solved.</summary>
    private double Edge(double waveVector, Band band)
    {
        if (slices[waveVector] is not { } slice)
        {
            return double.PositiveInfinity;
        }

        var own = EdgesOf(slice, band.Lead);
        return (band.Sign > 0 ? own.Conduction : -own.Valence).ElectronVolts;
    }

    /// <summary>How far a lead's valence band reaches above its conduction band, eV. It is minus the gap.</summary>
    private double Overlap(Contact lead) =>
        (SolvedEdges(lead).Max(own => own.Valence) - SolvedEdges(lead).Min(own => own.Conduction)).ElectronVolts;

    // The bands of graphene touch at one wave vector.
    private bool BandsOverlap(Contact lead) =>
        SolvedEdges(lead).Count(own => own.Gap == default) > 1 || Overlap(lead) > BandFilling.Touching;

    private BandEdges EdgesSoFar(Contact lead)
    {
        if (fermiLevels[(int)lead] is { } level)
        {
            return new(level, level);
        }

        var valence = SolvedEdges(lead).Max(own => own.Valence);
        var conduction = SolvedEdges(lead).Min(own => own.Conduction);
        var whole = new BandEdges(valence, conduction);
        return whole.Gap.ElectronVolts < LeastGap ? new(whole.MidGap, whole.MidGap) : whole;
    }

    /// <summary>How far a band of a lead may rise from its edge over one step, eV.</summary>
    private double AllowedRise(Contact lead)
    {
        double kT = ThermalEnergy;
        double inValley = Math.PI * Math.PI * kT / Math.Log(2 / options.Tolerance);

        // At the tip of a cone the error falls only as the cube of the step.
        double inCone = 5.5 * kT * Math.Cbrt(options.Tolerance);
        return Overlap(lead) > -2 * kT ? Math.Min(inValley, inCone) : inValley;
    }

    /// <summary>
    /// Adds steps to the even grid until no band rises from its edge by more than is allowed over one.
    /// </summary>
    private void RefineSteps(RunControl control)
    {
        if (ValleyBands.Length == 0)
        {
            return;
        }

        double allowed = ValleyBands.Min(band => AllowedRise(band.Lead));
        double Rise() => ValleyBands.Max(band => FindValley(band, control).Rise);

        // A band rises as a power of the step between 1, in a cone, and 2. Each refinement shows which.
        double power = 2;
        double rise = Rise();
        while (rise > allowed && !ValleyBands.Any(band => BandsOverlap(band.Lead)))
        {
            double needed = Steps * Math.Pow(rise / allowed, 1 / power);
            if (needed > MostSteps)
            {
                throw Guard.Refusal(
                    $"A band of this sheet still rises by {rise:G2} eV over one of {Steps} steps of the transverse " +
                    $"wave vector, and {allowed:G2} eV are allowed. Raise SheetOptions.Temperature or Tolerance.");
            }

            int coarser = Steps;
            Steps = coarseSteps * Multiple(needed / coarseSteps);
            double finerRise = Rise();
            power = Math.Clamp(Math.Log(rise / finerRise, (double)Steps / coarser), 1, 2);
            rise = finerRise;
        }
    }

    /// <summary>The steps into which a coarse one is cut, if it needs at least so many.</summary>
    private int Multiple(double needed)
    {
        // A graded grid gets from the coarse steps to the fine ones by halving.
        int least = (int)Math.Ceiling(needed);
        bool isHalved = options.IsForGrading && least <= LongestStride;
        return isHalved ? (int)BitOperations.RoundUpToPowerOf2((uint)least) : least;
    }

    /// <summary>Walks to the lowest point of a band on the even grid.</summary>
    private Valley FindValley(Band band, RunControl control)
    {
        double EdgeAt(int point) => Edge((double)point / Steps, band);
        int lowest;
        do
        {
            lowest = Enumerable.Range(0, Steps + 1).MinBy(EdgeAt);
        }
        while (slices.Solve([(lowest - 1.0) / Steps, (lowest + 1.0) / Steps], control));

        // The parabola through the three points has its vertex an offset away, and rise × offset² lower.
        double before = EdgeAt(lowest - 1);
        double after = EdgeAt(lowest + 1);
        double rise = ((before + after) / 2) - EdgeAt(lowest);
        double offset = (before - after) / (4 * rise);
        double depth = rise * offset * offset;
        double bottom = lowest + (depth > NotableDepth ? offset : 0);
        return new(lowest, rise, bottom / Steps);
    }

    /// <summary>About how many points of the even grid have a band in a range of energies in eV.</summary>
    private double EstimateOpen((double Low, double High) range)
    {
        // The band edges are taken as straight between the wave vectors that are solved.
        double OpenShare(double left, double right, Band band)
        {
            double first = Edge(left, band);
            double second = Edge(right, band);
            return Math.Clamp((band.Limit(range) - Math.Min(first, second)) / (Math.Abs(first - second) + 1e-12), 0, 1);
        }

        double OpenWidth(double left, double right) => (right - left) * bands.Max(band => OpenShare(left, right, band));
        double[] known = [.. slices.WaveVectors.Order()];
        return Steps * known.Zip(known[1..], OpenWidth).Sum();
    }

    /// <summary>The conduction band of a lead for a sign of 1, and its valence band for −1.</summary>
    private readonly record struct Band(Contact Lead, int Sign)
    {
        /// <summary>The end of a range of energies that its carriers see as the highest.</summary>
        public double Limit((double Low, double High) range) => Sign > 0 ? range.High : -range.Low;
    }

    /// <summary>A band's lowest point, its rise over one step in eV, and the wave vector of its true bottom.</summary>
    private readonly record struct Valley(int Point, double Rise, double Bottom);
}
