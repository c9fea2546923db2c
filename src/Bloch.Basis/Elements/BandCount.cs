namespace Bloch;

/// <summary>How many bands a basis takes.</summary>
internal static class BandCount
{
    // A band that holds less than this share of its electrons is empty: they are rounding.
    private const double LeastFilling = 1e-9;

    // The fewest empty bands of a lead, for each component of its waves.
    private const int FewestEmptyInLead = 12;

    // A larger lead takes one empty band for every so many filled ones.
    private const int FilledPerEmptyInLead = 5;

    // The fewest empty bands of a supercell, for each component of its waves.
    private const int FewestEmptyInSupercell = 16;

    // A larger supercell takes one empty band for every so many filled ones.
    private const int FilledPerEmptyInSupercell = 7;

    /// <summary>The bands that hold the neutral crystal's electrons.</summary>
    public static int Filled(ICrystalHamiltonian hamiltonian)
    {
        // A band holds two electrons, and a band of spinors or of one spin holds one.
        double bands = hamiltonian.Electrons / WaveForm.Of(hamiltonian).Channel.ElectronsPerState;
        return (int)Math.Ceiling(bands - LeastFilling);
    }

    /// <summary>The bands of a lead. Each step of its <see cref="BandLadder"/> doubles the empty ones.</summary>
    public static int OfLead(ICrystalHamiltonian lead, BlochBasisOptions options, int step)
    {
        int filled = Filled(lead);
        int empty = Math.Max(FewestEmptyInLead * WaveForm.Of(lead).Spins, filled / FilledPerEmptyInLead);
        int doublings = step + options.Doublings;
        return options.Bands ?? filled + (empty << doublings);
    }

    /// <summary>The bands of a supercell, whose empty ones are doubled so often.</summary>
    public static int OfSupercell(ICrystalHamiltonian supercell, int doublings)
    {
        int filled = Filled(supercell);
        int empty = Math.Max(FewestEmptyInSupercell * WaveForm.Of(supercell).Spins, filled / FilledPerEmptyInSupercell);
        return filled + (empty << doublings);
    }
}
