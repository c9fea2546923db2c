using Bloch.Numerics;

namespace Bloch;

/// <summary>
/// The waves that a run has stored for one spin at one wave vector. They are read a few bands at a time, so they need
/// not fit into the memory. Thread-safe.
/// </summary>
internal interface IStoredWaves
{
    /// <summary>What messages call them, such as their file.</summary>
    string Name { get; }

    /// <summary>Their plane waves, as multiples of the run's reciprocal lattice vectors.</summary>
    PlaneWave[] ReadPlaneWaves();

    /// <summary>Reads as many bands as a complex matrix has columns, from one on.</summary>
    /// <param name="firstBand">Counted from 0.</param>
    /// <param name="coefficients">
    /// Gets a row for each plane wave. A spinor has two for each: spin up and spin down along the run's z.
    /// </param>
    void Read(int firstBand, Dense coefficients);
}
