namespace Bloch;

/// <summary>
/// The states and the current of a point by energy. Each energy has a row, with a value for each cell.
/// </summary>
/// <param name="States">Per eV, spin included.</param>
/// <param name="Currents">In A/eV.</param>
internal sealed record PointSpectrum(
    IReadOnlyList<IReadOnlyList<double>> States, IReadOnlyList<IReadOnlyList<double>> Currents);

/// <summary>A transport stage that can resolve its points by energy.</summary>
internal interface IHasSpectra
{
    /// <param name="point">Its model covers the energies.</param>
    /// <param name="energies">Evenly spaced, and ascending.</param>
    /// <param name="control">Threads, progress and cancellation.</param>
    PointSpectrum Spectrum(BiasPoint point, Energy[] energies, RunControl? control);
}
