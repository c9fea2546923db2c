using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using Bloch.Numerics;

namespace Bloch;

/// <summary>The parts of a device that scatter independently, each with its mass and overlap. Immutable.</summary>
internal sealed class PhononRegions
{
    private static readonly ConditionalWeakTable<Sector, ConcurrentDictionary<double, (double, Dense[])[]>> Known = [];

    private readonly (double Mass, Dense[] Overlaps)[] regions;
    private readonly int[] starts = [0];

    public PhononRegions(DeviceHamiltonian device, Length? width)
    {
        var byCell = device.Model.Cells.Select((cell, c) =>
        {
            Sector[] sectors = [.. device.Chains.Select(chain => chain.Cells[c])];
            return width is not { Angstroms: var across }
                ? [(MassOf(cell, cell.Wire.Crystal.Atoms), Array.ConvertAll(sectors, sector => sector.M))]
                : Known.GetOrCreateValue(sectors[0]).GetOrAdd(across, _ => Cut(device, cell, sectors, across));
        }).ToArray();
        regions = [.. byCell.SelectMany(own => own)];
        CellOf = [.. byCell.SelectMany((own, c) => own.Select(_ => c))];
        starts = [.. Enumerable.Range(0, regions.Length + 1)
            .Where(j => j == 0 || j == regions.Length || CellOf[j] != CellOf[j - 1])];
    }

    public int Count => regions.Length;

    public int[] CellOf { get; }

    /// <summary>The first region of a cell.</summary>
    public int Start(int cell) => starts[cell];

    /// <summary>In daltons.</summary>
    public double Mass(int region) => regions[region].Mass;

    /// <summary>The overlap of its cell's functions within a region.</summary>
    public Dense Overlap(int region, int chain) => regions[region].Overlaps[chain];

    /// <summary>A cell of a defect has the mass per length of the nearest wire.</summary>
    public static double MassOf(BasisCell cell, IEnumerable<Atom> atoms) =>
        atoms.Sum(atom => Elements.Mass(atom.Element)) * cell.Length / cell.Wire.Crystal.Period.Angstroms;

    /// <summary>
    /// The atoms are sorted into squares, one of them on the axis, and every point belongs to its nearest atom. Mirror
    /// images scatter alike, so they are one region. A hydrogen atom goes with its neighbour.
    /// </summary>
    private static (double, Dense[])[] Cut(DeviceHamiltonian device, BasisCell cell, Sector[] sectors, double width)
    {
        var (crystal, mirrors) = (cell.Wire.Crystal, device.Mirrors);
        Atom[] heavy =
            [.. crystal.Atoms.Where(atom => atom.Element != "H" || crystal.Atoms.All(a => a.Element == "H"))];
        int Index(Length at, Mirrors axis) => crystal.IsSheet && axis == Mirrors.X ? 0
            : (int)Math.Round(Math.Round((mirrors.HasFlag(axis) ? Math.Abs(at.Angstroms) : at.Angstroms) / width, 6));
        (int, int) Square(double x, double y)
        {
            var at = heavy.Select(atom => atom.Position).MinBy(p =>
                double.Hypot(crystal.IsSheet ? 0 : p.X.Angstroms - x, p.Y.Angstroms - y));
            return (Index(at.X, Mirrors.X), Index(at.Y, Mirrors.Y));
        }

        var groups = crystal.Atoms.GroupBy(a => Square(a.Position.X.Angstroms, a.Position.Y.Angstroms)).ToArray();
        var (x, dx) = CellQuadrature.Across(cell, Mirrors.X, mirrors, FoldedGrid.DefaultSpacing);
        var (y, dy) = CellQuadrature.Across(cell, Mirrors.Y, mirrors, FoldedGrid.DefaultSpacing);
        var (z, dz) = CellQuadrature.Along(device.Model, 0, 1);
        (int, int)[] squares = [.. x.SelectMany(u => y.Select(v => Square(u, v)))];
        Dense[][] overlaps = [.. groups.Select(_ =>
            Array.ConvertAll(sectors, s => Dense.Zeros(s.Rows.Length, s.Rows.Length, s.IsComplex)))];
        for (int q = 0; q < z.Length; q++)
        {
            using var scratch = Scratch.Open();
            var values = cell.Sample(x, y, z[q] * cell.Length, scratch);
            Blas.ScaleRows(values, [.. Enumerable.Range(0, values.Rows).Select(row =>
                Math.Sqrt(dx[row % squares.Length / y.Length] * dy[row % y.Length] * dz[q] * cell.Length))]);
            foreach (var (s, sector) in sectors.Index())
            {
                var points = Blas.Clone(Blas.Columns(values, sector.Rows), Op.Adjoint);
                foreach (var (group, overlap) in groups.Zip(overlaps))
                {
                    var own = Blas.Columns(points,
                        [.. Enumerable.Range(0, values.Rows).Where(row => squares[row % squares.Length] == group.Key)]);
                    Blas.Multiply(own, own, overlap[s], 1, 1, opB: Op.Adjoint);
                }
            }
        }

        return [.. groups.Zip(overlaps, (group, overlap) => (MassOf(cell, group), overlap))];
    }
}
