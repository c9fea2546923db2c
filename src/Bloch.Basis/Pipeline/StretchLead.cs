using System.Collections.Concurrent;
using Bloch.Numerics;

namespace Bloch;

/// <summary>A lead for one window.</summary>
/// <param name="Basis">Its full basis.</param>
/// <param name="Sectors">Its own reduced sectors.</param>
/// <param name="Functions">For each of the stretch's sectors that is kept, the reduced functions as columns.</param>
/// <param name="Cells">For each of those, the cell.</param>
internal sealed record ReducedLead(FullBasis Basis, BasisSector[] Sectors, Dense[] Functions, ChainCell[] Cells)
{
    /// <summary>The edges of its bands in this channel, when the whole lead is neutral.</summary>
    public BandEdges Edges { get; init; } = Basis.Edges;
}

/// <summary>A lead in its full basis, by the sectors of a stretch that may have fewer mirrors. Thread-safe.</summary>
internal sealed class StretchLead
{
    // The nodes of the finite wire that tells how the two ends of a cut share its electrons.
    private const int CutNodes = 8;

    // For each of the stretch's sectors, the lead's own that it holds.
    private readonly BasisSector[][] parts;
    private readonly ConcurrentDictionary<(int Sector, double Energy), Lazy<OpenWire>> opened = [];

    public StretchLead(FullBasis basis, Mirrors mirrors, Mirrors[] parities)
    {
        Basis = basis;
        parts = [.. parities.Select(odd => basis.Sectors.Where(sector => (sector.Odd & mirrors) == odd).ToArray())];
        Cells = Array.ConvertAll(parts, JoinedCell);
    }

    public FullBasis Basis { get; }

    /// <summary>The cell of each sector.</summary>
    public CellMatrices[] Cells { get; }

    /// <summary>The functions of its nodes, on the functions across the wire of each sector.</summary>
    public NodeFunctions FunctionsOn(TransverseBlock[][] blocks)
    {
        NodeWaves[] WavesOf(BasisSector[] own, int sector) =>
            [.. own.SelectMany(part => part.Waves).Select(waves => waves.On(blocks[sector]))];

        var functions = new NodeFunctions(Basis.Sets, Basis.Lattice.Period, [.. parts.Select(WavesOf)]);
        foreach (var (sector, own) in parts.Index())
        {
            functions.Mix[sector] = Blas.BlockDiagonal([.. own.Select(part => part.Mix)]);
        }

        return functions;
    }

    public OpenWire Open(int sector, double energy) =>
        opened.GetOrAdd((sector, energy), _ => new(() => new OpenWire(Cells[sector], energy))).Value;

    /// <summary>Whether a sector has a band between two energies in eV, or close by.</summary>
    public bool Reaches(int sector, double low, double high) =>
        parts[sector].Any(own => WindowReduction.Reaches(own.Cell, low, high));

    /// <summary>The lead in some sectors, for a range of energies in eV. A null accuracy leaves it unreduced.</summary>
    public ReducedLead Cover(int[] sectors, double low, double high, Accuracy? accuracy, RunControl control)
    {
        BasisSector[] own = [.. sectors.SelectMany(sector => parts[sector])];
        var reduced = own;
        Dense[] functions = Array.ConvertAll(own, sector => Blas.Identity(sector.Size));
        if (accuracy is not null)
        {
            bool meetsRegions = Basis.Sets.Count > 0;
            functions = Basis.Reduce(
                own, sector => meetsRegions ? WithABand(sector, low, high) : (low, high), accuracy, control);
            reduced = [.. own.Zip(functions, (sector, q) => sector.Project(q, low, high))];
        }

        return Joined(sectors, reduced, functions);
    }

    /// <summary>A reduced lead in some sectors, reduced much further for its carriers alone.</summary>
    public ReducedLead Coarsen(int[] sectors, ReducedLead fine, CarrierRange carriers, RunControl control)
    {
        bool IsKept(BasisSector reduced) => sectors.Any(sector => parts[sector].Any(own => own.Odd == reduced.Odd));
        BasisSector[] kept = Array.FindAll(fine.Sectors, IsKept);
        var coarse = new BasisSector[kept.Length];
        var functions = new Dense[coarse.Length];
        control.For(coarse.Length, i =>
        {
            var sector = kept[i];
            (functions[i], var cell) =
                new CoarseReduction(sector.Cell, carriers).Run() ?? (Blas.Identity(sector.Size), sector.Cell);
            coarse[i] = sector with { Mix = Blas.Product(sector.Mix, functions[i]), Cell = cell };
        });
        return Joined(sectors, coarse, functions);
    }

