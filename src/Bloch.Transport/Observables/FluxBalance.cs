namespace Bloch;

/// <summary>The sum rule T + R = modes, as a check on reported amplitudes.</summary>
internal static class FluxBalance
{
    // A larger difference between T + R and the number of modes is warned of.
    private const double Tolerance = 1e-8;

    /// <summary>A warning if T + R misses the modes by too much.</summary>
    public static IEnumerable<ResultWarning> Warnings(double error)
    {
        if (error > Tolerance)
        {
            yield return new(WarningKind.FluxImbalance,
                $"Transmission and reflection miss the number of modes by {error:0.0e0}, and are no more exact than " +
                $"that: the contacts are nearly singular at this energy. Move it a little.", ("error", error));
        }
    }
}
