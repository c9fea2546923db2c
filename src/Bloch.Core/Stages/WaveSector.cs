using System.Numerics;
using Bloch.Numerics;

namespace Bloch;

/// <summary>Orthonormal combinations of plane waves, its rows, that span the functions of one parity.</summary>
/// <param name="Rows">The number of combinations.</param>
/// <param name="Terms">Their terms, by ascending row.</param>
/// <param name="Mirrors">The mirrors under which each is even or odd.</param>
/// <param name="Odd">Those under which it is odd.</param>
/// <param name="IsReal">Whether the Hamiltonian is real between them.</param>
internal sealed record WaveSector(int Rows, WaveTerm[] Terms, Mirrors Mirrors, Mirrors Odd, bool IsReal)
{
    /// <summary>The plane waves themselves.</summary>
    public static WaveSector Whole(int count)
    {
        WaveTerm[] terms = [.. Enumerable.Range(0, count).Select(i => new WaveTerm(i, i, 1))];
        return new(count, terms, Mirrors.None, Mirrors.None, IsReal: false);
    }
}

/// <summary>The weight of one component of a plane wave in a row of a sector.</summary>
/// <param name="Row">The row.</param>
/// <param name="Wave">Its place in <see cref="PlaneWaveExpansion.Coefficients"/>.</param>
/// <param name="Weight">The weight.</param>
internal readonly record struct WaveTerm(int Row, int Wave, Complex Weight);

/// <summary>Column j of the values holds the coefficients, on the sector's rows, of function Functions[j].</summary>
internal sealed record WaveBlock(WaveSector Sector, Dense Values, int[] Functions);
