using System.Collections.Concurrent;
using Bloch.Numerics;

namespace Bloch;

/// <summary>The unreduced basis of a perfect crystal, at one wave vector across it. Immutable.</summary>
internal sealed class FullBasis
{
    // Bytes. Waves up to this size are solved at several wave vectors at once, which keeps threads busier.
    private const double SmallWaves = 1e7;

    // In units of π/period. The wave vector of a band's extremum is found to this.
    private const double ExtremumTolerance = 1e-6;

    // While a basis is built, the waves, their residuals and a node's functions take this many times the waves' memory.
    private const double CopiesOfWaves = 9;

    // Bytes. The dense matrices of a cell, and the work on them, take this for each pair of a node's functions.
    private const double BytesPerPair = 500;

    private readonly ICrystalHamiltonian hamiltonian;
    private readonly ConcurrentDictionary<Energy, BandEdges> edgesByLevel = [];

    /// <param name="hamiltonian">The crystal.</param>
    /// <param name="options">Which waves to take.</param>
    /// <param name="step">The step of its <see cref="BandLadder"/>.</param>
    /// <param name="meetsRegions">Whether it will meet other nodes, and so must keep <see cref="Sets"/>.</param>
    /// <param name="control">Threads, progress and cancellation.</param>
    public FullBasis(
        ICrystalHamiltonian hamiltonian, BlochBasisOptions options, int step, bool meetsRegions, RunControl control)
    {
        this.hamiltonian = hamiltonian;
        Lattice = Lattice.Of(hamiltonian.Crystal);
        var known = HamiltonianWrapper.Capability<IKnownOperator>(hamiltonian);
        int bands = BandCount.OfLead(hamiltonian, options, step);
        RequireEmptyBandAndMemory(bands, options, known);
        var sets = SolveWaves(options, bands, known, control);

        control.Report(Stage.Basis, $"Building a basis from the waves of {bands} bands");
        Mirrors = MirrorsOf(sets, known, control);
        var element = Element.Ramp(Lattice.Period, known?.FlatTop ?? 0);
        double largestWaveNumber = sets.Max(set => set.LargestWaveNumber(Lattice));
        Space = new(hamiltonian.Crystal, sets[0].Form, element, largestWaveNumber)
        {
            Ions = CellAugmentation.IonsOf(element, (known, Origin: 0, IsWide: false)),
        };
        States = hamiltonian.Crystal.IsSheet ? Array.ConvertAll(sets, set => set.States) : [];
        Sets = meetsRegions ? Array.ConvertAll(sets, set => set.WithResiduals()) : [];
        var builder = new SectorBuilder(hamiltonian, meetsRegions ? Sets : sets, element, Space.Ions, Mirrors);
        Sectors = builder.Build(keepSources: meetsRegions || States.Length > 0, control);
        foreach (var waves in Sectors.SelectMany(sector => sector.Waves))
        {
            waves.Release();
        }
        foreach (var sector in Sectors)
        {
            BandGrid.Tabulate(sector.Cell.Repeated, control);
        }

        Edges = FindEdges(BandFilling.LevelOfWire(hamiltonian), control);
        ResultWarning[] scissorWarnings = [];
        if (options.Scissor != default)
        {
            (Sectors, scissorWarnings) = Scissor.Apply(Sectors, Edges, options.Scissor, control);
            Edges = FindEdges(metallic: null, control);
        }

        Warnings =
        [
            .. known?.Warnings ?? [],
            .. scissorWarnings,
            .. BasisWarnings.Vacuum(hamiltonian.Crystal, Edges),
            .. BasisWarnings.Ghosts(sets, Energies),
        ];
        double highestWave = sets.Min(set => set.Top) + options.Scissor.ElectronVolts;
        Top = Math.Max(highestWave, Edges.Conduction.ElectronVolts);
    }

    public Lattice Lattice { get; }

    public CellSpace Space { get; }

    public WaveForm Form => Space.Form;

    public Mirrors Mirrors { get; }

    /// <summary>The waves at each k. They are kept only if the basis will meet other nodes.</summary>
    public IReadOnlyList<WaveSet> Sets { get; }

    /// <summary>
    /// The waves at each k if the crystal is a sheet, for the next wave vectors across to start from.
    /// </summary>
    public BlochWaves[] States { get; }

    public BasisSector[] Sectors { get; }

    /// <summary>Those of its bands when they hold the electrons of its Hamiltonian.</summary>
    public BandEdges Edges { get; }

    public ResultWarning[] Warnings { get; }

    /// <summary>The energy up to which the basis can be trusted: the least over k of the highest wave, eV.</summary>
    public double Top { get; }

    /// <summary>The bands.</summary>
    private BandTable Bands => new(Energies, even: !Form.IsComplex);

    /// <summary>The energies at which all of some bases hold, counted from a mid-gap.</summary>
    public static EnergyWindow WindowOf(IReadOnlyList<FullBasis> bases, Energy midGap)
    {
        double lowest = bases.Min(basis => basis.Energies(0)[0]) - BandFilling.BelowAllBands;
        double highest = bases.Min(basis => basis.Top);
        return new(Energy.FromElectronVolts(lowest) - midGap, Energy.FromElectronVolts(highest) - midGap);
    }

    /// <summary>
    /// The edges of the gap that its bands leave about a level; both are that level if they cross it. They are its true
    /// edges if it shares its electrons with another spin, or with the other wave vectors of a metal.
    /// </summary>
    public BandEdges EdgesAbout(Energy level) =>
        edgesByLevel.GetOrAdd(level, _ => BandFilling.EdgesAbout(Bands, level));

