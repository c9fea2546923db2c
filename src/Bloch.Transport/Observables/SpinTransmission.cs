namespace Bloch;

/// <summary>The transmission from each spin in the source to each spin in the drain, along one axis.</summary>
/// <remarks>
/// A lead's mode whose spin does not lie along the axis counts for each spin by its share. The four add up to twice the
/// transmission per spin.
/// </remarks>
/// <param name="UpToUp">Spin along the axis at both ends.</param>
/// <param name="UpToDown">Along it in the source, and against it in the drain.</param>
/// <param name="DownToUp">The reverse.</param>
/// <param name="DownToDown">Against it at both ends.</param>
public sealed record SpinTransmission(double UpToUp, double UpToDown, double DownToUp, double DownToDown)
{
    /// <summary>In a sheet, the same at each transverse wave vector of either sign, ascending, in π/width.</summary>
    public IReadOnlyList<(double WaveVector, SpinTransmission Transmission)> ByWaveVector { get; internal init; } = [];

    internal static SpinTransmission None { get; } = new(0, 0, 0, 0);

    /// <summary>
    /// Given the transmission from the drain to the source, that from the source to the drain at the opposite wave
    /// vector. Time reversal turns each spin over, and exchanges where a carrier comes from and where it goes.
    /// </summary>
    internal SpinTransmission TimeReversed() => new(DownToDown, UpToDown, DownToUp, UpToUp);

    /// <summary>The sum of this and a multiple of another.</summary>
    internal SpinTransmission Plus(SpinTransmission other, double factor = 1) => new(
        UpToUp + (factor * other.UpToUp),
        UpToDown + (factor * other.UpToDown),
        DownToUp + (factor * other.DownToUp),
        DownToDown + (factor * other.DownToDown));
}
