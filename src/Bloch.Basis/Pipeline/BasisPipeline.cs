namespace Bloch;

/// <summary>
/// Makes the chains of any device from plane waves: it solves the wave vectors across that a window needs, reduces the
/// leads and condenses the regions at each, and lists the chains. A wire is a stretch without regions, at one such wave
/// vector. Thread-safe.
/// </summary>
internal sealed class BasisPipeline : IDeviceSource
{
    // eV. If a region fails its checks, the window grows by this at each end.
    private const double Widening = 0.7;

    private readonly StretchPlan plan;
    private readonly BlochBasisOptions options;
    private readonly Slices slices;

    // Only a whole sheet has more than one wave vector to look for.
    private readonly WaveVectorSearch? search;
    private readonly Dictionary<(double WaveVector, EnergyWindow, Accuracy), CondensedStretch[]> condensed = [];
    private readonly Dictionary<(EnergyWindow Window, Accuracy Accuracy), DeviceModel> models = [];
    private readonly Lock gate = new();

    /// <summary>Finds the band edges of the leads.</summary>
    /// <param name="plan">The device.</param>
    /// <param name="options">Those of the basis.</param>
    /// <param name="source">Where the waves come from, if not from the plan's Hamiltonians alone.</param>
    /// <param name="control">Threads, progress and cancellation.</param>
    public BasisPipeline(StretchPlan plan, BlochBasisOptions options, WaveSource? source, RunControl control)
    {
        ICrystalHamiltonian Waves(ICrystalHamiltonian hamiltonian, IReadOnlyList<double> waveVectors)
        {
            var saved = options.Storage?.Store.Around(hamiltonian) ?? hamiltonian;
            return source?.Invoke(saved, waveVectors) ?? saved;
        }

        this.plan = plan;
        this.options = options;
        slices = new(plan, options, Waves);
        if (slices.AreOfSheet)
        {
            search = new(slices, plan, options.Sheet, control);
            return;
        }

        slices.Solve([0], control);

        // A wire's supercells are solved with its leads, so that the long work is done when the basis is computed.
        var ladders = slices[0]!.Ladders;
        Slices.Each(
            ladders.Length, control, i => ladders[i].Reaching(default, EdgesAt(Contact.Source).MidGap, control));
    }

    /// <summary>The intervals of a sheet's even grid of wave vectors.</summary>
    public int Steps => search!.Steps;

    /// <summary>The pipeline for so many periods of a perfect crystal.</summary>
    public static BasisPipeline Of(
        ICrystalHamiltonian crystal, int cells, BlochBasisOptions options, RunControl control,
        WaveSource? source = null)
    {
        if (crystal.Crystal is null || crystal.Electrons is not (>= 0 and < 1e8))
        {
            throw Guard.Bad("hamiltonian",
                $"{HamiltonianWrapper.NameOf(crystal)} gives {crystal.Electrons} electrons in a cell, or no crystal. " +
                $"Give the crystal and the electrons that its bands hold.");
        }

        return new(StretchPlan.Perfect(crystal, cells), options, source, control);
    }

    public BandEdges EdgesAt(Contact side) => search?.EdgesAt(side) ?? slices[0]!.EdgesAt(side);

    /// <summary>The slice in which the source's conduction band (1) or its valence band (−1) ends.</summary>
    public Slice AtEdge(int sign) => slices[search?.AtEdge(sign) ?? 0]!;

    /// <summary>Whether a lead is a sheet with a Fermi surface.</summary>
    public bool IsMetallicSheet(Contact side) => search?.IsMetal(side) == true;

