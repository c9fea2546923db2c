using Bloch.Numerics;

namespace Bloch;

/// <summary>The functions of a cell in real space. Thread-safe.</summary>
internal interface IBasisSampler
{
    /// <summary>The largest wave number that the functions contain, 1/Å.</summary>
    double LargestWaveNumber { get; }

    /// <summary>
    /// Writes the functions, hats included, in Å^(-3/2), on a plane of the cell (0 ≤ z ≤ period). Row
    /// ix * y.Length + iy of the real matrix <paramref name="values"/> is the point (x[ix], y[iy]); its columns are
    /// ordered as the cell's matrices. Points outside the crystal's cross-section get zeros.
    /// </summary>
    void Sample(ReadOnlySpan<double> x, ReadOnlySpan<double> y, double z, Dense values);
}
