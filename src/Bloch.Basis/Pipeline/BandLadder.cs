namespace Bloch;

/// <summary>
/// The unreduced bases of a stretch at one wave vector across it, with ever more empty bands: each step doubles them.
/// A step is made when a window first needs it. One thread uses it at a time.
/// </summary>
internal sealed class BandLadder
{
    // The empty bands are doubled no more often than this.
    private const int MostSteps = 4;

    private readonly StretchPlan plan;
    private readonly BlochBasisOptions options;
    private readonly WaveSource source;
    private readonly BandLadder[] neighbours;
    private readonly FullBasis[] firstLeads;
    private readonly List<FullStretch> steps = [];

    /// <summary>Solves the leads of the first step. Supercells wait until a window needs them.</summary>
    /// <param name="plan">The stretch.</param>
    /// <param name="options">Which waves to take.</param>
    /// <param name="source">Where they come from.</param>
    /// <param name="neighbours">The ladders at nearby wave vectors, whose waves its own start from.</param>
    /// <param name="control">Threads, progress and cancellation.</param>
    public BandLadder(
        StretchPlan plan, BlochBasisOptions options, WaveSource source, BandLadder[] neighbours, RunControl control)
    {
        this.neighbours = neighbours;
        this.plan = plan;
        this.options = options;
        this.source = source;
        firstLeads = SolveLeads(step: 0, control);
    }

    /// <summary>A lead with the fewest bands.</summary>
    public FullBasis Lead(Contact side) => firstLeads[(int)side];

    /// <summary>The first basis that holds an energy.</summary>
    /// <param name="highest">That energy, from mid-gap.</param>
    /// <param name="midGap">From the vacuum level.</param>
    /// <param name="control">Threads, progress and cancellation.</param>
    public FullStretch Reaching(Energy highest, Energy midGap, RunControl control)
    {
        for (int step = 0; ; step++)
        {
            if (step == steps.Count)
            {
                var leads = step == 0 ? firstLeads : SolveLeads(step, control);
                steps.Add(new(plan, leads, options, source, step, control));
            }

            var reached = Energy.FromElectronVolts(steps[step].Top - midGap.ElectronVolts);
            if (highest <= reached)
            {
                return steps[step];
            }

            // Box states thicken with energy, so no step gains more than twice what its empty bands spanned before.
            var hope = Math.Pow(2, MostSteps - step) * reached;
            if (options.Bands is not null || highest > hope)
            {
                throw Guard.Refusal(
                    $"The window reaches {highest} above mid-gap, but the bands cover only {reached}. Raise " +
                    $"BlochBasisOptions.Bands, or lower the bias or the temperature.");
            }
        }
    }

    private FullBasis[] SolveLeads(int step, RunControl control)
    {
        SupercellNodes.RequireMemory(plan, options, step + options.Doublings);
        FullBasis Solve(Contact side)
        {
            // A later step has more bands than any neighbour can give it.
            BlochWaves[] near = step > 0 ? [] : [.. neighbours.SelectMany(ladder => ladder.Lead(side).States)];
            var lead = PlaneWaveHamiltonian.Solving(plan.LeadAt(side), options.WaveTolerance, near);
            return new(source(lead, options.WaveVectors), options, step, plan.HasRegions, control);
        }

        var first = Solve(Contact.Source);
        return [first, plan.LeadAt(Contact.Drain) == plan.LeadAt(Contact.Source) ? first : Solve(Contact.Drain)];
    }
}
