namespace Bloch;

/// <summary>
/// A device as transport and the self-consistent loop see it: a list of chains over the same cells, with the band
/// edges of its leads, and the energies and the accuracy at which they hold. Immutable.
/// </summary>
public sealed partial class DeviceModel : IDeviceSource
{
    private readonly Dictionary<Mirrors, Chain[]> byMirrors = [];

    /// <param name="chains">The chains.</param>
    /// <param name="cells">What they share in each cell. The first and the last are perfect.</param>
    /// <param name="planes">The z at which each cell starts, and at which the last ends, Å.</param>
    internal DeviceModel(Chain[] chains, ModelCell[] cells, double[] planes)
    {
        Chains = chains;
        Cells = cells;
        Planes = planes;
        Window = Source.Window;
        Warnings = Source.Warnings;
        Mirrors = Source.Mirrors;
        Sum = Source.Sum;
        CountsFromVacuum = Source.CountsFromVacuum;
    }

    /// <summary>The independent chains, without any potential.</summary>
    public IReadOnlyList<Chain> Chains { get; }

    /// <summary>One period of the source's lead, from whose conduction edge the energies of results count.</summary>
    public CellBasis Source => Cells[0].Wire;

    /// <summary>One period of the drain's lead.</summary>
    public CellBasis Drain => Cells[^1].Wire;

    /// <summary>The energies at which the model may be used, from the source's mid-gap.</summary>
    public EnergyWindow Window { get; internal init; }

    /// <summary>What the model was made to get right, besides its window.</summary>
    public Accuracy Accuracy => Source.Accuracy;

    /// <summary>What may make results from this model unreliable, each with its figure.</summary>
    public IReadOnlyList<ResultWarning> Warnings { get; internal init; }

    internal ModelCell[] Cells { get; }

    internal double[] Planes { get; }

    /// <summary>Whether the chains' energies count from the vacuum level, and not from an arbitrary zero.</summary>
    internal bool CountsFromVacuum { get; }

    /// <summary>The mirrors under which every function is even or odd.</summary>
    internal Mirrors Mirrors { get; init; }

    /// <summary>How the chains add up.</summary>
    internal IChannelSum Sum { get; init; }

    /// <summary>Whether the list of channels is complete, so that no result can need more.</summary>
    internal bool HasAllChannels => Sum.Tolerance == 0;

    /// <summary>The atoms of all cells, if those are not the source's crystal over and over.</summary>
    internal IReadOnlyList<Atom>? Atoms { get; init; }

    internal IReadOnlyList<ScatteringRegion> Regions { get; init; } = [];

    /// <summary>The level that splits electrons from holes in eV, if it is not each lead's mid-gap.</summary>
    internal double? SplitLevel { get; init; }

    /// <summary>The largest relative error of a transmission that the regions' checks have found.</summary>
    internal double RegionError { get; init; }

    /// <summary>Makes the model of the same window for another accuracy; null if it has nothing to refine.</summary>
    internal Func<Accuracy, RunControl, DeviceModel>? Refine { get; init; }

    /// <summary>The zero of a device's energies, in eV on the scale of <see cref="Chains"/>.</summary>
    internal double Zero => Source.Edges.Conduction.ElectronVolts;

    /// <summary>The device in a potential that is uniform across it.</summary>
    /// <param name="potential">An electron's potential energy at z.</param>
    /// <param name="control">Threads, progress and cancellation.</param>
    public DeviceHamiltonian InAxialPotential(Func<Length, Energy> potential, RunControl? control = null)
    {
        ArgumentNullException.ThrowIfNull(potential);
        RequireMemory(Chains, repeats: 1);
        return GivenPotential.AlongAxis(this, potential, control ?? RunControl.Default);
    }

    /// <summary>
    /// The device in any potential, interpolated linearly between points 0.5 Å apart across it and about 1 Å along it.
    /// </summary>
    /// <param name="potential">An electron's potential energy at a point.</param>
    /// <param name="control">Threads, progress and cancellation.</param>
    public DeviceHamiltonian InPotential(Func<Position, Energy> potential, RunControl? control = null)
    {
        ArgumentNullException.ThrowIfNull(potential);
        RequireMemory(Chains, repeats: 1);
        return GivenPotential.InSpace(this, potential, control ?? RunControl.Default);
    }

    /// <inheritdoc/>
    public BandEdges EdgesAt(Contact side) => WireAt(side).Edges;

    /// <inheritdoc/>
    DeviceModel IDeviceSource.Cover(EnergyWindow window, Accuracy accuracy, RunControl control) =>
        Meeting(accuracy, control);

