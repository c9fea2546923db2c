using System.Diagnostics;

namespace Bloch;

/// <summary>One pass over a list of biases: it solves, restores or receives each point, and saves the new ones.</summary>
internal sealed class SweepRun
{
    private readonly SimulationBuilder stages;
    private readonly RunControl control;
    private readonly SelfConsistentLoop loop;
    private readonly BiasWalker walker;

    private SweepRun(SimulationBuilder stages, IBlochBasis basis, Terminals first, RunControl control)
    {
        (this.stages, this.control, loop) = (stages, control, new SelfConsistentLoop(stages, basis, first, control));
        walker = new BiasWalker(loop, stages.Options);
    }

    /// <summary>
    /// Ranks form teams, one for each point of a round; a team shares the energies of its point. Without ranks, a round
    /// is one point.
    /// </summary>
    public static IEnumerable<BiasPoint> Points(
        SimulationBuilder stages, Func<IBlochBasis> basis, IPointStore? store, (Bias Bias, Terminals At)[] points, RunControl control)
    {
        if (points.Length == 0)
        {
            yield break;
        }

        var everyone = control.Ranks;
        int teams = Math.Min(everyone?.Size ?? 1, points.Length), myTeam = (everyone?.Rank ?? 0) % teams;
        using var team = everyone?.Split(myTeam);
        var run = new SweepRun(stages, basis(), points[0].At, control with { Ranks = team });
        foreach (var round in points.Chunk(teams))
        {
            // Only the first rank reads and writes the store, so no other needs to see its files.
            PointRecord?[] saved = [.. round.Select(p => (everyone?.Rank ?? 0) == 0 ? store?.Find(p.At) : null)];
            double[] found = [.. saved.Select(record => record is null ? 0.0 : 1)];
            everyone?.Sum(found);
            var mine = myTeam < round.Length && found[myTeam] == 0 ? run.Solve(round[myTeam].Bias, round[myTeam].At) : default;
            for (int i = 0; i < round.Length; i++)
            {
                bool solvedHere = i == myTeam && found[i] == 0;
                var record = saved[i] ?? (solvedHere && (team?.Rank ?? 0) == 0 ? mine.Record : null);
                record = everyone is null ? record! : PointRecord.Broadcast(record, round[i].At, everyone);
                if (found[i] == 0 && (everyone?.Rank ?? 0) == 0)
                {
                    store?.Save(record);
                }

                yield return solvedHere ? mine.Point : run.Restore(round[i].Bias, record, adopt: found[i] != 0);
            }
        }
    }

    private (PointRecord Record, BiasPoint Point) Solve(Bias bias, Terminals at)
    {
        long start = Stopwatch.GetTimestamp();
        for (var state = walker.Reach(at); state is not null; state = walker.Repeat())
        {
            control.Report(Stage.Current, $"Integrating the current at {bias}");
            var (amperes, lowest, highest) = stages.Transport!.Current(state.Hamiltonian, loop.Reservoirs(at), control);
            if (!loop.Widen(state.Hamiltonian.WindowFor(lowest, highest)))
            {
                var record = new PointRecord(
                    at, amperes, Stopwatch.GetElapsedTime(start).TotalSeconds, [.. walker.History], loop.Window, state.Response);
                return (record, Describe(bias, record, state));
            }
        }

        throw new ConvergenceException(bias, [.. walker.History.Select(Energy.FromElectronVolts)], stages.Options.Tolerance);
    }

    private BiasPoint Restore(Bias bias, PointRecord record, bool adopt)
    {
        if (record.Response.Potential.Length != loop.Grid.Count)
        {
            throw Guard.Refusal(
                $"The saved point at {bias} has {record.Response.Potential.Length} grid nodes, but this device has {loop.Grid.Count}. Save to a new place.");
        }

        var state = loop.Restore(record.Terminals, record.Response, record.Window);
        if (adopt)
        {
            walker.Adopt(state);
        }

        return Describe(bias, record, state);
    }

    private BiasPoint Describe(Bias bias, PointRecord record, LoopState state)
    {
        var reservoirs = loop.Reservoirs(record.Terminals);
        string[] warnings =
        [
            .. state.Hamiltonian.Warnings(reservoirs.Highest),
            .. Enum.GetValues<Contact>().Select(side => ScreeningWarning(state.Hamiltonian, reservoirs, side)).OfType<string>(),
        ];
        return new BiasPoint(stages, bias, record, state.Hamiltonian, reservoirs, loop.Field(state), warnings);
    }

    /// <summary>A contact repeats its end cell, which is right only if the lead's carriers have flattened the potential.</summary>
    private string? ScreeningWarning(DeviceHamiltonian hamiltonian, Reservoirs reservoirs, Contact side)
    {
        const double Flat = 0.025;
        double[] edge = side == Contact.Source ? hamiltonian.Edge : [.. hamiltonian.Edge.Reverse()];
        double[] end = edge[..Math.Min(Math.Max(2, (int)Math.Round(15 / stages.Device.Crystal.Period.Angstroms)), edge.Length)];
        double level = reservoirs.Level(side), gap = hamiltonian.Basis.Edges.Gap.ElectronVolts;
        double depleted = Math.Min(edge[0] - level, level - edge[0] + gap), spread = end.Max() - end.Min();
        FormattableString? figure =
            spread > Flat ? $"the band edge varies by {1000 * spread:F0} meV over its last {end.Length} cells"
            : depleted > 4 * reservoirs.SmoothEnergy ? $"its end is depleted, with the Fermi level {1000 * depleted:F0} meV inside the gap"
            : (FormattableString?)null;
        return figure is null ? null :
            $"The {side.ToString().ToLowerInvariant()} lead is too short to screen the gate: {FormattableString.Invariant(figure)}. Lengthen it or dope it more.";
    }
}
