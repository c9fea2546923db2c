using System.Collections.Concurrent;

namespace Bloch;

/// <summary>
/// The Bloch basis of a stretch with defects or junctions: its leads' own, joined by wide nodes whose waves are those
/// of supercells. A sheet has one at each transverse wave vector where a lead has a band in the window, or a region has
/// a level. Thread-safe.
/// </summary>
public sealed partial class StretchBasis : IDeviceSource
{
    // eV. If a region fails its checks, the window grows by this at each end.
    private const double Widening = 0.7;

    private readonly StretchPlan plan;
    private readonly BlochBasisOptions options;
    private readonly WaveSource source;

    // The perfect sheets of the leads, and the steps of their even grid of wave vectors. A wire has neither.
    private readonly SheetBasis[] sheets;
    private readonly int steps;

    // By the transverse wave vector, which in a wire is 0.
    private readonly ConcurrentDictionary<double, BandLadder<FullStretch>> ladders = [];
    private readonly Dictionary<(double WaveVector, EnergyWindow Window, ReductionTrials Trials), CondensedStretch>
        condensed = [];

    private readonly CoverCache<DeviceModel> covers = new();

    internal StretchBasis(StretchPlan plan, BlochBasisOptions options, WaveSource source, RunControl control)
    {
        (this.plan, this.options, this.source) = (plan, options, source);
        sheets = [.. Enum.GetValues<Contact>().Where(_ => plan.Stretch.Source.IsSheet).Select(plan.LeadAt).Distinct()
            .Select(lead => new SheetBasis((PlaneWaveHamiltonian)lead, options, source, control))];
        steps = sheets.Select(sheet => sheet.Steps).DefaultIfEmpty().Max();
        (SourceEdges, DrainEdges) = EdgesOf(steps > 0 ? null : Ladder(0, control).First);
    }

    /// <summary>The band edges of the source wire, from the vacuum level.</summary>
    public BandEdges SourceEdges { get; }

    /// <summary>Those of the drain wire.</summary>
    public BandEdges DrainEdges { get; }

    /// <summary>Solves the leads and each different supercell, and integrates the matrices of the cells.</summary>
    /// <param name="hamiltonian">The stretch.</param>
    /// <param name="options">Those of the leads. They must keep the residual and the wave vector 0.</param>
    /// <param name="control">Threads, progress and cancellation.</param>
    public static StretchBasis Compute(
        StretchHamiltonian hamiltonian, BlochBasisOptions? options = null, RunControl? control = null)
    {
        ArgumentNullException.ThrowIfNull(hamiltonian);
        return new(hamiltonian.Plan, Checked(options), (waves, _) => waves, control ?? RunControl.Default);
    }

    /// <summary>
    /// A basis that is accurate in a window about the source's mid-gap, which is widened to hold the band edges of both
    /// leads. Each region is checked against its full basis. The result is kept.
    /// </summary>
    public DeviceModel Cover(EnergyWindow window, RunControl? control = null)
    {
        control ??= RunControl.Default;
        if (window == default)
        {
            throw Guard.Bad(nameof(window), $"The window is empty. Give its two ends, from mid-gap.");
        }

        Energy[] held = [window.Lowest, window.Highest, .. ((BandEdges[])[SourceEdges, DrainEdges])
            .SelectMany(edges => (Energy[])[edges.Valence, edges.Conduction])
            .Select(edge => edge - SourceEdges.MidGap)];
        return Meeting(new(held.Min(), held.Max()), Accuracy.None, control);
    }

    double IDeviceSource.VacuumStep => ((PlaneWaveHamiltonian)plan.LeadAt(Contact.Source)).VacuumStep;

    BandEdges IDeviceSource.EdgesAt(Contact side) => side == Contact.Source ? SourceEdges : DrainEdges;

    internal static BlochBasisOptions Checked(BlochBasisOptions? options) =>
        (options ?? new()) is { Residual: true, WaveVectors: [0, ..], Scissor.ElectronVolts: 0 } settings ? settings
        : throw Guard.Bad(nameof(options),
            $"Defects and junctions need the residual and the wave vector 0, and take no scissor shift, which " +
            $"leaves a defect's levels undefined. Take the defaults.");

