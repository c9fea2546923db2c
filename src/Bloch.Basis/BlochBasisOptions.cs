namespace Bloch;

/// <summary>Settings of a <see cref="BlochBasis"/>.</summary>
public sealed record BlochBasisOptions
{
    // Where the number of bands is given, a finer basis has at least so many more.
    private const int FewestExtraBands = 12;

    // With many bands, it has one more for every so many.
    private const int BandsPerExtraBand = 5;

    /// <summary>The method as its paper gives it: waves at Γ and Z, no residual and no reduction.</summary>
    public static BlochBasisOptions AsPublished { get; } =
        new() { WaveVectors = [0, 1], Residual = false, Reduce = false };

    /// <summary>
    /// Where the waves are taken, in units of π/period from 0 to 1; each brings −k too. By default 0, 0.5, 1.
    /// </summary>
    public IReadOnlyList<double> WaveVectors { get; init => field = Checked(value); } = [0, 0.5, 1];

    /// <summary>
    /// The bands at each wave vector, rounded up to a whole degenerate level. By default the filled ones and a fifth
    /// more, at least 12, and further ones when a window needs them.
    /// </summary>
    public int? Bands
    {
        get;
        init => field = value is { } bands ? Guard.AtLeast(bands, 1, "the number of bands", nameof(Bands)) : null;
    }

    /// <summary>Whether to keep the part of H p beyond the cutoff, which makes the basis variational.</summary>
    public bool Residual { get; init; } = true;

    /// <summary>Whether <see cref="BlochBasis.Cover"/> reduces the basis to the window.</summary>
    public bool Reduce { get; init; } = true;

    /// <summary>
    /// By how much the empty bands of a perfect wire with a gap are raised, as a density functional's gap is too small.
    /// </summary>
    public Energy Scissor { get; init; }

    /// <summary>How the transverse wave vectors of a sheet are chosen.</summary>
    public SheetOptions Sheet
    {
        get;
        init
        {
            ArgumentNullException.ThrowIfNull(value);
            field = value;
        }
    } = new();

    /// <summary>
    /// Whether a window is widened to the valence edge as well as the conduction edge. Without it, the electrons of a
    /// perfect wire or sheet in a fixed potential need far fewer functions.
    /// </summary>
    public bool KeepValenceEdge { get; init; } = true;

    /// <summary>Where the waves and the reduced bases are kept between runs, if anywhere.</summary>
    public WaveStorage? Storage { get; init; }

    /// <summary>The residual in eV to which the leads' plane waves are solved, if not to their own.</summary>
    internal double? WaveTolerance { get; init; }

    /// <summary>How often the default number of empty bands is doubled.</summary>
    internal int Doublings { get; init; }

    /// <summary>The options of a better basis, with one more wave vector and more empty bands.</summary>
    internal BlochBasisOptions Finer() => this with
    {
        WaveVectors = [.. Enumerable.Range(0, WaveVectors.Count + 1).Select(i => (double)i / WaveVectors.Count)],
        Bands = Bands is { } bands ? bands + Math.Max(FewestExtraBands, bands / BandsPerExtraBand) : null,
        Doublings = Doublings + 1,
        Residual = true,
        Reduce = true,
    };

    private static IReadOnlyList<double> Checked(IReadOnlyList<double> value)
    {
        ArgumentNullException.ThrowIfNull(value, nameof(WaveVectors));
        Guard.AtLeast(value.Count, 1, "the number of wave vectors", nameof(WaveVectors));
        foreach (double k in value)
        {
            bool isRepeated = value.Count(other => other == k) > 1;
            if (k is not (>= 0 and <= 1) || isRepeated)
            {
                throw Guard.Bad(nameof(WaveVectors),
                    $"The wave vector {k} is repeated or lies outside 0 to 1. Give each once, in units of π/period; "
                        + $"-k is always included.");
            }
        }

        return [.. value.Order()];
    }
}
