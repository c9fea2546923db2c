using System.Numerics;
using Bloch.Numerics;

namespace Bloch;

/// <summary>
/// Adaptive integration of a vector that depends on the injected states. Panels start at the contacts' band edges; they
/// are halved where the error is large, and re-mapped around each resonance.
/// </summary>
/// <param name="device">The system.</param>
/// <param name="solver">Solves for its states.</param>
/// <param name="length">The length of the vector.</param>
/// <param name="integrand">The vector, before the Fermi factor.</param>
/// <param name="fermiFactor">The Fermi factor of an energy.</param>
internal sealed class RealAxisIntegral(
    DeviceHamiltonian device, OpenChainSolver solver, int length,
    Func<Chain, ScatteringStates, double[]> integrand, Func<double, double> fermiFactor)
{
    // An integral that needs more energies than this is refused.
    private const int MostEnergies = 300_000;

    // Around a resonance the integrand is 1/cosh w, which one panel integrates over this range of w.
    private const double LongestResonancePiece = 5;

    // eV. A narrower panel is not refined.
    private const double NarrowestPanel = 1e-12;

    // The states are solved this many times more precisely than the integral needs.
    private const double PrecisionMargin = 1e3;

    // They are never less precise than this, which nearly all reach at the first attempt.
    private const double LeastPrecision = 1e-8;

    // An error in Σ moves a level. Where the points crowd, they get this precision for each eV between them.
    private const double PrecisionPerSpacing = 1e-5;

    // The solved panels that have not been replaced by finer ones.
    private List<SolvedPanel> leaves = [];
    private int energiesSolved;

    /// <summary>The error that a panel may have, given the largest element of the whole integral.</summary>
    public required Func<double, double> Tolerance { get; init; }

    /// <summary>About the share of the integral, or the electrons in a cell, that this tolerance stands for.</summary>
    public required double RelativeTolerance { get; init; }

    /// <summary>The rule at whose points every panel is solved.</summary>
    public required KronrodRule Rule { get; init; }

    /// <summary>True for charge: the states are kept. False for current: energies must be open at both ends.</summary>
    public required bool IsCharge { get; init; }

    /// <summary>The integral over all ranges that have been added.</summary>
    public double[] Total
    {
        get
        {
            double[] total = new double[length];
            foreach (var leaf in leaves)
            {
                for (int i = 0; i < total.Length; i++)
                {
                    total[i] += leaf.Integral[i];
                }
            }

            return total;
        }
    }

    /// <summary>Each chain's part of the integral.</summary>
    public double[][] ByChain
    {
        get
        {
            double[][] parts = [.. device.Chains.Select(_ => new double[length])];
            foreach (var leaf in leaves)
            {
                Blas.Axpy(1, leaf.Integral, parts[leaf.Panel.Chain]);
            }

            return parts;
        }
    }

    /// <summary>This process's points of the final rule for a charge. The weights are those of dE alone.</summary>
    /// <param name="occupation">The filling with which the states at an energy count.</param>
    public IEnumerable<WeightedStates> Samples(Func<double, Occupation> occupation)
    {
        foreach (var leaf in leaves)
        {
            for (int point = 0; point < Rule.Order; point++)
            {
                var (states, densityOfStates) = leaf.Points[point];
                if (states is not null)
                {
                    yield return new WeightedStates(
                        leaf.Panel.Chain, states, densityOfStates, leaf.Weight(point), occupation(states.Energy));
                }
            }
        }
    }

    /// <summary>Adds the energies in a range at which a contact injects, and refines the whole integral.</summary>
    public void Add(Contact side, double lowest, double highest, Reservoirs reservoirs, RunControl control)
    {
        AddRoughly(side, lowest, highest, reservoirs, control);
        Refine(control);
    }

    /// <summary>Adds only the first panels of such a range.</summary>
    public void AddRoughly(Contact side, double lowest, double highest, Reservoirs reservoirs, RunControl control)
    {
        var firstPanels = new FirstPanels(device, solver, reservoirs, side, Rule, IsCharge);
        leaves.AddRange(Solve(firstPanels.Between(lowest, highest, Tolerance(0), control), control));
    }

    /// <summary>Refines the panels until each meets the tolerance.</summary>
    public void Refine(RunControl control)
    {
        while (RefineLeaves(control) is { Length: > 0 } pending)
        {
            if (energiesSolved > MostEnergies)
            {
                double lowest = pending.Min(panel => panel.Map(-1).Energy);
                double highest = pending.Max(panel => panel.Map(1).Energy);
                throw Guard.Refusal(
                    $"The energy integral from {lowest:G4} to {highest:G4} eV has not converged after " +
                    $"{energiesSolved} energies. The states vary too fast with energy: shorten the device, or check " +
                    $"the contacts' self-energy.");
            }

            leaves.AddRange(Solve(pending, control));
        }
    }

    /// <summary>Solves the points of some panels. They are numbered through all panels in turn.</summary>
    private SolvedPanel[] Solve(EnergyPanel[] panels, RunControl control)
    {
        if (panels.Length == 0)
        {
            return [];
        }

        int pointCount = panels.Length * Rule.Order;
        var table = new PanelTable(pointCount, length);
        var kept = new (ScatteringStates? States, double[] Vector)[pointCount];
        control.ForOwn(pointCount, point =>
        {
            var panel = panels[point / Rule.Order];
            var (energy, slope) = panel.Map(Rule.Points[point % Rule.Order]);
            var chain = device.Chains[panel.Chain];
            var states = solver.Inject(chain, panel.From, energy, UseAt(slope));
            double[] vector = integrand(chain, states);
            kept[point] = (IsCharge ? states : null, vector);
            table.Write(point, slope * fermiFactor(energy), vector, states);
        });
        table.SumOverProcesses(control);
        energiesSolved += pointCount;

        var solved = new SolvedPanel[panels.Length];
        for (int i = 0; i < panels.Length; i++)
        {
            int first = i * Rule.Order;
            solved[i] = new SolvedPanel(panels[i], Rule, kept[first..(first + Rule.Order)], table, first);
        }

        return solved;
    }

    /// <summary>What the states at a point are needed for, given about how many eV away the next one is.</summary>
    private StateUse UseAt(double spacing)
    {
        double needed = Math.Min(RelativeTolerance / PrecisionMargin, PrecisionPerSpacing * spacing);
        return new(OpenChainSolver.Lax, IsCharge, Math.Clamp(needed, OpenLead.FullPrecision, LeastPrecision));
    }

    /// <summary>Drops the leaves that are not accurate enough, and returns the panels that replace them.</summary>
    private EnergyPanel[] RefineLeaves(RunControl control)
    {
        double tolerance = Tolerance(Total.Max(Math.Abs));
        var replacements = new EnergyPanel[leaves.Count][];
        control.For(leaves.Count, i => replacements[i] = Replacements(leaves[i], tolerance));
        leaves = [.. leaves.Where((_, i) => replacements[i].Length == 0)];
        return [.. replacements.SelectMany(panels => panels)];
    }

    /// <summary>The panels that should replace a leaf; none if it may stay.</summary>
    private EnergyPanel[] Replacements(SolvedPanel leaf, double tolerance)
    {
        var panel = leaf.Panel;
        if (panel.Width < NarrowestPanel)
        {
            return [];
        }

        while (leaf.Suspects.Count > 0)
        {
            var (lower, upper) = leaf.Suspects.Dequeue();
            if (MostFromOneLevel(panel, lower.U, upper.U) <= tolerance)
            {
                continue;
            }

            // The rule resolves a resonance that is as wide as the gap between its points.
            var resonance = Resonances.Locate(panel, lower, upper, LogDeterminant);
            if (resonance is { } found && found.Width < (upper.U - lower.U) / 2 && Matters(panel, found, tolerance))
            {
                return panel.AroundResonance(found.Centre, found.Width, LongestResonancePiece);
            }
        }

        return leaf.Error > tolerance ? panel.Split(2) : [];
    }

    /// <summary>The most that a level between two points of a panel could add to the integral.</summary>
    private double MostFromOneLevel(EnergyPanel panel, double lowerU, double upperU)
    {
        double lowest = panel.Map(lowerU).Energy;
        double highest = panel.Map(upperU).Energy;
        double largestFactor = Math.Max(Math.Abs(fermiFactor(lowest)), Math.Abs(fermiFactor(highest)));

        // A level holds about one electron, and passes at most one channel over the gap between the points.
        double ofLevel = IsCharge ? 1 : highest - lowest;
        return largestFactor * ofLevel * device.Chains[panel.Chain].Channel.WeightPerSpin;
    }

    /// <summary>Whether a resonance could add more than a tolerance. A current gains by its width.</summary>
    private bool Matters(EnergyPanel panel, (double Centre, double Width) resonance, double tolerance)
    {
        double reach = Math.PI * resonance.Width;
        double lower = Math.Max(resonance.Centre - reach, -1);
        double upper = Math.Min(resonance.Centre + reach, 1);
        return MostFromOneLevel(panel, lower, upper) > tolerance;
    }

    private Complex LogDeterminant(EnergyPanel panel, double energy, double spacing)
    {
        Interlocked.Increment(ref energiesSolved);
        var use = UseAt(spacing) with { Densities = false };
        return solver.Inject(device.Chains[panel.Chain], panel.From, energy, use).LogDeterminant;
    }
}
