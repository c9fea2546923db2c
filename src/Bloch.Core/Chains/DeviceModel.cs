using Bloch.Numerics;

namespace Bloch;

/// <summary>Cells of a device that differ from its leads.</summary>
/// <param name="First">The first of them.</param>
/// <param name="End">The one after the last.</param>
/// <param name="ExtraElectrons">
/// Those that the neutral atoms put above the level that splits electrons from holes.
/// </param>
internal readonly record struct ScatteringRegion(int First, int End, double ExtraElectrons);

/// <summary>The basis of every cell of a device, for one window of energies. Immutable.</summary>
public sealed class DeviceModel
{
    // Å. What one Gauss rule along the wire spans, and what it spans if the potential jumps within a cell (eV).
    private const double LongestSlice = 1.1, SliceAtJumps = 0.05, Jump = 0.05;

    /// <param name="cells">The cells. The first and the last are perfect.</param>
    /// <param name="planes">The z at which each starts, and at which the last ends, Å.</param>
    internal DeviceModel(BasisCell[] cells, double[] planes)
    {
        Cells = cells;
        Planes = planes;
        Window = Source.Window;
        Warnings = Source.Warnings;
        Mirrors = Source.Mirrors;
    }

    /// <summary>The basis of the source wire, from whose conduction edge energies count.</summary>
    public CellBasis Source => Cells[0].Wire;

    /// <summary>The basis of the drain wire.</summary>
    public CellBasis Drain => Cells[^1].Wire;

    /// <summary>The energies at which the basis may be used, from the source wire's mid-gap.</summary>
    public EnergyWindow Window { get; internal init; }

    /// <summary>What may make results from this basis unreliable, each with its figure.</summary>
    public IReadOnlyList<ResultWarning> Warnings { get; internal init; }

    internal BasisCell[] Cells { get; }

    internal double[] Planes { get; }

    /// <summary>The mirrors under which every function is even or odd.</summary>
    internal Mirrors Mirrors { get; init; }

    internal WireStretch? Stretch { get; init; }

    internal IReadOnlyList<ScatteringRegion> Regions { get; init; } = [];

    /// <summary>
    /// The level that splits electrons from holes, in eV from the vacuum level, if it is not each wire's mid-gap.
    /// </summary>
    internal double? SplitLevel { get; init; }

    /// <summary>The largest relative error of a transmission that the regions' checks have found.</summary>
    internal double RegionError { get; init; }

    /// <summary>What it was made for, besides its window.</summary>
    internal Accuracy Demands => Source.Demands;

    /// <summary>Makes the basis of the same window for other demands; null if it has nothing to refine.</summary>
    internal Func<Accuracy, RunControl, DeviceModel>? Refine { get; init; }

    /// <summary>The zero of a device's energies, in eV from the vacuum level.</summary>
    internal double Zero => Source.Edges.Conduction.ElectronVolts;

    /// <summary>The device in a potential that is uniform across it.</summary>
    /// <param name="potential">An electron's potential energy at z.</param>
    /// <param name="control">Threads, progress and cancellation.</param>
    public DeviceHamiltonian InAxialPotential(Func<Length, Energy> potential, RunControl? control = null)
    {
        Check(potential);
        control ??= RunControl.Default;
        var (projector, values) = OnPlanes(potential, LongestSlice, control);
        if (HasJump(values))
        {
            (projector, values) = OnPlanes(potential, SliceAtJumps, control);
        }

        return projector.Project(values, control).RefinedIfSteep(control);
    }

    /// <summary>
    /// The device in any potential, interpolated linearly between points 0.5 Å apart across it and about 1 Å along it.
    /// </summary>
    /// <param name="potential">An electron's potential energy at a point.</param>
    /// <param name="control">Threads, progress and cancellation.</param>
    public DeviceHamiltonian InPotential(Func<Position, Energy> potential, RunControl? control = null)
    {
        Check(potential);
        control ??= RunControl.Default;
        bool sheet = Source.Crystal.IsSheet;
        FoldedGrid Grid(Mirrors mirrors) =>
            new(Stretch?.Atoms ?? Source.Crystal.Atoms, Planes, FoldedGrid.DefaultSpacing, mirrors, null, sheet);
        var points = Grid(Mirrors.None).Unfolded(this);
        double[] full = [.. Enumerable.Range(0, points.Count).Select(node => potential(points[node]).ElectronVolts)];
        var aside = 0.31 * Source.Crystal.CrossSection.Width;
        if (sheet
            && full.Where((u, j) => Math.Abs(potential(points[j] with { X = aside }).ElectronVolts - u) > 1e-9).Any())
        {
            throw Guard.Bad(nameof(potential), $"The potential varies across the sheet. Give one of y and z alone.");
        }

        bool IsEven(Mirrors mirror)
        {
            var fold = new MirrorFold(points.X.Count, points.Y.Count, mirror);
            return full.Zip(fold.Unfold(fold.Fold(full, amount: false), amount: false))
                .All(pair => Math.Abs(pair.First - pair.Second) < 1e-12);
        }

        var grid = Grid(Mirrors & ((IsEven(Mirrors.X) ? Mirrors.X : 0) | (IsEven(Mirrors.Y) ? Mirrors.Y : 0)));
        return GridProjector.OnGrid(this, grid, control).Project(grid.ByCell(grid.Fold.Fold(full, false)), control)
            .RefinedIfSteep(control);
    }

