using Bloch.Numerics;

namespace Bloch;

/// <summary>The unreduced basis from a given number of bands. Immutable.</summary>
internal sealed class FullBasis
{
    // Bytes. Waves up to this size are solved at several wave vectors at once, which keeps threads busier.
    private const double SmallWaves = 1e7;

    private readonly ICrystalHamiltonian hamiltonian;
    private readonly ResultWarning[] warnings;

    /// <param name="hamiltonian">The wire.</param>
    /// <param name="options">Which waves to take.</param>
    /// <param name="bands">How many.</param>
    /// <param name="isLead">Whether it will be joined to other nodes, and so must keep <see cref="Sets"/>.</param>
    /// <param name="control">Threads, progress and cancellation.</param>
    public FullBasis(ICrystalHamiltonian hamiltonian, BlochBasisOptions options, int bands, bool isLead,
        RunControl control)
    {
        this.hamiltonian = hamiltonian;
        Lattice = Lattice.Of(hamiltonian.Crystal);
        var known = HamiltonianWrapper.Capability<IKnownOperator>(hamiltonian);
        Element = Element.Ramp(Lattice.Period, known?.FlatTop ?? 0);

        // Without its mirror, a complex form has other waves at −k.
        Form = known?.Form;
        double[] ks = [.. options.WaveVectors,
            .. options.WaveVectors.Where(k => Form is { HasMirror: false } && k is > 0 and < 1).Select(k => -k)];
        var sets = new WaveSet[ks.Length];
        bool together = control.Sharing is null && known?.BytesOfWaves(bands) < SmallWaves;
        (together ? control : control.Serial).For(ks.Length, i =>
        {
            sets[i] = WaveSet.Solve(hamiltonian, ks[i], bands, options.Residual, control);
            if (known is null)
            {
                LocalityCheck.Require(sets[i], Lattice, hamiltonian.GetType().Name);
            }
        });

        control.Report(Stage.Basis, $"Building a basis from the waves of {bands} bands");
        Mirrors = Form is not null ? sets[0].States.Waves.Blocks[0].Sector.Mirrors : sets.Aggregate(
            Mirrors.Both, (kept, set) => kept & WaveParity.Find(set.States, set.Count, Lattice, control));
        LargestWaveNumber = Form?.LargestWaveNumber ?? sets.Max(set => set.LargestWaveNumber(Lattice));
        Sets = isLead ? sets : [];
        Sectors = BasisSector.Build(sets, known, Element, Mirrors | (Form?.OfLabels ?? 0), isLead, control);
        double electrons = hamiltonian.Electrons * DeviceChain.BothSpins / Weight;
        Array.ForEach(Sectors, sector => BandGrid.Tabulate(sector.Cell.Repeated, control));
        Edges = BandFilling.Edges(new BandTable(Energies, even: true), electrons, control);
        Edges = Edges.Gap == default && known?.FermiLevel is { } level ? new(level, level) : Edges;
        ResultWarning[] inexact = [];
        if (options.Scissor != default)
        {
            (Sectors, inexact) = Scissor.Apply(Sectors, Edges, options.Scissor, control);
            Edges = BandFilling.Edges(new BandTable(Energies, even: true), electrons, control);
        }

        warnings =
        [
            .. known?.WarningDetails ?? [], .. inexact,
            .. BasisWarnings.Vacuum(hamiltonian.Crystal, Edges), .. BasisWarnings.Ghosts(sets, Energies),
        ];

        // Below the lowest band there is nothing to get wrong.
        double middle = Edges.MidGap.ElectronVolts;
        double top = Math.Max(sets.Min(set => set.Top) + options.Scissor.ElectronVolts, Edges.Conduction.ElectronVolts);
        Window = new(Energy.FromElectronVolts(Energies(0)[0] - middle - 100), Energy.FromElectronVolts(top - middle));
    }

    public Lattice Lattice { get; }

    public Element Element { get; }

    public ComplexForm? Form { get; }

    /// <summary>The electrons that a state holds.</summary>
    public double Weight => Form?.Weight ?? DeviceChain.BothSpins;

    public Mirrors Mirrors { get; }

    public double LargestWaveNumber { get; }

    public IReadOnlyList<WaveSet> Sets { get; }

    public BasisSector[] Sectors { get; }

    public BandEdges Edges { get; }

