namespace Bloch;

/// <summary>The states at one k, how many of them enter the basis, and their residuals if those are kept.</summary>
internal sealed record WaveSet(BlochWaves States, int Count, PlaneWaveExpansion? Residuals, WaveForm Form)
{
    /// <summary>The energy of the highest wave taken, eV.</summary>
    public double Top => States.Energies[Count - 1].ElectronVolts;

    /// <summary>In a sheet, the energy midway between the filled levels and the empty ones at this k, eV.</summary>
    public double? SheetMidGap { get; private init; }

    /// <summary>The largest wave number in the waves, 1/Å.</summary>
    public double LargestWaveNumber(Lattice lattice)
    {
        var moving = lattice with { Across = ((Form.Across ?? 0) / 2, 0) };
        return Math.Sqrt(States.Waves.PlaneWaves.Max(g => moving.Squared(g, States.WaveVector)));
    }

    /// <summary>The wave vectors at which waves of a form are solved. A complex chain has others at −k.</summary>
    public static double[] WaveVectors(IReadOnlyList<double> positive, WaveForm form) =>
        [.. positive, .. positive.Where(k => form.IsComplex && k is > 0 and < 1).Select(k => -k)];

    /// <summary>At least so many bands, and more where the count would cut through a degenerate level.</summary>
    public static WaveSet Solve(ICrystalHamiltonian hamiltonian, double k, int bands, bool residual, RunControl control)
    {
        for (int spare = 2; ; spare *= 4)
        {
            var states = hamiltonian.Solve(k, bands + spare, control);
            if (states is null || states.WaveVector != k || states.Energies.Count < bands + spare)
            {
                throw Guard.Refusal(
                    $"Asked for {bands + spare} bands at k = {k}, {HamiltonianWrapper.NameOf(hamiltonian)} gave "
                        + $"{states?.Energies.Count ?? 0} at k = {states?.WaveVector}. Solve must return what it is "
                        + $"asked for; if it has no more bands, lower BlochBasisOptions.Bands.");
            }

            for (int count = bands; count < states.Energies.Count; count++)
            {
                if ((states.Energies[count] - states.Energies[count - 1]).ElectronVolts > WaveParity.Degenerate)
                {
                    ReleaseMemory(states.Waves);
                    return new(states, count, residual ? states.Residuals() : null, WaveForm.Of(hamiltonian))
                    {
                        SheetMidGap =
                            hamiltonian.Crystal.IsSheet ? MidGap(states, BandCount.Filled(hamiltonian)) : null,
                    };
                }
            }
        }
    }

    /// <summary>Work on many waves leaves hundreds of megabytes in pinned arrays.</summary>
    public static void ReleaseMemory(PlaneWaveExpansion waves)
    {
        if ((double)waves.PlaneWaves.Count * waves.Count > 1e6)
        {
            Numerics.Scratch.Release();
        }
    }

    private static double MidGap(BlochWaves states, int filled) =>
        (states.Energies[Math.Max(filled - 1, 0)] + states.Energies[filled]).ElectronVolts / 2;
}
