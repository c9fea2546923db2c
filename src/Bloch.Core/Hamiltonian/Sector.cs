using Bloch.Numerics;

namespace Bloch;

/// <summary>
/// The basis functions of one parity under the device's mirror planes. Nothing couples two sectors, so each is a
/// device of its own. Energies count from the conduction edge of the bare wire.
/// </summary>
internal sealed class Sector
{
    /// <summary>
    /// The paper estimates a node's density as Σ|c|² over normalised Bloch waves. A hat squared integrates to 2/3, so in
    /// any other basis that is this factor times c†S₀c.
    /// </summary>
    public const double NodeNormalisation = 1.5;

    private Sector(CellBasis basis, int[] functions)
    {
        Functions = functions;
        Rows = [.. functions, .. functions.Select(f => f + basis.Size)];
        (H, M) = (Dense.Real(2 * Size, 2 * Size), Dense.Real(2 * Size, 2 * Size));
        for (int a = 0; a < Rows.Length; a++)
        {
            for (int b = 0; b < Rows.Length; b++)
            {
                M[a, b] = basis.M[Rows[a], Rows[b]];
                H[a, b] = basis.H[Rows[a], Rows[b]] - (basis.Edges.Conduction.ElectronVolts * M[a, b]);
            }
        }

        Wire = new Lead(NodeBlock(H), Blas.Clone(Coupling(H)), NodeBlock(M), Blas.Clone(Coupling(M)));
    }

    /// <summary>Which of the basis's functions of a node these are.</summary>
    public int[] Functions { get; }

    /// <summary>Their rows in the basis's cell matrices: the left node's, then the right node's.</summary>
    public int[] Rows { get; }

    public int Size => Functions.Length;

    /// <summary>The number of elements in the upper triangle of a cell matrix.</summary>
    public int Pairs => Size * ((2 * Size) + 1);

    public Dense H { get; }

    public Dense M { get; }

    /// <summary>The bare wire, running towards +z.</summary>
    public Lead Wire { get; }

    public static Sector[] Split(CellBasis basis, Mirrors mirrors) =>
    [
        .. Enumerable.Range(0, basis.Size).GroupBy(f => basis.Odd[f] & mirrors).OrderBy(g => g.Key)
            .Select(g => new Sector(basis, [.. g])),
    ];

    public Dense Left(Dense cell) => cell.Block(0, 0, Size, Size);

    public Dense Coupling(Dense cell) => cell.Block(0, Size, Size, Size);

    public Dense Right(Dense cell) => cell.Block(Size, Size, Size, Size);

    /// <summary>The block of a node that lies between two copies of a cell.</summary>
    private Dense NodeBlock(Dense cell)
    {
        var node = Blas.Clone(Left(cell));
        Blas.Add(1, Right(cell), node);
        return node;
    }
}