    /// <summary>
    /// Cut the lead by taking out a node. This gives the levels below an energy in the gap that the part before the
    /// cut has in excess, less those of the part after it. Levels are shared among nodes in proportion to their hats.
    /// </summary>
    public double CutAsymmetry(double energy, RunControl control)
    {
        double[] sums = new double[Basis.Sectors.Length];
        control.For(sums.Length, sector => sums[sector] = CutAsymmetry(Basis.Sectors[sector], energy, control));
        return sums.Sum();
    }

    /// <summary>The lead in some of the stretch's sectors, from its own that they hold and their functions.</summary>
    private ReducedLead Joined(int[] sectors, BasisSector[] reduced, Dense[] functions)
    {
        T[] Of<T>(int sector, T[] items) =>
            [.. items.Where((_, i) => parts[sector].Any(own => own.Odd == reduced[i].Odd))];
        Dense FunctionsOf(int sector) => Blas.BlockDiagonal(Of(sector, functions));
        ChainCell CellOf(int sector) =>
            ChainCell.Join([.. Of(sector, reduced).Select(part => part.AsCell(Basis.Space))]);
        return new(Basis, reduced, Array.ConvertAll(sectors, FunctionsOf), Array.ConvertAll(sectors, CellOf));
    }

    /// <summary>One sector's part of that asymmetry.</summary>
    private double CutAsymmetry(BasisSector sector, double energy, RunControl control)
    {
        // The overlap of a cell, with a weight that rises from −1 to 1 along it.
        double period = Basis.Lattice.Period;
        var sloped = new CellIntegrals(
            Basis.Space.Element, PlacedWaves.OnBothNodes(sector.Waves, period), z => (2 * z / period) - 1);
        foreach (var waves in sector.Waves)
        {
            CellIntegrals.Add([sloped], sector.Blocks, waves, null, control.Serial);
        }

        sloped.AddAugmentation(Basis.Space.Ions, sector.Blocks, control.Serial);

        // A finite wire ends as the part before a cut does, and starts as the part after it. So its first half has the
        // weight −1 and its second half +1, with the sloped cell between them.
        CellMatrices Weighted(int cell)
        {
            const int Middle = CutNodes / 2;
            return cell == Middle
                ? sloped.Result().Project(sector.Mix)
                : new(sector.Cell.H, Blas.Scaled(sector.Cell.M, Math.Sign(cell - Middle)));
        }

        Dense Inner(Dense a) => a.Block(sector.Size, sector.Size, CutNodes * sector.Size, CutNodes * sector.Size);
        var (h, m) = CellMatrices.Assemble([.. Enumerable.Repeat(sector.Cell, CutNodes + 1)]);
        var sign = CellMatrices.Assemble([.. Enumerable.Range(0, CutNodes + 1).Select(Weighted)]).M;
        double[] levels = new double[CutNodes * sector.Size];
        var vectors = Dense.Zeros(levels.Length, levels.Length, h.IsComplex);
        HermitianEigen.Solve(Inner(h), Inner(m), levels, vectors);
        var filled = vectors.ColumnRange(0, StateComparison.Below(levels, energy));
        return filled.Columns == 0 ? 0 : Blas.Dot(filled, Blas.Product(Inner(sign), filled)).Real;
    }

    private static CellMatrices JoinedCell(BasisSector[] sectors) =>
        sectors is [var only] ? only.Cell : CellMatrices.Join([.. sectors.Select(sector => sector.Cell)]);

    /// <summary>A defect's tails need even a sector with no band in a range. This widens it to the nearest.</summary>
    private static (double Low, double High) WithABand(BasisSector sector, double low, double high)
    {
        var band = sector.Cell.Repeated.Bands.Ranges(BandGrid.Coarse)
            .MinBy(range => Math.Max(range.Lowest - high, low - range.Highest));
        return (Math.Min(low, band.Highest), Math.Max(high, band.Lowest));
    }
}