    /// <summary>The model for a window, which is widened to the band edges that must be in it.</summary>
    public DeviceModel Cover(EnergyWindow window, Accuracy accuracy, RunControl control)
    {
        window = WithEdges(window);

        // A region joins the true functions of its leads, which a coarse lead has not.
        bool hasCoarseForm = options.Reduce && !plan.HasRegions;
        accuracy = accuracy with
        {
            CoarseFor = hasCoarseForm ? accuracy.CoarseFor : null,
            GradedChannels = accuracy.GradedChannels && search is not null,
        };
        using (Numerics.Scheduler.Enter(gate))
        {
            if (models.TryGetValue((window, accuracy), out var known))
            {
                return known;
            }

            // A model with refined wave vectors suits one result only, so it is not kept.
            var model = CondenseWellEnough(window, accuracy, control);
            if (accuracy.Channels is null)
            {
                models[(window, accuracy)] = model;
            }

            return model;
        }
    }

    private EnergyWindow WithEdges(EnergyWindow window)
    {
        if (window == default)
        {
            throw Guard.Bad(nameof(window), $"The window is empty. Give its two ends, from mid-gap.");
        }

        List<Energy> held = [window.Lowest, window.Highest];
        foreach (var edges in Enum.GetValues<Contact>().Select(EdgesAt))
        {
            var midGap = edges.MidGap - EdgesAt(Contact.Source).MidGap;
            held.Add(midGap + (edges.Gap / 2));
            if (options.KeepValenceEdge || plan.HasRegions)
            {
                held.Add(midGap - (edges.Gap / 2));
            }
        }

        return new(held.Min(), held.Max());
    }

    // A defect's tails may hold a band that lies just outside the window, and so is not in the leads' reduced bases.
    private DeviceModel CondenseWellEnough(EnergyWindow window, Accuracy accuracy, RunControl control)
    {
        var grid = search is null ? null : GridFor(search, window, accuracy, control);
        DeviceModel Join(EnergyWindow range, SortedList<int, CondensedStretch[]> parts)
        {
            var joiner = new ModelJoiner(plan, options, parts)
            {
                Grid = grid,
                Slices = slices,
                Edges = EdgesOf(parts.Values[0][0].Full),
                IsMetal = IsMetallicSheet,
                Window = range,
                Accuracy = accuracy,
                Refine = (other, run) => Cover(window, other, run),
            };
            return joiner.Join(control);
        }

        var parts = Condense(grid, window, window.Highest, accuracy, control);
        var model = Join(window, parts);
        if (model.Warnings.All(warning => warning.Kind != WarningKind.InexactRegion))
        {
            return model;
        }

        var more = Energy.FromElectronVolts(Widening);
        double reached = parts.Values.SelectMany(bySpin => bySpin).Min(part => part.Full.Top);
        var top = Energy.FromElectronVolts(reached) - EdgesAt(Contact.Source).MidGap;
        var highest = top < window.Highest + more ? top : window.Highest + more;
        var wider = new EnergyWindow(window.Lowest - more, highest);
        return Join(wider, Condense(grid, wider, window.Highest, accuracy, control));
    }

    private TransverseGrid GridFor(WaveVectorSearch sheet, EnergyWindow window, Accuracy accuracy, RunControl control)
    {
        var refined = (TransverseGrid?)accuracy.Channels;
        if (!accuracy.GradedChannels || plan.HasRegions)
        {
            return refined?.WithAllSteps() ?? new(sheet.Steps);
        }

        return refined ?? sheet.Graded(InElectronVolts(window, EdgesAt(Contact.Source)), control);
    }

    /// <summary>
    /// The band edges of the whole leads. If one basis holds all states they are its own, which more bands move a
    /// little.
    /// </summary>
    private BandEdges[] EdgesOf(FullStretch basis)
    {
        bool holdsAll = search is null && slices.Channels == 1;
        BandEdges OfLead(Contact side) => holdsAll ? basis.Leads[(int)side].Basis.Edges : EdgesAt(side);
        return [OfLead(Contact.Source), OfLead(Contact.Drain)];
    }

    /// <summary>The band edges of the leads in one channel, which may share its electrons with the others.</summary>
    private BandEdges[] EdgesInChannel(FullStretch basis)
    {
        BandEdges OfLead(Contact side)
        {
            var lead = basis.Leads[(int)side].Basis;
            return slices.Channels > 1 || IsMetallicSheet(side) ? lead.EdgesAbout(EdgesAt(side).MidGap) : lead.Edges;
        }

        return [OfLead(Contact.Source), OfLead(Contact.Drain)];
    }

