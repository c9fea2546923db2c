namespace Bloch;

/// <summary>
/// A Hamiltonian whose waves come from the store where they can, and are otherwise spread over the ranks by wave
/// vector.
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
    private IRankGroup? everyone;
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
        (everyone, hasRanks) = (control.Ranks, control.Ranks is not null);
        var result = work(control with { Ranks = null });
        everyone = null;
        ready.Clear();
        return result;
    }

    public BlochWaves Solve(double k, int bands, RunControl? control = null)
    {
        control ??= RunControl.Default;
        if (everyone is null)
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
        BlochWaves?[] waves = [.. ks.Select(k => store?.Find(inner, k, bands, control))];
        double[] found = ranks.Broadcast([.. waves.Select(w => w is null ? 0.0 : 1)], 0);

        // Rank 0 has the files to write, so it is served last.
        int[] owners = [.. found.Select((isSaved, i) => isSaved != 0 ? 0 : (i + 1) % ranks.Size)];
        for (int i = 0; i < ks.Count; i++)
        {
            if (owners[i] == ranks.Rank)
            {
                var own = waves[i] ?? inner.Solve(ks[i], bands, control);
                var beyond = residuals ? own.Residuals() : null;
                waves[i] = new BlochWaves(ks[i], own.Energies, own.Waves, beyond is null ? null : () => beyond);
            }
        }

        for (int i = 0; i < ks.Count; i++)
        {
            int owner = owners[i];
            if (owner == ranks.Rank)
            {
                WaveArrays.Write(waves[i]!, waves[i]!.Residuals(), (_, values, _) => ranks.Broadcast(values, owner));
            }

            ready[(ks[i], bands)] = waves[i] ?? WaveArrays.Read(ks[i], _ => ranks.Broadcast(null, owner));
        }

        foreach (double k in ks.Where((_, i) => found[i] == 0))
        {
            store?.Save(inner, bands, ready[(k, bands)]);
        }
    }
}