    /// <summary>So many cells of a perfect wire.</summary>
    internal static DeviceModel Of(CellBasis basis, int cells)
    {
        ArgumentNullException.ThrowIfNull(basis);
        RequireMemory(basis.Chains, Guard.AtLeast(cells, 1, "the number of cells"));
        double period = basis.Crystal.Period.Angstroms;
        Chain[] chains = [.. basis.Chains.Select(chain => chain.Over(Enumerable.Repeat(chain.Cells[0], cells)))];
        ModelCell[] shared = [.. Enumerable.Repeat(new ModelCell(period, basis, IsPerfect: true), cells)];
        double[] planes = [.. Enumerable.Range(0, cells + 1).Select(plane => plane * period)];
        var refine = basis.Refine;
        return new(chains, shared, planes)
        {
            Refine = refine is null ? null : (accuracy, control) => Of(refine(accuracy, control), cells),
        };
    }

    /// <summary>The model of the same window that has an accuracy.</summary>
    internal DeviceModel Meeting(Accuracy accuracy, RunControl control) =>
        accuracy == Accuracy || Refine is null ? this : Refine(accuracy, control.Local);

    /// <summary>The same for a device with longer leads, which has so many more cells at the source.</summary>
    internal DeviceModel Extended(Device device, int sourceCells)
    {
        var unclamped = Enumerable.Range(-sourceCells, device.Cells);
        int[] original = [.. unclamped.Select(cell => Math.Clamp(cell, 0, Cells.Length - 1))];
        Chain[] chains = [.. Chains.Select(chain => chain.Over(original.Select(cell => chain.Cells[cell])))];
        ScatteringRegion[] regions =
            [.. Regions.Select(r => r with { First = r.First + sourceCells, End = r.End + sourceCells })];

        // The warning of a region says where it lies.
        var ofLeads = Warnings.Where(warning => warning.Kind != WarningKind.InexactRegion);
        return new(chains, Array.ConvertAll(original, cell => Cells[cell]), device.Planes)
        {
            Window = Window,
            Mirrors = Mirrors,
            Sum = Sum,
            Atoms = device.Stretch?.Atoms,
            SplitLevel = SplitLevel,
            Regions = regions,
            RegionError = RegionError,
            Warnings = [.. ofLeads, .. regions.SelectMany(region => region.WarningsAmong(device.Planes))],
            Refine = Refine is null ? null : (other, control) => Refine(other, control).Extended(device, sourceCells),
        };
    }

    internal CellBasis WireAt(Contact side) => side == Contact.Source ? Source : Drain;

    /// <summary>The end whose lead a cell belongs to or is nearest to; the source if both leads are one wire.</summary>
    internal Contact LeadOf(int cell) => Cells[cell].Wire == Source ? Contact.Source : Contact.Drain;

    /// <summary>The cell that holds a z in Å, or the nearest.</summary>
    internal int CellAt(double z)
    {
        int next = Array.BinarySearch(Planes, z + 1e-9);
        return Math.Clamp(next < 0 ? ~next - 1 : next, 0, Cells.Length - 1);
    }

    /// <summary>
    /// The chains of a device that keeps only some mirrors, with their energies counted from <see cref="Zero"/>.
    /// Parities that those mirrors do not tell apart become one chain.
    /// </summary>
    internal Chain[] ChainsUnder(Mirrors mirrors)
    {
        lock (byMirrors)
        {
            if (!byMirrors.TryGetValue(mirrors, out var chains))
            {
                var groups = ChainGroups.Under(Chains, mirrors);
                chains = [.. groups.Select(parts => ChainGroups.Join(parts, mirrors, Zero))];
                byMirrors[mirrors] = chains;
            }

            return chains;
        }
    }

    /// <summary>Refuses chains that would not fit into the memory, if their cells are repeated so often.</summary>
    private static void RequireMemory(IReadOnlyList<Chain> chains, int repeats)
    {
        // A cell has two blocks of H and its packed potential, and a complex block for each thread's sweep.
        const double BytesPerElement = 16;
        double elements = chains.Sum(chain => chain.Cells.Sum(cell => Math.Pow(cell.Size, 2)));
        int functions = chains.Sum(chain => chain.Cells[0].LeftSize);
        Guard.Fits(BytesPerElement * repeats * elements,
            InvariantText.Of($"A device of {repeats * chains[0].Cells.Count} cells with {functions} functions a node"),
            "Use fewer cells, or reduce the basis to a narrower window.");
    }
}
