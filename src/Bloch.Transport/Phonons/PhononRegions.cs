using Bloch.Numerics;

namespace Bloch;

/// <summary>The parts of a device that scatter independently, numbered from source to drain. Immutable.</summary>
/// <remarks>
/// A phonon does not turn a spin over. So where chains have one spin each, every part of a cell is a region for either
/// spin, which the other spin's chains do not meet.
/// </remarks>
internal sealed class PhononRegions
{
    private readonly (CellRegion Part, Spin? Spin)[] regions;
    private readonly Spin[] spinOfChain;

    // The first region of each cell, and then the number of regions.
    private readonly int[] starts;

    /// <param name="device">The device.</param>
    /// <param name="width">About how wide a region is. If it is null, each cell is one.</param>
    public PhononRegions(DeviceHamiltonian device, Length? width)
    {
        spinOfChain = [.. device.Chains.Select(chain => chain.Channel.Spin)];
        Spin?[] spins = device.HasSpinChannels ? [Spin.Up, Spin.Down] : [null];
        List<(CellRegion Part, Spin? Spin)> all = [];
        List<int> cells = [];
        starts = new int[device.Cells + 1];
        for (int cell = 0; cell < device.Cells; cell++)
        {
            var ofCell = CellRegion.Of(device, cell, width)
                .SelectMany(_ => spins, (part, spin) => (part, spin)).ToArray();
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

    /// <summary>
    /// The mass of a region's atoms in daltons, by which its states per spin are divided to give a width.
    /// </summary>
    /// <remarks>The states of one spin count half in a mean over both, so their region takes half the mass.</remarks>
    public double Mass(int region) =>
        regions[region].Part.Mass / (regions[region].Spin is null ? 1 : Channel.BothSpins);

    /// <summary>Whether a region scatters the carriers of a chain.</summary>
    public bool Scatters(int region, int chain) => (regions[region].Spin ?? spinOfChain[chain]) == spinOfChain[chain];

    /// <summary>The overlap of its cell's functions within a region.</summary>
    public Dense Overlap(int region, int chain) => regions[region].Part.Overlaps[chain];
}