    /// <summary>The parts of a window by the points of a grid, from the first bases that reach an energy.</summary>
    /// <remarks>Without a grid there is only the point 0.</remarks>
    private SortedList<int, CondensedStretch[]> Condense(
        TransverseGrid? grid, EnergyWindow window, Energy reach, Accuracy accuracy, RunControl control)
    {
        SortedList<int, CondensedStretch[]> parts = [];
        bool[] CondenseAt(int[] points)
        {
            double[] waveVectors = Array.ConvertAll(points, point => Slices.Folded(grid?.WaveVector(point) ?? 0));
            var ofOneChannel = accuracy with { Channels = null, GradedChannels = false };
            var own = CondenseEach(waveVectors, window, reach, ofOneChannel, control);
            foreach (var (point, part) in points.Zip(own))
            {
                parts[point] = part;
            }

            return Array.ConvertAll(own, bySpin => bySpin.Any(part => part.IsOpen));
        }

        if (search is null)
        {
            CondenseAt([0]);
            return parts;
        }

        var inLeads = search.FindBands(grid!, InElectronVolts(window, EdgesAt(Contact.Source)), control);
        int[] open = [.. inLeads.Keys.Where(point => inLeads[point])];
        if (plan.HasRegions)
        {
            // A line defect may have a band where the leads have none.
            search.Spread(grid!, open, CondenseAt, downhill: false, control);
        }
        else
        {
            CondenseAt(open);
        }

        if (!parts.Values.SelectMany(bySpin => bySpin).Any(part => part.IsOpen))
        {
            throw Guard.Bad(nameof(window), $"No wave vector has a band in the window. Widen it.");
        }

        return parts;
    }

    /// <summary>For each wave vector, the part of each spin channel.</summary>
    private CondensedStretch[][] CondenseEach(
        double[] waveVectors, EnergyWindow window, Energy reach, Accuracy accuracy, RunControl control)
    {
        // Without the reduction, the accuracy changes nothing.
        accuracy = options.Reduce ? accuracy : Accuracy.Default;
        double[] fresh = [.. waveVectors.Where(k => !condensed.ContainsKey((k, window, accuracy)))];
        var carriers = accuracy.CoarseFor is { } held ? CarrierRange.Of(held, window, EdgesAt(Contact.Source)) : null;
        var ofFine = accuracy with { CoarseFor = null };
        var fine = carriers is null ? [] : CondenseEach(fresh, window, reach, ofFine, control);
        if (fresh.Length > 0 && options.Reduce)
        {
            control.Report(Stage.Reduction,
                $"Shrinking the basis to what is needed for energies from {window.Lowest} to {window.Highest}");
        }

        CondensedStretch Condense(int item)
        {
            var (index, spin) = Math.DivRem(item, slices.Channels);
            if (carriers is not null)
            {
                return new(fine[index][spin], carriers, control.Local);
            }

            var full = slices[fresh[index]]!.Ladders[spin].Reaching(reach, EdgesAt(Contact.Source).MidGap, control);
            var range = InElectronVolts(window, EdgesOf(full)[0]);
            bool keepsAll = !options.Reduce && search is null;
            return new(full, EdgesInChannel(full), range, options.Reduce ? accuracy : null, keepsAll, control);
        }

        var parts = Slices.Each(fresh.Length * slices.Channels, control, Condense);
        foreach (var (waveVector, part) in fresh.Zip(parts.Chunk(slices.Channels)))
        {
            condensed[(waveVector, window, accuracy)] = part;
        }

        return Array.ConvertAll(waveVectors, k => condensed[(k, window, accuracy)]);
    }

    /// <summary>The ends of a window about some edges' mid-gap, in eV from the vacuum level.</summary>
    private static (double Low, double High) InElectronVolts(EnergyWindow window, BandEdges edges) =>
        ((edges.MidGap + window.Lowest).ElectronVolts, (edges.MidGap + window.Highest).ElectronVolts);
}
