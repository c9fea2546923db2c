using System.Numerics;

namespace Bloch;

/// <summary>A solution of a periodic wire at a real energy. From cell to cell it gains the factor exp(iπk).</summary>
public sealed class Mode
{
    internal Mode(Complex radiansPerCell, double slope, Length period) =>
        (WaveVector, MetresPerSecond) =
            (radiansPerCell / Math.PI, slope * period.Angstroms * 1e-10 / Constants.ReducedPlanck);

    /// <summary>k in units of π/period, with −1 &lt; Re k ≤ 1. A positive imaginary part is decay towards +z.</summary>
    public Complex WaveVector { get; }

    /// <summary>The group velocity towards +z; zero for a decaying mode.</summary>
    public double MetresPerSecond { get; }

    /// <summary>Whether the mode carries flux.</summary>
    public bool IsTravelling => MetresPerSecond != 0;
}
