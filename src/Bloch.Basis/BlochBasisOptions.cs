namespace Bloch;

/// <summary>Settings of a <see cref="BlochBasis"/>.</summary>
public sealed record BlochBasisOptions
{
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
        get; init =>
        field = value is { } bands ? Guard.AtLeast(bands, 1, "the number of bands", nameof(Bands)) : null;
    }

    /// <summary>Whether to keep the part of H p beyond the cutoff, which makes the basis variational.</summary>
    public bool Residual { get; init; } = true;

    /// <summary>Whether <see cref="BlochBasis.Cover"/> reduces the basis to the window.</summary>
    public bool Reduce { get; init; } = true;

    private static IReadOnlyList<double> Checked(IReadOnlyList<double> value)
    {
        ArgumentNullException.ThrowIfNull(value, nameof(WaveVectors));
        Guard.AtLeast(value.Count, 1, "the number of wave vectors", nameof(WaveVectors));
        foreach (double k in value)
        {
            if (k is not (>= 0 and <= 1) || value.Count(other => other == k) > 1)
            {
                throw Guard.Bad(nameof(WaveVectors),
                    $"The wave vector {k} is repeated or lies outside 0 to 1. Give each once, in units of π/period; -k is always included.");
            }
        }

        return [.. value.Order()];
    }
}
