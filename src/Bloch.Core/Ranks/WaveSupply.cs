namespace Bloch;

/// <summary>
/// A Hamiltonian whose waves come from the store where they can, and are otherwise spread over the ranks by wave
/// vector. When fewer wave vectors are left than ranks, several ranks solve each together.
/// </summary>
/// <param name="inner">Solves what is missing.</param>
/// <param name="waveVectors">Those that the basis will ask for, in its order.</param>
/// <param name="residuals">Whether it will ask for their residuals.</param>
/// <param name="store">Null on all ranks but the first.</param>
internal sealed class WaveSupply(ICrystalHamiltonian inner, IReadOnlyList<double> waveVectors, bool residuals,
    IWaveStore? store)
    : ICrystalHamiltonian, IFingerprinted
{
    private readonly Dictionary<(double K, int Bands), BlochWaves> ready = [];
    private bool hasRanks;

    public Crystal Crystal => inner.Crystal;

    public double Electrons => inner.Electrons;

    public string Fingerprint => Fingerprints.Of(inner);

    /// <summary>
    /// Runs the first solves, which all ranks make together. Later ones, for a team's wider window, are each rank's
    /// own.
    /// </summary>
    public T Together<T>(RunControl control, Func<RunControl, T> work)
    {
        hasRanks = control.Ranks is not null;
        var result = work(control);
        ready.Clear();
        return result;
    }

    public BlochWaves Solve(double k, int bands, RunControl? control = null)
    {
        control ??= RunControl.Default;
        if (control.Ranks is not { } everyone)
        {
            // Saved waves may differ in sign from those that the rest of a team computes.
            return hasRanks || store is null
                ? inner.Solve(k, bands, control) : store.FindOrSolve(inner, k, bands, control);
        }

        if (!ready.ContainsKey((k, bands)))
        {
            Exchange(everyone, ready.Count == 0 && waveVectors.Contains(k) ? waveVectors : [k], bands, control);
        }

        return ready[(k, bands)];
    }

    private void Exchange(IRankGroup ranks, IReadOnlyList<double> ks, int bands, RunControl control)
    {
        BlochWaves?[] waves = [.. ks.Select(k => store?.Find(inner, k, bands, control.Alone))];
        double[] found = ranks.Broadcast([.. waves.Select(w => w is null ? 0.0 : 1)], 0);
        int[] missing = [.. Enumerable.Range(0, ks.Count).Where(i => found[i] == 0)];

        var unsaved = new List<int>();
        void Save()
        {
            unsaved.ForEach(i => store?.Save(inner, bands, waves[i]!));
            unsaved.Clear();
        }

        Spread(ranks, ks, waves, [.. Enumerable.Range(0, ks.Count).Except(missing)], _ => 0);
        foreach (int[] round in missing.Chunk(ranks.Size))
        {
            var team = ranks.Split(ranks.Rank % round.Length);
            int mine = round[ranks.Rank % round.Length];
            waves[mine] = inner.Solve(ks[mine], bands, control with { Ranks = team.Size > 1 ? team : null });
            team.Dispose();

            // The last rank of each team finds the residuals and sends them, which leaves rank 0 free to save.
            int Sender(int place) => place + ((ranks.Size - 1 - place) / round.Length * round.Length);
            bool early = Sender(0) != 0;
            if (early)
            {
                unsaved.Add(mine);
                Save();
            }

            Spread(ranks, ks, waves, round, Sender);
            unsaved.AddRange(round.Skip(early ? 1 : 0));
        }

        Save();
        for (int i = 0; i < ks.Count; i++)
        {
            ready[(ks[i], bands)] = waves[i]!;
        }
    }

    /// <summary>Gives every rank the waves at some of the wave vectors, each from the rank that sends that place.</summary>
    private void Spread(IRankGroup ranks, IReadOnlyList<double> ks, BlochWaves?[] waves, int[] which, Func<int, int> sender)
    {
        Parcel?[] own =
            [.. which.Select((i, place) => sender(place) == ranks.Rank ? WaveArrays.Pack(waves[i] = Complete(waves[i]!)) : null)];
        foreach (var (place, parcel) in Parcel.Exchange(ranks, own, sender).Index().Where(p => own[p.Index] is null))
        {
            waves[which[place]] = WaveArrays.Unpack(ks[which[place]], parcel);
        }
    }

    /// <summary>
    /// The waves with their residuals worked out. Those are left out only if the basis takes none and a later run
    /// can find them from the saved waves.
    /// </summary>
    private BlochWaves Complete(BlochWaves waves)
    {
        var beyond = residuals || inner is not IResidualSource ? waves.Residuals() : null;
        return new(waves.WaveVector, waves.Energies, waves.Waves, beyond is null ? null : () => beyond);
    }
}
