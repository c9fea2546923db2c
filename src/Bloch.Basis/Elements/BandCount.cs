namespace Bloch;

/// <summary>How many bands a basis takes.</summary>
internal static class BandCount
{
    /// <summary>Those that hold the neutral crystal's electrons.</summary>
    public static int Filled(ICrystalHamiltonian hamiltonian) =>
        (int)Math.Ceiling((WaveForm.Of(hamiltonian).Spins * hamiltonian.Electrons / 2) - 1e-9);

    /// <summary>Those of a lead, at a step of its <see cref="BandLadder"/>.</summary>
    public static int OfLead(ICrystalHamiltonian lead, BlochBasisOptions options, int step)
    {
        int filled = Filled(lead);
        int empty = Math.Max(12 * WaveForm.Of(lead).Spins, filled / 5) << (step + options.Doublings);
        return options.Bands ?? filled + empty;
    }

    /// <summary>Those of a supercell, whose empty bands are doubled so often.</summary>
    public static int OfSupercell(ICrystalHamiltonian supercell, int doublings)
    {
        int filled = Filled(supercell);
        return filled + (Math.Max(16 * WaveForm.Of(supercell).Spins, filled / 7) << doublings);
    }
}
