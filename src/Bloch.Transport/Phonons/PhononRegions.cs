using Bloch.Numerics;

namespace Bloch;

/// <summary>The parts of a device that scatter independently, numbered from source to drain. Immutable.</summary>
internal sealed class PhononRegions
{
    private readonly CellRegion[] regions;

    // The first region of each cell, and then the number of regions.
    private readonly int[] starts;

    /// <param name="device">The device.</param>
    /// <param name="width">About how wide a region is. If it is null, each cell is one.</param>
    public PhononRegions(DeviceHamiltonian device, Length? width)
    {
        List<CellRegion> all = [];
        List<int> cells = [];
        starts = new int[device.Cells + 1];
        for (int cell = 0; cell < device.Cells; cell++)
        {
            var ofCell = CellRegion.Of(device, cell, width);
            all.AddRange(ofCell);
            cells.AddRange(Enumerable.Repeat(cell, ofCell.Length));
            starts[cell + 1] = all.Count;
        }

        regions = [.. all];
        CellOf = [.. cells];
    }

    public int Count => regions.Length;

    /// <summary>The cell of each region.</summary>
    public int[] CellOf { get; }

    /// <summary>The first region of a cell. Its regions end where those of the next cell start.</summary>
    public int Start(int cell) => starts[cell];

    /// <summary>The mass of a region's atoms, in daltons.</summary>
    public double Mass(int region) => regions[region].Mass;

    /// <summary>The overlap of its cell's functions within a region.</summary>
    public Dense Overlap(int region, int chain) => regions[region].Overlaps[chain];
}
