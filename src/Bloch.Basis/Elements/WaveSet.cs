using Bloch.Numerics;

namespace Bloch;

/// <summary>The states at one k, how many of them enter the basis, and their residuals if those are kept.</summary>
internal sealed record WaveSet(BlochWaves States, int Count, PlaneWaveExpansion? Residuals, WaveForm Form)
{
    // So many bands beyond those wanted are solved at first, to see where the last level ends.
    private const int FirstSpareBands = 2;

    // If they all belong to that level, the spare bands are multiplied by this.
    private const int SpareGrowth = 4;

    // Waves with more coefficients than this leave enough scratch memory behind that it is worth releasing.
    private const double ManyCoefficients = 1e6;

    /// <summary>The energy of the highest wave taken, eV.</summary>
    public double Top => States.Energies[Count - 1].ElectronVolts;

    /// <summary>In a sheet, the energy midway between the filled levels and the empty ones at this k, eV.</summary>
    public double? SheetMidGap { get; private init; }

    /// <summary>Whether the basis takes the residuals. They are found only when they are needed.</summary>
    public bool KeepsResiduals { get; private init; }

    /// <summary>The energies and the coefficients, by which work that was done on these waves is recognised.</summary>
    public IEnumerable<Dense> Numbers => States.Waves.Blocks.Select(block => block.Values)
        .Append(Dense.AsRow([.. States.Energies.Select(energy => energy.ElectronVolts)]));

    /// <summary>The same with the residuals, if the basis takes them.</summary>
    public WaveSet WithResiduals() =>
        KeepsResiduals && Residuals is null ? this with { Residuals = States.Residuals() } : this;

    /// <summary>The largest wave number in the waves, 1/Å.</summary>
    public double LargestWaveNumber(Lattice lattice)
    {
        // A lattice counts its wave vector across in units of 2π/width.
        double turns = (Form.Across ?? 0) / 2;
        var shifted = lattice with { Across = (turns, 0) };
        return Math.Sqrt(States.Waves.PlaneWaves.Max(g => shifted.Squared(g, States.WaveVector)));
    }

    /// <summary>The wave vectors at which waves of a form are solved. A complex chain has others at −k.</summary>
    public static double[] WaveVectors(IReadOnlyList<double> positive, WaveForm form)
    {
        if (!form.IsComplex)
        {
            return [.. positive];
        }

        var negative = positive.Where(k => k is > 0 and < 1).Select(k => -k);
        return [.. positive, .. negative];
    }

    /// <summary>At least so many bands, and more where the count would cut through a degenerate level.</summary>
    public static WaveSet Solve(ICrystalHamiltonian hamiltonian, double k, int bands, bool residual, RunControl control)
    {
        for (int spare = FirstSpareBands; ; spare *= SpareGrowth)
        {
            var states = SolveChecked(hamiltonian, k, bands + spare, control);
            if (EndOfLevel(states, bands) is not { } count)
            {
                continue;
            }

            ReleaseMemory(states.Waves);
            return new(states, count, Residuals: null, WaveForm.Of(hamiltonian))
            {
                KeepsResiduals = residual && states.HasResiduals,
                SheetMidGap = hamiltonian.Crystal.IsSheet ? MidGap(states, BandCount.Filled(hamiltonian)) : null,
            };
        }
    }

    /// <summary>Frees the hundreds of megabytes of pinned arrays that work on many waves leaves behind.</summary>
    public static void ReleaseMemory(PlaneWaveExpansion waves)
    {
        if ((double)waves.PlaneWaves.Count * waves.Count > ManyCoefficients)
        {
            Scratch.Release();
        }
    }

    /// <summary>Solves a Hamiltonian, which may be the user's, and refuses an answer to another question.</summary>
    private static BlochWaves SolveChecked(ICrystalHamiltonian hamiltonian, double k, int bands, RunControl control)
    {
        var states = hamiltonian.Solve(k, bands, control);
        if (states is null || states.WaveVector != k || states.Energies.Count < bands)
        {
            throw Guard.Refusal(
                $"Asked for {bands} bands at k = {k}, {HamiltonianWrapper.NameOf(hamiltonian)} gave "
                    + $"{states?.Energies.Count ?? 0} at k = {states?.WaveVector}. Solve must return what it is "
                    + $"asked for; if it has no more bands, lower BlochBasisOptions.Bands.");
        }

        return states;
    }

    /// <summary>The least count of at least so many bands that cuts no level; null if the states show none.</summary>
    private static int? EndOfLevel(BlochWaves states, int bands)
    {
        for (int count = bands; count < states.Energies.Count; count++)
        {
            if ((states.Energies[count] - states.Energies[count - 1]).ElectronVolts > WaveParity.Degenerate)
            {
                return count;
            }
        }

        return null;
    }

    private static double MidGap(BlochWaves states, int filled) =>
        (states.Energies[Math.Max(filled - 1, 0)] + states.Energies[filled]).ElectronVolts / 2;
}
