using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Bloch.Mpi;

/// <summary>
/// A sweep on several ranks. They form teams, and a team shares the energies of one point. Two teams take a stretch of
/// neighbouring biases and walk towards each other from its ends, so each keeps its warm starts and neither waits for
/// the other. Rank 0 alone uses the store.
/// </summary>
/// <param name="everyone">All ranks.</param>
/// <param name="points">The biases.</param>
/// <param name="store">Null on all ranks but the first.</param>
/// <param name="control">This rank's threads and progress.</param>
/// <param name="converged">Is told of each new point as it reaches this rank.</param>
internal sealed class SharedSweep(IRankGroup everyone, (Bias Bias, Terminals At)[] points, IWorkStore? store,
    RunControl control, Action<Bias, PointRecord, PointState?> converged)
{
    private readonly PointRecord?[] records = new PointRecord?[points.Length];
    private readonly PointState?[] states = new PointState?[points.Length];
    private readonly HashSet<int> claimedByPartner = [];
    private readonly HashSet<int> saved = [];
    private int awaitedFarewells;

    /// <summary>The first number of a message. The second is the index of a point.</summary>
    private enum Note
    {
        Claim,
        Result,
        Farewell,
    }

    /// <summary>Every point, on every rank; with its state if this rank solved it. Any failure ends the job.</summary>
    public (PointRecord Record, PointState? State)[] Run(
        SimulationBuilder stages, Action computeBasis, Func<RunControl, PointSolver> solver)
    {
        try
        {
            // No using statements here: disposing a group waits for the others, who after a failure never come.
            Require(everyone, Job(stages, points),
                "were given different devices, settings or biases. Run the same sweeps on every rank");
            int[] missing = ShareSaved();
            if (missing.Length > 0)
            {
                computeBasis();
                Solve(missing, solver);
                Share(missing);
            }

            everyone.Dispose();
            return [.. records.Zip(states, (record, state) => (record!, state))];
        }
        catch (Exception error)
        {
            everyone.Abort(error);
            throw;
        }
    }

    /// <summary>The inputs, as far as the stages describe themselves, and the biases.</summary>
    private static string Job(SimulationBuilder stages, (Bias Bias, Terminals At)[] points)
    {
        static Settings? IfDescribed(Func<Settings> describe)
        {
            try
            {
                return describe();
            }
            catch (InvalidOperationException)
            {
                return null;
            }
        }

        Settings job = new()
        {
            Fingerprints.OfDevice(stages.Device),
            { "temperature", stages.Temperature },
            { "accuracy", stages.RelativeError },
            { "basis", IfDescribed(stages.Basis!.Settings) },
            { "transport", IfDescribed(() => Fingerprints.Of(stages.Transport!)) },
            { "poisson", IfDescribed(() => Fingerprints.Of(stages.Poisson!)) },
            { "mixer", IfDescribed(() => Fingerprints.Of(stages.Options.Mixer ?? new DiisMixer())) },
            { "self_consistency", stages.Options with { Mixer = null } },
            { "voltages", points.SelectMany(point => point.At.Voltages) },
        };
        return job.Digest();
    }

    private static void Require(IRankGroup group, string same, string otherwise)
    {
        double mine = Convert.ToInt64(Fingerprints.Digest(same)[..12], 16);
        if (group.Broadcast([mine], 0)[0] != mine)
        {
            throw Guard.Refusal($"The ranks {otherwise}.");
        }
    }

    /// <summary>Hands out the saved points, and returns the indices of the others.</summary>
    private int[] ShareSaved()
    {
        for (int i = 0; i < points.Length && everyone.Rank == 0; i++)
        {
            records[i] = store?.Find(points[i].At);
        }

        double[] found = everyone.Broadcast([.. records.Select(record => record is null ? 0.0 : 1)], 0);
        saved.UnionWith(Enumerable.Range(0, points.Length).Where(i => found[i] != 0));
        Share([.. saved.Order()]);
        return [.. Enumerable.Range(0, points.Length).Except(saved)];
    }

    private void Share(int[] indices)
    {
        foreach (int i in indices)
        {
            double[] message = everyone.Broadcast(everyone.Rank == 0 ? PointMessage.Pack(records[i]!) : null, 0);

            // Where two teams met on one point, rank 0's result is the one that counts.
            var record = PointMessage.Unpack(points[i].At, message);
            (records[i], states[i]) = (record, record.Amperes == records[i]?.Amperes ? states[i] : null);
        }
    }

    private void Solve(int[] missing, Func<RunControl, PointSolver> newSolver)
    {
        // Rank t leads team t.
        int teams = Math.Min(everyone.Size, missing.Length), mine = everyone.Rank % teams, pair = mine & ~1;
        int? partner = (mine ^ 1) < teams ? mine ^ 1 : null;
        int Start(int first) => (int)((long)missing.Length * Math.Min(first, teams) / teams);
        int[] stretch = missing[Start(pair)..Start(pair + 2)];
        var team = everyone.Split(mine);

        // Each member repeats the loop's decisions for itself, so all must round alike.
        Require(team,
            $"{RuntimeInformation.ProcessArchitecture} {Vector512.IsHardwareAccelerated} " +
            $"{Vector256.IsHardwareAccelerated} {Avx512F.IsSupported} {Fma.IsSupported}",
            "that share a bias point run on different kinds of processor. " +
            "Ask for nodes of one kind, or for no more ranks than points");

        // A report comes with every stage of every step, which is often enough to save what the others have finished.
        var solver = newSolver(control with
        {
            Sharing = RankSharing.Of(team),
            Progress = report =>
            {
                Listen();
                control.Progress?.Invoke(report);
            },
        });
        Walk(mine == pair ? stretch : [.. stretch.Reverse()], mine == pair ? 1 : -1, solver, team, partner);
        if (team.Rank == 0)
        {
            Leave(teams, partner);
        }

        team.Dispose();
    }

    private void Walk(int[] path, int direction, PointSolver solver, IRankGroup team, int? partner)
    {
        foreach (int i in path)
        {
            if (team.Broadcast([team.Rank == 0 && Claim(i, partner) ? 1 : 0], 0)[0] == 0)
            {
                return;
            }

            if (saved.Contains(i - direction))
            {
                solver.Adopt(records[i - direction]!);
            }

            var (record, state) = solver.Solve(points[i].Bias, points[i].At);
            Keep(i, record, state);
            if (team.Rank == 0 && everyone.Rank != 0)
            {
                everyone.Post(0, [(int)Note.Result, i, .. PointMessage.Pack(record)]);
            }
        }
    }

    /// <summary>If both teams claim a point in the same instant, both solve it, which does no harm.</summary>
    private bool Claim(int index, int? partner)
    {
        Listen();
        if (claimedByPartner.Contains(index))
        {
            return false;
        }

        if (partner is { } other)
        {
            everyone.Post(other, [(int)Note.Claim, index]);
        }

        return true;
    }

    private void Keep(int index, PointRecord record, PointState? state)
    {
        if (records[index] is null)
        {
            (records[index], states[index]) = (record, state);
            store?.Save(points[index].Bias, record);
            converged(points[index].Bias, record, state);
        }
    }

    /// <summary>A farewell is the last message from one leader to another, so none is left unread.</summary>
    private void Leave(int teams, int? partner)
    {
        foreach (int other in ((int[])[0, partner ?? 0]).Distinct().Where(rank => rank != everyone.Rank))
        {
            everyone.Post(other, [(int)Note.Farewell]);
        }

        awaitedFarewells += everyone.Rank == 0 ? teams - 1 : partner is null ? 0 : 1;
        for (Listen(); awaitedFarewells > 0; Listen())
        {
            control.Cancellation.ThrowIfCancellationRequested();
            Thread.Sleep(1);
        }
    }

    private void Listen()
    {
        while (everyone.Poll() is { } message)
        {
            switch ((Note)(int)message[0])
            {
                case Note.Claim:
                    claimedByPartner.Add((int)message[1]);
                    break;
                case Note.Result:
                    Keep((int)message[1], PointMessage.Unpack(points[(int)message[1]].At, message.AsSpan(2)), null);
                    break;
                default:
                    awaitedFarewells--;
                    break;
            }
        }
    }
}
