namespace Bloch;

/// <summary>Cuts a range of energies into the panels from which a <see cref="RealAxisIntegral"/> starts.</summary>
/// <param name="device">The system.</param>
/// <param name="solver">Knows where its contacts are open.</param>
/// <param name="reservoirs">The contacts.</param>
/// <param name="from">The contact that injects.</param>
/// <param name="rule">The points of a panel.</param>
/// <param name="isCharge">True for a charge. False for a current, whose energies must be open at both ends.</param>
internal sealed class FirstPanels(
    DeviceHamiltonian device, OpenChainSolver solver, Reservoirs reservoirs, Contact from, KronrodRule rule,
    bool isCharge)
{
    // Every chain has a lead at the source and one at the drain.
    private const int LeadsPerChain = 2;

    // eV. Band edges nearer to each other than this are one cut.
    private const double SameEdge = 3e-7;

    // The same in a current, as a share of kT. Unlike the density of states, a transmission is finite at an edge.
    private const double SameEdgeOfCurrent = 4e-3;

    // eV. Cuts that are no farther apart than this have no panel between them.
    private const double SameCut = 1e-13;

    // In a range that is longer than so many Fermi tails, the Fermi steps get panels of their own.
    private const double WideRangeInTails = 5;

    // Radians. About how much the phase k × cells may change from one point of a first panel to the next.
    private const double PhasePerPoint = 0.48;

    // Radians. In a long device the states oscillate in only a part of its cells, and most panels pass with this.
    private const double PhasePerPointOfLongDevice = 0.96;

    // A device with more cells than this is long.
    private const int LongDevice = 120;

    /// <summary>The rule that suits a device, and a tolerance that is loose or not.</summary>
    public static KronrodRule RuleFor(DeviceHamiltonian device, bool isLoose) =>
        isLoose && device.Cells <= LongDevice ? KronrodRule.Short : KronrodRule.Long;

    /// <summary>The panels of every chain that has a weight.</summary>
    /// <param name="lowest">The start of the range, eV.</param>
    /// <param name="highest">Its end, eV.</param>
    /// <param name="tolerance">The error that a panel of a charge may have.</param>
    /// <param name="control">Threads and cancellation.</param>
    public EnergyPanel[] Between(double lowest, double highest, double tolerance, RunControl control)
    {
        List<ChainRange> ranges = [];
        for (int chain = 0; chain < device.Chains.Count; chain++)
        {
            if (device.Chains[chain].Channel.Weight > 0)
            {
                double unneeded = isCharge ? UnneededTail(device.Chains[chain], tolerance) : 0;
                ranges.Add(new ChainRange(chain, lowest + unneeded, highest - unneeded));
            }
        }

        // Refining the band edges is the costly part, so each lead is a task of its own.
        double[][] edgesByLead = new double[LeadsPerChain * ranges.Count][];
        control.For(edgesByLead.Length, i =>
        {
            var range = ranges[i / LeadsPerChain];
            var lead = device.Chains[range.Chain].Lead((Contact)(i % LeadsPerChain));
            edgesByLead[i] = [.. LeadBands.Of(lead).Edges(range.Lowest, range.Highest)];
        });

        var panelsByChain = new List<EnergyPanel>[ranges.Count];
        control.For(ranges.Count, i =>
        {
            double[] edges = [.. edgesByLead[LeadsPerChain * i], .. edgesByLead[(LeadsPerChain * i) + 1]];
            panelsByChain[i] = PanelsOfChain(ranges[i], edges);
        });
        return [.. panelsByChain.SelectMany(panels => panels)];
    }

    /// <summary>
    /// One edge for each group that is as good as degenerate. The substitution at it serves them all, since a panel's
    /// first point lies farther out than they do, and a sliver between two would cost as much as any other panel.
    /// </summary>
    private IEnumerable<double> MergeDegenerate(double[] edges)
    {
        double same = isCharge ? SameEdge : Math.Max(SameEdge, SameEdgeOfCurrent * reservoirs.ThermalEnergy);
        List<double> group = [];
        foreach (double edge in edges.Order())
        {
            if (group.Count > 0 && edge - group[0] > same)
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

    /// <summary>
    /// How much of each Fermi tail a chain's charge can do without, eV. Even a flat band holds no more than the chain's
    /// weight, so the tail ends where the weight times exp(−E/kT) falls to the tolerance.
    /// </summary>
    private double UnneededTail(Chain chain, double tolerance)
    {
        double neededInKT = Math.Log(chain.Channel.WeightPerSpin / tolerance);
        return reservoirs.ThermalEnergy * Math.Clamp(Reservoirs.Tail - neededInKT, 0, Reservoirs.Tail);
    }

    private List<EnergyPanel> PanelsOfChain(ChainRange range, double[] edges)
    {
        var chain = device.Chains[range.Chain];
        var bands = LeadBands.Of(chain.Lead(from));
        double phasePerPanel = rule.Order * (device.Cells > LongDevice ? PhasePerPointOfLongDevice : PhasePerPoint);
        var cuts = Cuts(range, edges);
        List<EnergyPanel> panels = [];
        for (int i = 0; i + 1 < cuts.Length; i++)
        {
            var lower = cuts[i];
            var upper = cuts[i + 1];
            double middle = (lower.Energy + upper.Energy) / 2;
            if (upper.Energy - lower.Energy > SameCut && Contributes(chain, middle))
            {
                // Standing waves make the charge oscillate with energy. Cutting for that at once saves the panels that
                // would fail.
                double phase = isCharge ? device.Cells * bands.PhaseSpan(lower.Energy, upper.Energy) : 0;
                int pieces = 1 + (int)(phase / phasePerPanel);
                panels.AddRange(EnergyPanel.Between(range.Chain, from, lower, upper).Split(pieces));
            }
        }

        return panels;
    }

    /// <summary>The ends of a range, and the band edges and narrow Fermi steps within it, ascending.</summary>
    private (double Energy, bool IsEdge)[] Cuts(ChainRange range, double[] edges)
    {
        List<(double Energy, bool IsEdge)> cuts = [];
        foreach (double edge in MergeDegenerate(edges))
        {
            cuts.Add((edge, IsEdge: true));
        }

        foreach (double energy in CutsAtFermiSteps(range))
        {
            cuts.Add((energy, IsEdge: false));
        }

        cuts.Add((range.Lowest, IsEdge: false));
        cuts.Add((range.Highest, IsEdge: false));
        return [.. cuts.Order()];
    }

    /// <summary>A Fermi step that is narrow beside the range is cut at its level and at the end of each tail.</summary>
    private IEnumerable<double> CutsAtFermiSteps(ChainRange range)
    {
        double tail = Reservoirs.Tail * reservoirs.ThermalEnergy;
        if (range.Highest - range.Lowest <= WideRangeInTails * tail)
        {
            return [];
        }

        double source = reservoirs.Source.ElectronVolts;
        double drain = reservoirs.Drain.ElectronVolts;
        double[] cuts = [source - tail, source, source + tail, drain - tail, drain, drain + tail];
        return cuts.Where(cut => cut > range.Lowest && cut < range.Highest);
    }

    private bool Contributes(Chain chain, double energy)
    {
        if (!solver.IsOpen(chain, from, energy))
        {
            return false;
        }

        return isCharge || solver.IsOpen(chain, OpenChainSolver.Other(from), energy);
    }

    /// <summary>The energies, in eV, over which one chain is integrated.</summary>
    private readonly record struct ChainRange(int Chain, double Lowest, double Highest);
}