    /// <summary>Where the basis can be trusted: up to the lowest of the highest waves at each k.</summary>
    public EnergyWindow Window { get; }

    /// <summary>The energies at k in eV, ascending.</summary>
    public double[] Energies(double k) => [.. Sectors.Select(s => s.Cell.Repeated)
        .SelectMany(chain => double.IsInteger(k * BandGrid.Fine) ? chain.Bands[k] : chain.Eigenvalues(k)).Order()];

    public CellBasis Whole() => Assemble(Sectors, Window, warnings);

    /// <summary>The basis for a window, which is widened to the band edges; if asked, for abrupt steps.</summary>
    public CellBasis Cover(EnergyWindow window, BlochBasisOptions options, RunControl control, bool abrupt = false)
    {
        (window, var middle) = (options.Widened(window, Edges), Edges.MidGap);
        double low = (middle + window.Lowest).ElectronVolts, high = (middle + window.Highest).ElectronVolts;
        if (!options.Reduce)
        {
            return Assemble(Sectors, Window, WarningsUpTo(high));
        }

        control.Report(Stage.Reduction,
            $"Shrinking the basis to what is needed for energies from {window.Lowest} to {window.Highest}");
        var cell = Assemble(Between(low, high, reduce: true, control, abrupt), window, WarningsUpTo(high));
        CellBasis? refined = null;
        cell.Refined = abrupt ? null : run => refined ??= Cover(window, options, run, abrupt: true);
        cell.SteepestStep = abrupt ? BarrierTrial.HighestStep : BarrierTrial.SteepestSlope;
        return cell;
    }

    /// <summary>The sectors that have a band between two energies in eV, reduced to those if asked.</summary>
    public BasisSector[] Between(double low, double high, bool reduce, RunControl control, bool abrupt = false)
    {
        double[][] reaches = control.Gather(Sectors.Length,
            s => (double[])[WindowReduction.Reaches(Sectors[s].Cell, low, high) ? 1 : 0]);
        BasisSector[] kept = [.. Sectors.Where((_, s) => reaches[s][0] != 0)];
        return !reduce ? kept : [.. kept.Zip(Reduce(kept, _ => (low, high), control, abrupt),
            (sector, q) => sector.Project(q, low, high)).Where(sector => sector.Size > 0)];
    }

    /// <summary>The warnings for energies up to one in eV.</summary>
    public ResultWarning[] WarningsUpTo(double high) => [.. warnings, .. BasisWarnings.VacuumLevel(high)];

    /// <summary>The few functions of each sector that serve in its range of energies, as columns.</summary>
    public Dense[] Reduce(BasisSector[] sectors, Func<BasisSector, (double Low, double High)> range, RunControl control,
        bool abrupt = false)
    {
        bool isLead = Sets.Count > 0;
        return Array.ConvertAll(control.Gather(sectors.Length, s =>
        {
            var (cell, (low, high)) = (sectors[s].Cell, range(sectors[s]));
            return HamiltonianWrapper.Remember(hamiltonian,
                $"reduction from {low:R} to {high:R} eV, lead {isLead}, abrupt {abrupt}", [cell.H, cell.M],
                () => [new WindowReduction(cell, low, high, isLead, control.Local, abrupt).Run()]);
        }), functions => functions[0]);
    }

    public CellBasis Assemble(BasisSector[] parts, EnergyWindow window, ResultWarning[] notes) =>
        Assemble(parts, parts.Select(_ => Form), Edges, window, notes, null);

    /// <summary>The same for sectors that may be of other wave vectors across a sheet.</summary>
    public CellBasis Assemble(BasisSector[] parts, IEnumerable<ComplexForm?> forms, BandEdges edges,
        EnergyWindow window, ResultWarning[] notes, TransverseSum? sum) => new(
        hamiltonian.Crystal, ChainCell.Join([.. parts.Select(part => part.Cell)]), edges, window,
        new BasisSampler(Lattice, Element,
            [.. parts.Zip(forms, (part, form) => part.Functions(Lattice.Period) with { Form = form })],
            LargestWaveNumber))
        {
            Weight = Weight,
            Transverse = sum,
            Mirrors = Mirrors,
            SteepestStep = BarrierTrial.SteepestSlope,
            Odd = [.. parts.SelectMany(s => Enumerable.Repeat(s.Odd, s.Size))],
            WarningDetails = [.. notes],
        };
}
