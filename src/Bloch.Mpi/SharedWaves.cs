using Bloch.Numerics;

namespace Bloch.Mpi;

/// <summary>
/// A Hamiltonian whose waves come from the store where they can, and are otherwise spread over the ranks by wave
/// vector. When fewer wave vectors are left than ranks, several ranks solve each together.
/// </summary>
/// <param name="inner">Solves what is missing.</param>
/// <param name="waveVectors">Those that the basis will ask for.</param>
/// <param name="residuals">Whether it will ask for the residuals.</param>
/// <param name="store">Null on all ranks but the first.</param>
/// <param name="ranks">All ranks. They are used only under a control that shares work.</param>
internal sealed class SharedWaves(
    ICrystalHamiltonian inner, IReadOnlyList<double> waveVectors, bool residuals, IWaveStore? store, IRankGroup ranks)
    : HamiltonianWrapper(inner), IMatrixStore
{
    private readonly Dictionary<(double K, int Bands), BlochWaves> ready = [];

    public override BlochWaves Solve(double k, int bands, RunControl? control = null)
    {
        // Waves for a team's wider window are each rank's own: saved ones might differ from the others' in sign.
        if (control?.Sharing is null)
        {
            return Inner.Solve(k, bands, control);
        }

        if (!ready.ContainsKey((k, bands)))
        {
            Exchange(k == waveVectors[0] && ready.Count == 0 ? waveVectors : [k], bands, control);
        }

        ready.Remove((k, bands), out var waves);
        return waves!;
    }

    public override HamiltonianWrapper Around(ICrystalHamiltonian other) =>
        new SharedWaves(other, waveVectors, residuals, store, ranks);

    public Dense[] Remember(string work, IEnumerable<Dense> inputs, Func<Dense[]> make) =>
        store?.Remember(work, inputs, make) ?? make();

    private static Dense[] Pack(BlochWaves waves)
    {
        List<Dense> tables = [];
        WaveArrays.Write(waves, waves.Residuals(), (_, values, _) => tables.Add(Dense.AsRow(values)));
        return [.. tables];
    }

    private void Exchange(IReadOnlyList<double> ks, int bands, RunControl control)
    {
        BlochWaves?[] waves = [.. ks.Select(k => store?.Find(Inner, k, bands, control.Local))];
        double[] found = ranks.Broadcast([.. waves.Select(w => w is null ? 0.0 : 1)], 0);
        int[] missing = [.. Enumerable.Range(0, ks.Count).Where(i => found[i] == 0)];

        var unsaved = new List<int>();
        void Save()
        {
            unsaved.ForEach(i => store?.Save(Inner, bands, waves[i]!));
            unsaved.Clear();
        }

        Spread(ks, waves, [.. Enumerable.Range(0, ks.Count).Except(missing)], _ => 0);
        foreach (int[] round in missing.Chunk(ranks.Size))
        {
            var team = ranks.Split(ranks.Rank % round.Length);
            int mine = round[ranks.Rank % round.Length];
            waves[mine] = Inner.Solve(ks[mine], bands, control with { Sharing = RankSharing.Of(team) });
            team.Dispose();

            // The last rank of each team finds the residuals and sends them, which leaves rank 0 free to save.
            int Sender(int place) => place + ((ranks.Size - 1 - place) / round.Length * round.Length);
            bool early = Sender(0) != 0;
            if (early)
            {
                unsaved.Add(mine);
                Save();
            }

            Spread(ks, waves, round, Sender);
            unsaved.AddRange(round.Skip(early ? 1 : 0));
        }

        Save();
        for (int i = 0; i < ks.Count; i++)
        {
            ready[(ks[i], bands)] = waves[i]!;
        }
    }

    /// <summary>Gives every rank the waves at some wave vectors, each from the rank that sends that place.</summary>
    private void Spread(IReadOnlyList<double> ks, BlochWaves?[] waves, int[] which, Func<int, int> sender)
    {
        Dense[][] messages = [.. which.Select((i, place) =>
            sender(place) == ranks.Rank ? Pack(waves[i] = WithResiduals(waves[i]!)) : [])];
        RankSharing.Exchange(ranks, messages, sender);
        foreach (var (place, i) in which.Index().Where(p => sender(p.Index) != ranks.Rank))
        {
            var tables = new Queue<Dense>(messages[place]);
            waves[i] = WaveArrays.Read(ks[i], _ => [.. tables.Dequeue().Row(0)]);
        }
    }

    /// <summary>
    /// The waves with their residuals worked out. Those are left out only if the basis takes none and a later run
    /// can find them from the saved waves.
    /// </summary>
    private BlochWaves WithResiduals(BlochWaves waves)
    {
        var beyond = residuals || Capability<IResidualSource>(Inner) is null ? waves.Residuals() : null;
        return new(
            waves.WaveVector, waves.Energies, waves.Waves, waves.IsAugmented, beyond is null ? null : () => beyond);
    }
}
