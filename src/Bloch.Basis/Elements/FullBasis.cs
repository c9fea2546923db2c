using System.Collections.Concurrent;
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
        double electrons = hamiltonian.Electrons * Chain.BothSpins / Weight;
        Array.ForEach(Sectors, sector => BandGrid.Tabulate(sector.Cell.Repeated, control));

        // A run's Fermi level is that of the whole sheet, and not of one wave vector across it.
        var metallic = hamiltonian.Crystal.IsSheet ? null : known?.FermiLevel;
        Edges = BandFilling.Edges(new BandTable(Energies, even: true), electrons, control, metallic);
        ResultWarning[] inexact = [];
        if (options.Scissor != default)
        {
            (Sectors, inexact) = Scissor.Apply(Sectors, Edges, options.Scissor, control);
            Edges = BandFilling.Edges(new BandTable(Energies, even: true), electrons, control);
        }

        warnings =
        [
            .. known?.Warnings ?? [], .. inexact,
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
    public double Weight => Form?.Weight ?? Chain.BothSpins;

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

    /// <summary>The minimum of a band for a sign of 1, and its maximum for −1: its k from 0 to 1, and its eV.</summary>
    public (double K, double Energy) Extremum(int band, int sign)
    {
        // A chain of two copies has each band twice, and the outer one of the two is the edge.
        int copies = Form?.Copies ?? 1, place = (band * copies) + (sign > 0 ? 0 : copies - 1);
        double Value(double k) => sign * Energies(k)[place];
        double best = Enumerable.Range(0, BandGrid.Fine + 1).Select(i => (double)i / BandGrid.Fine).MinBy(Value);
        for (double step = 0.5 / BandGrid.Fine; step > 1e-6 && !double.IsInteger(best); step /= 2)
        {
            best = ((double[])[best, best - step, best + step]).MinBy(Value);
        }

        return (best, sign * Value(best));
    }

    public CellBasis Whole() => Assemble(Sectors, new(Edges, Window, warnings));

    /// <summary>The basis for a window, which is widened to the band edges. Its refinements are kept.</summary>
    public CellBasis Cover(EnergyWindow window, BlochBasisOptions options, RunControl control)
    {
        window = options.Widened(window, Edges);
        double low = (Edges.MidGap + window.Lowest).ElectronVolts, high = (Edges.MidGap + window.Highest).ElectronVolts;
        if (!options.Reduce)
        {
            return Assemble(Sectors, new(Edges, Window, WarningsUpTo(high)));
        }

        ConcurrentDictionary<Accuracy, CellBasis> made = [];
        CellBasis Meeting(Accuracy demands, RunControl run) => made.GetOrAdd(demands, _ =>
        {
            run.Report(Stage.Reduction,
                $"Shrinking the basis to what is needed for energies from {window.Lowest} to {window.Highest}");
            return Assemble(Between(low, high, demands.Trials, run),
                new(Edges, window, WarningsUpTo(high)) { IsReduced = true, Demands = demands, Refine = Meeting });
        });
        return Meeting(Accuracy.None, control);
    }

    /// <summary>The sectors that have a band between two energies in eV, reduced unless there are no trials.</summary>
    public BasisSector[] Between(double low, double high, ReductionTrials? trials, RunControl control)
    {
        double[][] reaches = control.Gather(Sectors.Length,
            s => (double[])[WindowReduction.Reaches(Sectors[s].Cell, low, high) ? 1 : 0]);
        BasisSector[] kept = [.. Sectors.Where((_, s) => reaches[s][0] != 0)];
        if (trials is null)
        {
            return kept;
        }

        var functions = Reduce(kept, _ => (low, high), trials.Value, control);
        return [.. kept.Zip(functions, (sector, q) => sector.Project(q, low, high)).Where(sector => sector.Size > 0)];
    }

    /// <summary>The warnings for energies up to one in eV.</summary>
    public ResultWarning[] WarningsUpTo(double high) => [.. warnings, .. BasisWarnings.VacuumLevel(high)];

    /// <summary>The few functions of each sector that serve in its range of energies, as columns.</summary>
    public Dense[] Reduce(BasisSector[] sectors, Func<BasisSector, (double Low, double High)> range,
        ReductionTrials trials, RunControl control)
    {
        bool isLead = Sets.Count > 0;
        return Array.ConvertAll(control.Gather(sectors.Length, s =>
        {
            var (cell, (low, high)) = (sectors[s].Cell, range(sectors[s]));
            return HamiltonianWrapper.Remember(hamiltonian,
                $"reduction from {low:R} to {high:R} eV, lead {isLead}, abrupt {trials.AbruptSteps}, " +
                $"metal {trials.Broadening:R} eV",
                [cell.H, cell.M], () => [new WindowReduction(cell, low, high, isLead, trials, control.Local).Run()]);
        }), functions => functions[0]);
    }

    /// <summary>The basis that holds some of these sectors.</summary>
    public CellBasis Assemble(BasisSector[] parts, CellTraits traits) =>
        Assemble([.. parts.Select(part => (part, Form))], traits, sum: null);

    /// <summary>The same for sectors that may be of other wave vectors across a sheet.</summary>
    public CellBasis Assemble((BasisSector Sector, ComplexForm? Form)[] parts, CellTraits traits, TransverseSum? sum)
    {
        var sampler = new BasisSampler(Lattice, Element,
            [.. parts.Select(part => part.Sector.Functions(Lattice.Period) with { Form = part.Form })],
            LargestWaveNumber);
        JoinedCell joined = new(parts.Select(part => part.Sector.Cell));
        return new(hamiltonian.Crystal, joined, traits.Edges, traits.Window, sampler)
        {
            Weight = Weight,
            Transverse = sum,
            Mirrors = Mirrors,
            SteepestStep = traits.SteepestStep,
            Demands = traits.Demands,
            Refine = traits.Refine,
            Odd = [.. parts.SelectMany(part => Enumerable.Repeat(part.Sector.Odd, part.Sector.Size))],
            Warnings = traits.Warnings,
        };
    }
}
