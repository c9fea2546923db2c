using Bloch.Numerics;

namespace Bloch;

/// <summary>
/// A cell's functions of one parity under the device's mirror planes. Nothing couples two sectors, so each makes a
/// chain of its own. Energies count from the conduction edge of the bare source wire.
/// </summary>
/// <param name="h">The Hamiltonian.</param>
/// <param name="m">The overlap.</param>
/// <param name="leftSize">How many of the functions belong to the left node.</param>
/// <param name="rows">Their rows in the matrices of the whole basis.</param>
internal sealed class Sector(Dense h, Dense m, int leftSize, int[] rows) : CellMatrices(h, m, leftSize)
{
    /// <summary>
    /// The paper estimates a node's density as Σ|c|² over normalised Bloch waves. A hat squared integrates to 2/3, so
    /// in any other basis that is this factor times c†S₀c.
    /// </summary>
    public const double NodeNormalisation = 1.5;

    public int[] Rows => rows;

    /// <summary>The number of its transverse wave vector, in a sheet.</summary>
    public int Transverse { get; private init; }

    /// <summary>The sectors of a cell, by wave vector and parity, with their energies from a zero in eV.</summary>
    public static Sector[] Split(BasisCell cell, Mirrors mirrors, double zero) =>
    [
        .. Enumerable.Range(0, cell.Size).GroupBy(row => (cell.Transverse[row], cell.Odd[row] & mirrors))
            .OrderBy(rows => rows.Key).Select(rows => Of(cell.Matrices, [.. rows], zero, rows.Key.Item1)),
    ];

    /// <summary>Those of a perfect wire, from its own conduction edge.</summary>
    public static Sector[] Split(CellBasis wire, Mirrors mirrors) =>
        Split(wire.Element, mirrors, wire.Edges.Conduction.ElectronVolts);

    private static Sector Of(JoinedCell cell, int[] rows, double zero, int transverse)
    {
        var own = cell.Pick(rows);
        Blas.Add(-zero, own.M, own.H);
        return new Sector(own.H, own.M, own.LeftSize, rows) { Transverse = transverse };
    }
}
