using System.Numerics;
using Bloch.Numerics;

namespace Bloch;

/// <summary>
/// Adaptive integration of a vector that depends on the injected states. Panels start at the contacts' band edges; they
/// are halved where the error is large, and re-mapped around each resonance.
/// </summary>
/// <param name="device">The system.</param>
/// <param name="solver">Its states.</param>
/// <param name="length">The length of the vector.</param>
/// <param name="integrand">The vector, before the weight.</param>
/// <param name="weight">The Fermi factor of an energy.</param>
internal sealed class RealAxisIntegral(
    DeviceHamiltonian device, OpenChainSolver solver, int length,
    Func<Chain, ScatteringStates, double[]> integrand, Func<double, double> weight)
{
    private const int MostEnergies = 300_000, Order = KronrodRule.Order;

    // Around a resonance the integrand is 1/cosh w, which one panel integrates over this range of w.
    private const double LongestPiece = 5;

    // eV. Band edges nearer to each other than this are one cut.
    private const double SameEdge = 3e-7;

    // About how much the phase k × cells may change over a first panel. In a long device the states oscillate in only a
    // part of its cells, and most wide panels pass.
    private readonly double radians = device.Cells > 120 ? 20 : 10;
    private List<SolvedPanel> leaves = [];
    private int evaluations;

    /// <summary>The error that a panel may have, given the largest element of the whole integral.</summary>
    public required Func<double, double> Tolerance { get; init; }

    /// <summary>True for charge: the states are kept. False for current: energies must be open at both ends.</summary>
    public required bool IsCharge { get; init; }

    public double[] Total => [.. Enumerable.Range(0, length).Select(i => leaves.Sum(leaf => leaf.Integral[i]))];

    /// <summary>Each chain's part of the first element.</summary>
    public double[] ByChain
    {
        get
        {
            double[] parts = new double[device.Chains.Count];
            foreach (var leaf in leaves)
            {
                parts[leaf.Panel.Chain] += leaf.Integral[0];
            }

            return parts;
        }
    }

    /// <summary>This process's points of the final rule. The weights are those of dE alone.</summary>
    public IEnumerable<(int Chain, ScatteringStates States, double[] Vector, double Weight)> Samples =>
        from leaf in leaves
        from i in Enumerable.Range(0, Order)
        where leaf.Points[i].States is not null
        select (leaf.Panel.Chain, leaf.Points[i].States!, leaf.Points[i].Vector, leaf.Weight(i));

    /// <summary>Adds the energies in a range at which a contact injects.</summary>
    public void Add(Contact side, double lowest, double highest, Reservoirs reservoirs, RunControl control)
    {
        int[] chains = [.. Enumerable.Range(0, device.Chains.Count).Where(s => device.Chains[s].Channel.Weight > 0)];
        var first = new EnergyPanel[chains.Length][];
        double[][] edges = new double[2 * first.Length][];

        // Even a flat band holds no more than its weight, so a light chain's charge needs less of the Fermi tails.
        double[] spare = Array.ConvertAll(chains, s => !IsCharge ? 0 : reservoirs.ThermalEnergy * Math.Clamp(
            Reservoirs.Tail - Math.Log(device.Chains[s].Channel.WeightPerSpin / Tolerance(0)), 0, Reservoirs.Tail));
        control.For(edges.Length, i => edges[i] = [.. LeadBands.Of(device.Chains[chains[i / 2]].Lead((Contact)(i % 2)))
            .Edges(lowest + spare[i / 2], highest - spare[i / 2])]);
        control.For(first.Length, i => first[i] = FirstPanels(chains[i], side, lowest + spare[i], highest - spare[i],
            [.. edges[2 * i], .. edges[(2 * i) + 1]], reservoirs));
        EnergyPanel[] pending = [.. first.SelectMany(panels => panels)];
        while (pending.Length > 0)
        {
            leaves.AddRange(Evaluate(pending, control));
            double tolerance = Tolerance(Total.Max(Math.Abs));
            var refined = new EnergyPanel[leaves.Count][];
            control.For(leaves.Count, i => refined[i] = Refine(leaves[i], tolerance));
            leaves = [.. leaves.Where((_, i) => refined[i].Length == 0)];
            pending = [.. refined.SelectMany(panels => panels)];
            if (evaluations > MostEnergies)
            {
                throw Guard.Refusal(
                    $"The energy integral from {lowest:G4} to {highest:G4} eV has not converged after {evaluations} "
                        + $"energies. The states vary too fast with energy: shorten the device, or check the "
                        + $"contacts' self-energy.");
            }
        }
    }

    /// <summary>
    /// One edge for each group that is as good as degenerate. The substitution at it serves them all, since a panel's
    /// first point lies farther out than they do, and a sliver between two would cost as much as any other panel.
    /// </summary>
    private static IEnumerable<double> Merged(double[] edges)
    {
        List<double> group = [];
        foreach (double edge in edges.Order())
        {
            if (group.Count > 0 && edge - group[0] > SameEdge)
            {
                yield return group.Average();
                group.Clear();
            }

            group.Add(edge);
        }

        if (group.Count > 0)
        {
            yield return group.Average();
        }
    }

    private EnergyPanel[] FirstPanels(
        int s, Contact side, double lowest, double highest, double[] edges, Reservoirs reservoirs)
    {
        var near = LeadBands.Of(device.Chains[s].Lead(side));
        bool Counts(double energy) => solver.IsOpen(device.Chains[s], side, energy)
            && (IsCharge || solver.IsOpen(device.Chains[s], OpenChainSolver.Other(side), energy));

        // A Fermi step that is narrow beside the range gets panels of its own.
        double tail = Reservoirs.Tail * reservoirs.ThermalEnergy;
        var steps =
            from level in (double[])[reservoirs.Source.ElectronVolts, reservoirs.Drain.ElectronVolts]
            from cut in (double[])[level - tail, level, level + tail]
            where highest - lowest > 5 * tail && cut > lowest && cut < highest
            select cut;
        (double Energy, bool Edge)[] cuts =
        [
            .. Merged(edges).Select(e => (e, true)).Concat(steps.Append(lowest).Append(highest).Select(e => (e, false)))
            .Order(),
        ];

        // Standing waves make the charge oscillate with energy. Cutting for that at once saves the panels that would
        // fail.
        return
        [
            .. from pair in cuts.Zip(cuts.Skip(1))
               let middle = (pair.First.Energy + pair.Second.Energy) / 2
               where pair.Second.Energy - pair.First.Energy > 1e-13 && Counts(middle)
               let phase = IsCharge ? device.Cells * near.PhaseSpan(pair.First.Energy, pair.Second.Energy) : 0
               from piece in EnergyPanel.Between(s, side, pair.First, pair.Second)
                   .Split(1 + (int)(phase / radians))
               select piece,
        ];
    }

    private IEnumerable<SolvedPanel> Evaluate(EnergyPanel[] panels, RunControl control)
    {
        int width = length + SolvedPanel.Extras;
        double[] table = new double[panels.Length * Order * width];
        var points = new (ScatteringStates? States, double[] Vector)[panels.Length * Order];
        int[][] batches = [.. Enumerable.Range(0, points.Length)
            .GroupBy(i => (panels[i / Order].Chain, panels[i / Order].From)).SelectMany(g => g.Chunk(solver.BatchSize(device.Chains[g.Key.Chain])))];
        control.ForOwn(batches.Length, batch =>
        {
            var first = panels[batches[batch][0] / Order];
            var mapped = Array.ConvertAll(batches[batch], i => panels[i / Order].Map(KronrodRule.Points[i % Order]));
            var solved = solver.Inject(device.Chains[first.Chain], first.From, [.. mapped.Select(m => m.Energy)],
                StateUse.InIntegral with { Densities = IsCharge });
            foreach (var (i, (energy, slope), states) in batches[batch].Zip(mapped, solved))
            {
                points[i] = (IsCharge ? states : null, integrand(device.Chains[first.Chain], states));
                var row = table.AsSpan(i * width, width);
                Blas.Axpy(slope * weight(energy), points[i].Vector, row[..length]);
                (row[^3], row[^2], row[^1]) =
                    (states.LogDeterminant.Real, states.LogDeterminant.Imaginary, states.Channels);
            }
        });
        control.Sum(table);
        evaluations += points.Length;
        return panels.Select((panel, p) =>
            new SolvedPanel(
                panel, points[(p * Order)..((p + 1) * Order)], table.AsSpan(p * Order * width, Order * width)));
    }

    private EnergyPanel[] Refine(SolvedPanel leaf, double tolerance)
    {
        var panel = leaf.Panel;
        if (panel.Width < 1e-12)
        {
            return [];
        }

        while (leaf.Suspects.TryDequeue(out var gap))
        {
            // A level holds about one electron, and passes at most one channel over the gap between two points.
            double from = panel.Map(gap.A.U).Energy, to = panel.Map(gap.B.U).Energy;
            double most = Math.Max(Math.Abs(weight(from)), Math.Abs(weight(to))) * (IsCharge ? 1 : to - from)
                * device.Chains[panel.Chain].Channel.WeightPerSpin;
            if (most > tolerance && Resonances.Locate(panel, gap.A, gap.B, Probe) is var (centre, width)
                && width < (gap.B.U - gap.A.U) / 2)
            {
                return [.. panel.AroundResonance(centre, width, LongestPiece)];
            }
        }

        return leaf.Error > tolerance ? panel.Split(2) : [];

        Complex Probe(double energy)
        {
            Interlocked.Increment(ref evaluations);
            return solver.Inject(device.Chains[panel.Chain], panel.From, [energy], StateUse.InIntegral)[0].LogDeterminant;
        }
    }
}