    /// <summary>The basis of the same window that meets some demands.</summary>
    internal DeviceModel Meeting(Accuracy demands, RunControl control) =>
        demands == Demands || Refine is null ? this : Refine(demands, control.Local);

    /// <summary>So many cells of a perfect wire.</summary>
    internal static DeviceModel Of(CellBasis basis, int cells)
    {
        ArgumentNullException.ThrowIfNull(basis);
        RequireMemory([(basis.Element, Guard.AtLeast(cells, 1, "the number of cells"))]);
        return new([.. Enumerable.Repeat(basis.Element, cells)],
            [.. Enumerable.Range(0, cells + 1).Select(i => i * basis.Crystal.Period.Angstroms)])
        {
            Refine = basis.Refine is { } refine ? (demands, control) => Of(refine(demands, control), cells) : null,
        };
    }

    /// <summary>The same for a device with longer leads, which has so many more cells at the source.</summary>
    internal DeviceModel Extended(Device device, int sourceCells) => new([.. Enumerable
        .Range(-sourceCells, device.Cells).Select(c => Cells[Math.Clamp(c, 0, Cells.Length - 1)])], device.Planes)
    {
        Window = Window,
        Mirrors = Mirrors,
        Stretch = device.Stretch,
        SplitLevel = SplitLevel,
        Regions = [.. Regions.Select(r => r with { First = r.First + sourceCells, End = r.End + sourceCells })],
        Refine = Refine is null ? null : (demands, control) => Refine(demands, control).Extended(device, sourceCells),
    };

    internal CellBasis WireAt(Contact side) => side == Contact.Source ? Source : Drain;

    /// <summary>The cell that holds a z in Å, or the nearest.</summary>
    internal int CellAt(double z)
    {
        int next = Array.BinarySearch(Planes, z + 1e-9);
        return Math.Clamp(next < 0 ? ~next - 1 : next, 0, Cells.Length - 1);
    }

    /// <summary>For each parity under some mirrors, the sector of each cell. Equal cells share theirs.</summary>
    internal Sector[][] Sectors(Mirrors mirrors)
    {
        var split = Cells.Distinct().ToDictionary(cell => cell, cell => Sector.Split(cell, mirrors, Zero));
        return [.. split[Cells[0]].Select((_, s) => Array.ConvertAll(Cells, cell => split[cell][s]))];
    }

    // Two real blocks a cell, the packed potential, and a complex block for each thread's sweep.
    private static void RequireMemory((BasisCell Cell, int Count)[] kinds)
    {
        static double Elements(BasisCell cell) =>
            cell.Odd.Zip(cell.Transverse).CountBy(chain => chain).Sum(chain => Math.Pow(chain.Value, 2));
        Guard.Fits(16 * kinds.Sum(kind => kind.Count * Elements(kind.Cell)),
            $"A device of {kinds.Sum(kind => kind.Count)} cells with {kinds[0].Cell.Size / 2} functions a node",
            "Use fewer cells, or reduce the basis to a narrower window.");
    }

    private static bool HasJump(Dense values)
    {
        for (int cell = 0; cell < values.Rows; cell++)
        {
            for (int plane = 1; plane < values.Columns; plane++)
            {
                if (Math.Abs(values[cell, plane] - values[cell, plane - 1]) >= Jump)
                {
                    return true;
                }
            }
        }

        return false;
    }

    /// <summary>A potential on the Gauss planes of slices of some length in Å, with a row for each cell.</summary>
    private (GridProjector Projector, Dense Values) OnPlanes(
        Func<Length, Energy> potential, double slice, RunControl control)
    {
        var projector = GridProjector.OnPlanes(this, slice, control, out double[] fractions);
        double[] values = [.. Cells.SelectMany((cell, c) => fractions.Select(
            part => potential(Length.FromAngstroms(Planes[c] + (part * cell.Length))).ElectronVolts))];
        return (projector, new(values, 0, -1, Cells.Length, fractions.Length, fractions.Length));
    }

    private void Check(Delegate potential)
    {
        ArgumentNullException.ThrowIfNull(potential);
        RequireMemory([.. Cells.CountBy(cell => cell).Select(kind => (kind.Key, kind.Value))]);
    }
}