    /// <summary>The energies at k in eV, ascending.</summary>
    public double[] Energies(double k)
    {
        // Those on the finest grid are asked for again and again, so they are kept.
        bool isOnGrid = double.IsInteger(k * BandGrid.Fine);
        var chains = Sectors.Select(sector => sector.Cell.Repeated);
        return [.. chains.SelectMany(chain => isOnGrid ? chain.Bands[k] : chain.Eigenvalues(k)).Order()];
    }

    /// <summary>The minimum of a band for a sign of 1, and its maximum for −1: its k, and its energy in eV.</summary>
    public (double K, double Energy) Extremum(int band, int sign)
    {
        double Value(double k) => sign * Energies(k)[band];
        double BestOnGrid(int direction)
        {
            var grid = Enumerable.Range(0, BandGrid.Fine + 1).Select(i => (double)(direction * i) / BandGrid.Fine);
            return grid.MinBy(Value);
        }

        // Of two that are equal, the one at the positive wave vector is taken.
        double best = BestOnGrid(direction: 1);
        if (Form.IsComplex)
        {
            double negative = BestOnGrid(direction: -1);
            if (Value(negative) < Value(best) - WaveParity.Degenerate)
            {
                best = negative;
            }
        }

        // An extremum at Γ or Z stays there. Any other is narrowed down in steps that halve.
        for (double step = 0.5 / BandGrid.Fine; step > ExtremumTolerance && !double.IsInteger(best); step /= 2)
        {
            double[] candidates = [best, best - step, best + step];
            best = candidates.MinBy(Value);
        }

        return (best, sign * Value(best));
    }

    /// <summary>A chain of one cell for each of some sectors, in a channel with the sector's parity added.</summary>
    public IEnumerable<Chain> Chains(IEnumerable<BasisSector> sectors, Channel channel) =>
        sectors.Select(sector => new Chain([sector.AsCell(Space)], channel with { Odd = sector.Odd }, potential: null));

    /// <summary>The few functions of each sector that serve in its range of energies, as columns.</summary>
    public Dense[] Reduce(
        BasisSector[] sectors, Func<BasisSector, (double Low, double High)> range, Accuracy accuracy,
        RunControl control)
    {
        bool meetsRegions = Sets.Count > 0;
        Dense[] ReduceSector(int index)
        {
            var cell = sectors[index].Cell;
            var (low, high) = range(sectors[index]);
            string work = InvariantText.Of(
                $"reduction from {low:R} to {high:R} eV, lead {meetsRegions}, abrupt {accuracy.AbruptSteps}, " +
                $"metal {accuracy.MetalBroadening.ElectronVolts:R} eV, error {accuracy.RelativeError:R}");
            return HamiltonianWrapper.Remember(hamiltonian, work, [cell.H, cell.M],
                () => [new WindowReduction(cell, low, high, meetsRegions, accuracy, control.Local).Run()]);
        }

        return Array.ConvertAll(control.Gather(sectors.Length, ReduceSector), functions => functions[0]);
    }

    private void RequireEmptyBandAndMemory(int bands, BlochBasisOptions options, IKnownOperator? known)
    {
        int filled = BandCount.Filled(hamiltonian);
        if (bands <= filled)
        {
            throw Guard.Bad(nameof(options),
                $"{bands} bands leave none empty, since {filled} hold electrons. Give more, or leave Bands unset.");
        }

        // Each wave brings up to two functions to a node: its own, and that at −k.
        double functions = 2.0 * bands * options.WaveVectors.Count;
        double bytesOfWaves = known?.BytesOfWaves(bands) ?? 0;
        var form = WaveForm.Of(hamiltonian);
        int sets = WaveSet.WaveVectors(options.WaveVectors, form).Length;
        double bytesOfMatrices = (form.IsComplex ? 2 : 1) * BytesPerPair * functions * functions;
        double bytes = (CopiesOfWaves * bytesOfWaves * sets) + bytesOfMatrices;
        Guard.Fits(bytes,
            InvariantText.Of($"A basis of {bands} bands at {options.WaveVectors.Count} wave vectors"),
            "Lower the number of bands or wave vectors, the cutoff or the vacuum.");
    }

    private WaveSet[] SolveWaves(BlochBasisOptions options, int bands, IKnownOperator? known, RunControl control)
    {
        double[] waveVectors = WaveSet.WaveVectors(options.WaveVectors, WaveForm.Of(hamiltonian));
        var sets = new WaveSet[waveVectors.Length];
        bool together = control.Sharing is null && known?.BytesOfWaves(bands) < SmallWaves;
        var overWaveVectors = together ? control : control.Serial;
        overWaveVectors.For(sets.Length, i =>
        {
            sets[i] = WaveSet.Solve(hamiltonian, waveVectors[i], bands, options.Residual, control);
            if (known is null)
            {
                sets[i] = sets[i].WithResiduals();
                LocalityCheck.Require(sets[i], Lattice, HamiltonianWrapper.NameOf(hamiltonian));
            }
        });
        return sets;
    }

    private Mirrors MirrorsOf(WaveSet[] sets, IKnownOperator? known, RunControl control)
    {
        if (known is not null && !known.Form.IsPlain)
        {
            return sets[0].States.Waves.Blocks[0].Sector.Mirrors;
        }

        // The mirror in x would reverse a sheet's wave vector across.
        var mirrors = Lattice.IsSheet ? Mirrors.Y : Mirrors.Both;
        foreach (var set in sets)
        {
            mirrors &= WaveParity.Find(set.States, set.Count, Lattice, control);
        }

        return mirrors;
    }

    private BandEdges FindEdges(Energy? metallic, RunControl control)
    {
        // The filling counts two electrons to a band, and a band of spinors or of one spin holds one.
        double electrons = hamiltonian.Electrons * Channel.BothSpins / Form.Channel.ElectronsPerState;
        return BandFilling.Edges(Bands, electrons, control, metallic);
    }
}
