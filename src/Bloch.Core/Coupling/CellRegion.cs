using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using Bloch.Numerics;

namespace Bloch;

/// <summary>A part of a cell whose atoms vibrate independently of the others.</summary>
/// <param name="Mass">That of its atoms, in daltons.</param>
/// <param name="Overlaps">For each chain, the overlap of the cell's functions within it.</param>
internal sealed record CellRegion(double Mass, Dense[] Overlaps)
{
    // A place in units of the width is first rounded to this many decimals, so that its last bits choose no square.
    private const int PlaceDecimals = 6;

    // The regions that have been cut, first by the cell of the first chain, which no two models share, and then by the
    // cells of all chains and the width.
    private static readonly ConditionalWeakTable<ChainCell, ConcurrentDictionary<object[], CellRegion[]>> Known = [];

    /// <summary>The regions of one cell of a device: about so wide, or the whole cell if no width is given.</summary>
    public static CellRegion[] Of(DeviceHamiltonian device, int cell, Length? width)
    {
        var setting = device.Model.Cells[cell];
        ChainCell[] cells = [.. device.Chains.Select(chain => chain.Cells[cell])];
        if (width is null)
        {
            return [new(setting.Mass, Array.ConvertAll(cells, own => own.Matrices.M))];
        }

        var known = Known.GetValue(cells[0], _ => new(SequenceComparer<object>.Instance));
        return known.GetOrAdd([.. cells, width], _ => Cut(setting, cells, device.Mirrors, width.Value.Angstroms));
    }

    /// <summary>
    /// The atoms are sorted into squares, one of them on the axis, and every point belongs to its nearest atom. Mirror
    /// images scatter alike, so they are one region. A hydrogen atom goes with its neighbour. A sheet is cut into
    /// layers.
    /// </summary>
    private static CellRegion[] Cut(ModelCell setting, ChainCell[] cells, Mirrors mirrors, double width)
    {
        var crystal = setting.Wire.Crystal;
        bool onlyHydrogen = crystal.Atoms.All(atom => atom.Element == "H");
        var heavyAtoms = crystal.Atoms.Where(atom => onlyHydrogen || atom.Element != "H");
        Position[] heavy = [.. heavyAtoms.Select(atom => atom.Position)];
        double Across(double x) => crystal.IsSheet ? 0 : x;
        int Index(double at, Mirrors axis)
        {
            double folded = mirrors.HasFlag(axis) ? Math.Abs(at) : at;
            return (int)Math.Round(Math.Round(folded / width, PlaceDecimals));
        }

        (int X, int Y) Square(double x, double y)
        {
            var nearest = heavy.MinBy(atom => double.Hypot(Across(atom.X.Angstroms - x), atom.Y.Angstroms - y));
            return (Index(Across(nearest.X.Angstroms), Mirrors.X), Index(nearest.Y.Angstroms, Mirrors.Y));
        }

        var groups = crystal.Atoms
            .GroupBy(atom => Square(atom.Position.X.Angstroms, atom.Position.Y.Angstroms))
            .ToArray();
        var numbers = groups.Index().ToDictionary(group => group.Item.Key, group => group.Index);
        Dense[][] overlaps = Array.ConvertAll(
            cells, cell => OverlapsWithin(cell, groups.Length, (x, y) => numbers[Square(x, y)], mirrors));
        var regions = new CellRegion[groups.Length];
        foreach (var (region, atoms) in groups.Index())
        {
            regions[region] = new(setting.MassOf(atoms), Array.ConvertAll(overlaps, ofChain => ofChain[region]));
        }

        return regions;
    }

    private static Dense[] OverlapsWithin(
        ChainCell cell, int regions, Func<double, double, int> regionOf, Mirrors mirrors)
    {
        Dense Within(int region) =>
            Dense.From(cell.Coupling.MatrixOf(at => regionOf(at.X.Angstroms, at.Y.Angstroms) == region ? 1 : 0));

        // Functions are sampled once for all regions.
        Dense[] overlaps = cell.Coupling is BasisFunctions functions
            ? functions.OverlapsWithin(regions, regionOf, mirrors)
            : [.. Enumerable.Range(0, regions).Select(Within)];
        return cell.Matrices.IsComplex ? overlaps : Array.ConvertAll(overlaps, overlap => overlap.RealPart);
    }
}
