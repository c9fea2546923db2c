namespace Bloch;

/// <summary>How waves with no real form, such as spinors or a sheet's off its axis, give a real chain.</summary>
/// <remarks>
/// The chain of H ⊕ H* is real in the real and imaginary parts of H's waves, and H* is H at the opposite wave vector.
/// To keep the two apart, and the spins, each plane wave gets another X. That X is only a label, since the kinetic
/// energy across z comes with H p. With a mirror x → −x, the part that is even in the label is the chain of H alone.
/// </remarks>
/// <param name="Across">The wave vector along x, in turns over the width.</param>
/// <param name="Spins">The components of a wave.</param>
/// <param name="HasMirror">Whether the chain is that even part.</param>
/// <param name="LargestWaveNumber">That of the cutoff, 1/Å.</param>
internal sealed record ComplexForm(double Across, int Spins, bool HasMirror, double LargestWaveNumber)
{
    private const int Spacing = 8;

    /// <summary>How often the chain holds each state.</summary>
    public int Copies => HasMirror ? 1 : 2;

    /// <summary>The mirror of the labels, under which the chain's functions are even.</summary>
    public Mirrors OfLabels => HasMirror ? Mirrors.X : Mirrors.None;

    /// <summary>The electrons that a state of the chain holds.</summary>
    public double Weight => Chain.BothSpins / (Spins * Copies);

    /// <summary>The labels of some plane waves: those of each one's spins in turn.</summary>
    public PlaneWave[] Labels(IEnumerable<PlaneWave> waves) =>
        [.. waves.SelectMany(g => Enumerable.Range(1, Spins).Select(spin => g with { X = (Spacing * g.X) + spin }))];

    /// <summary>The parity of a sector's functions at a label. In y, spin down has the other one.</summary>
    public static Mirrors Parity(int label, int spins, Mirrors mirrors, Mirrors odd) =>
        spins > 1 && label % 2 == 0 ? odd ^ (mirrors & Mirrors.Y) : odd;

    /// <summary>A real component of the function that a harmonic of the labels stands for, at x in widths.</summary>
    /// <param name="harmonic">As in <see cref="Harmonics"/>.</param>
    /// <param name="component">The real and the imaginary part of each spin in turn.</param>
    /// <param name="x">The place.</param>
    public double Value(int harmonic, int component, double x)
    {
        int size = Math.Abs(harmonic), sign = size % Spacing <= Spins ? 1 : -1;
        int label = (sign * size) - 1 - (component / 2);
        var (sine, cosine) = double.SinCosPi(2 * ((label / Spacing) + Across) * x);
        return label % Spacing != 0 ? 0
            : harmonic > 0 ? (component % 2 == 0 ? cosine : sine)
            : sign * (component % 2 == 0 ? sine : -cosine);
    }
}
