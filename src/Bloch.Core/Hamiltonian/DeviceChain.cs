using Bloch.Numerics;

namespace Bloch;

/// <summary>The block-tridiagonal Hamiltonian of one sector, with its two contacts. N cells have N + 1 nodes.</summary>
internal sealed class DeviceChain
{
    private readonly Dense onsite;
    private readonly Dense hopping;
    private readonly Lead source;
    private readonly Lead drain;

    /// <param name="sector">The functions and the crystal's matrices.</param>
    /// <param name="potential">A row for each cell: the upper triangle of the potential's cell matrix.</param>
    public DeviceChain(Sector sector, Dense potential)
    {
        (Sector, Cells) = (sector, potential.Rows);
        (onsite, hopping) = (Dense.Real((Cells + 1) * Size, Size), Dense.Real(Cells * Size, Size));
        using var scratch = Scratch.Open();
        var cell = scratch.Real(2 * Size, 2 * Size);
        for (int c = 0; c < Cells; c++)
        {
            UpperTriangle.Unpack(potential.Row(c), cell);
            Blas.Add(1, sector.H, cell);
            Blas.Add(1, sector.Left(cell), Onsite(c));
            Blas.Add(1, sector.Right(cell), Onsite(c + 1));
            Blas.Copy(sector.Coupling(cell), Hopping(c));

            // A contact repeats its end cell, so the end nodes get their outer halves from that cell too.
            if (c == 0)
            {
                Blas.Add(1, sector.Right(cell), Onsite(0));
            }

            if (c == Cells - 1)
            {
                Blas.Add(1, sector.Left(cell), Onsite(Cells));
            }
        }

        var wire = sector.Wire;
        source = new Lead(Onsite(0), Blas.Clone(Hopping(0), Op.Transpose), wire.S0, Blas.Clone(wire.S1, Op.Transpose));
        drain = new Lead(Onsite(Cells), Hopping(Cells - 1), wire.S0, wire.S1);
    }

    public Sector Sector { get; }

    public int Cells { get; }

    public int Size => Sector.Size;

    public Dense Onsite(int node) => onsite.RowRange(node * Size, Size);

    /// <summary>The block from a cell's left node (rows) to its right node (columns).</summary>
    public Dense Hopping(int cell) => hopping.RowRange(cell * Size, Size);

    public Lead Lead(Contact contact) => contact == Contact.Source ? source : drain;
}