    private (BandEdges Source, BandEdges Drain) EdgesOf(FullStretch? wire) =>
        steps > 0 ? (sheets[0].Edges, sheets[^1].Edges) : (wire!.Leads[0].Basis.Edges, wire.Leads[1].Basis.Edges);

    private BandLadder<FullStretch> Ladder(double waveVector, RunControl control) => ladders.GetOrAdd(waveVector, _ =>
    {
        var own = steps > 0 ? plan.AtTransverse(waveVector) : plan;
        return new(options, new(own, options, source, 0, control), (step, run) => new(own, options, source, step, run),
            stretch => Energy.FromElectronVolts(stretch.Top) - SourceEdges.MidGap);
    });

    private DeviceModel Meeting(EnergyWindow window, Accuracy demands, RunControl control) =>
        covers.GetOrMake(window, demands, () => CondenseWellEnough(window, demands, control));

    // A defect's tails may hold a band that lies just outside the window, and so is not in the leads' reduced bases.
    private DeviceModel CondenseWellEnough(EnergyWindow window, Accuracy demands, RunControl control)
    {
        var grid = steps > 0 ? demands.Grid ?? new(steps) : null;
        DeviceModel Refine(Accuracy other, RunControl run) => Meeting(window, other, run);
        var parts = Condense(grid, window, window.Highest, demands.Trials, control);
        var basis = Join(grid, parts, window, demands, Refine, control);
        if (basis.Warnings.All(warning => warning.Kind != WarningKind.InexactRegion))
        {
            return basis;
        }

        Energy more = Energy.FromElectronVolts(Widening);
        Energy top = Energy.FromElectronVolts(parts.Values.Min(part => part.Full.Top)) - SourceEdges.MidGap;
        EnergyWindow wider = new(window.Lowest - more, top < window.Highest + more ? top : window.Highest + more);
        parts = Condense(grid, wider, window.Highest, demands.Trials, control);
        return Join(grid, parts, wider, demands, Refine, control);
    }

    /// <summary>The parts for a window, from the first bases that reach an energy, by the points of a grid.</summary>
    /// <remarks>A wire has no grid, and only the point 0.</remarks>
    private SortedList<int, CondensedStretch> Condense(
        TransverseGrid? grid, EnergyWindow window, Energy reach, ReductionTrials trials, RunControl control)
    {
        control.Report(Stage.Reduction,
            $"Shrinking the basis to what is needed for energies from {window.Lowest} to {window.Highest}");
        SortedList<int, CondensedStretch> parts = [];

        // A line defect may have a band where the leads have none. The search spreads from every point that is open.
        int[] pending = [.. sheets.SelectMany(sheet => sheet.Seeds(window, SourceEdges.MidGap, control))
            .Select(waveVector => grid!.Nearest(waveVector)).Append(0).Distinct()];
        while (pending.Length > 0)
        {
            var keys = Array.ConvertAll(pending, point => (K: grid?.WaveVector(point) ?? 0, window, trials));
            var fresh = Array.FindAll(keys, key => !condensed.ContainsKey(key));
            var solved = SheetBasis.Each(fresh.Length, control, (i, inner) =>
            {
                var full = Ladder(fresh[i].K, inner).Reaching(reach, inner);
                Energy middle = EdgesOf(full).Source.MidGap;
                return new CondensedStretch(full, (middle + window.Lowest).ElectronVolts,
                    (middle + window.Highest).ElectronVolts, options.Reduce ? trials : null, inner);
            });
            foreach (var (key, part) in fresh.Zip(solved))
            {
                condensed[key] = part;
            }

            foreach (var (point, key) in pending.Zip(keys))
            {
                parts[point] = condensed[key];
            }

            pending = [.. parts.Where(part => part.Value.IsOpen).SelectMany(part => (int[])[part.Key - 1, part.Key + 1])
                .Where(point => point >= 0 && point < grid?.Count).Except(parts.Keys)];
        }

        return parts;
    }
}
