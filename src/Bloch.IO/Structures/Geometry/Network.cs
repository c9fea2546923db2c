using System.Numerics;

namespace Bloch.IO;

/// <summary>
/// The atoms of a cell, followed from neighbour to neighbour. A path that returns to its atom in another cell shows a
/// direction in which the structure is endless: none for molecules, one for a wire, two for a sheet, three for bulk.
/// </summary>
internal sealed class Network
{
    private readonly Cartesian[] lattice, dual;
    private readonly List<Cartesian> loops = [];

    public Network(Site[] sites, Cartesian[] periodic, double margin)
    {
        lattice = Lattices.Complete(periodic);
        dual = NeighbourSearch.Dual(lattice);
        Whole = [.. sites];
        var bonds = new Bonds(sites, periodic, margin);
        var seen = new bool[sites.Length];
        for (int start = 0; start < sites.Length; start++)
        {
            if (!seen[start])
            {
                Pieces.Add(Follow(start, bonds, seen));
            }
        }
    }

    /// <summary>The atoms, each moved by lattice vectors to lie beside its neighbours.</summary>
    public Site[] Whole { get; }

    /// <summary>The sets of atoms that are joined to each other.</summary>
    public List<List<int>> Pieces { get; } = [];

    public int Dimensions => loops.Count;

    /// <summary>The shortest lattice vector along a wire. The strands of a double helix close only after two.</summary>
    public Cartesian Repeat
    {
        get
        {
            var (i, j, k) = loops[0];
            double common =
                (double)new[] { i, j, k }.Select(n => new BigInteger(n)).Aggregate(BigInteger.GreatestCommonDivisor);
            return Lattices.Combine(lattice, new Cartesian(i / common, j / common, k / common));
        }
    }

    private List<int> Follow(int start, Bonds bonds, bool[] seen)
    {
        List<int> piece = [start];
        seen[start] = true;
        for (int next = 0; next < piece.Count; next++)
        {
            foreach (var (j, step) in bonds.Of(piece[next]))
            {
                Cartesian shift = Whole[piece[next]].Position + step - Whole[j].Position;
                Cartesian cells =
                    new(Math.Round(shift.Dot(dual[0])), Math.Round(shift.Dot(dual[1])), Math.Round(shift.Dot(dual[2])));
                if (!seen[j])
                {
                    seen[j] = true;
                    Whole[j] = Whole[j] with { Position = Whole[j].Position + Lattices.Combine(lattice, cells) };
                    piece.Add(j);
                }
                else if (IsNewDirection(cells))
                {
                    loops.Add(cells);
                }
            }
        }

        return piece;
    }

    // The components are whole numbers, so these tests are exact.
    private bool IsNewDirection(Cartesian cells) => loops switch
    {
        [] => cells != default,
        [var a] => a.Cross(cells) != default,
        [var a, var b] => a.Cross(b).Dot(cells) != 0,
        _ => false,
    };
}
