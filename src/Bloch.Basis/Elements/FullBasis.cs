using Bloch.Numerics;

namespace Bloch;

/// <summary>The unreduced basis from a given number of bands. Immutable.</summary>
internal sealed class FullBasis
{
    private readonly Crystal crystal;
    private readonly Lattice lattice;
    private readonly Mirrors mirrors = Mirrors.Both;
    private readonly double largestWaveNumber;
    private readonly BasisSector[] sectors;
    private readonly string[] warnings;

    public FullBasis(ICrystalHamiltonian hamiltonian, BlochBasisOptions options, int bands, RunControl control)
    {
        (crystal, lattice) = (hamiltonian.Crystal, Lattice.Of(hamiltonian.Crystal));
        var sets = new List<WaveSet>();
        foreach (double k in options.WaveVectors)
        {
            sets.Add(WaveSet.Solve(hamiltonian, k, bands, options.Residual, control));
            ReleaseSolver(sets[^1].States.Waves);
        }

        control.Report(Stage.Basis, $"Integrating the cell matrices of {bands} bands");
        foreach (var (states, count, _) in sets)
        {
            mirrors &= WaveParity.Find(states, count, lattice, control);
            largestWaveNumber = Math.Max(largestWaveNumber,
                Math.Sqrt(states.Waves.PlaneWaves.Max(g => lattice.Squared(g, states.WaveVector))));
        }

        sectors = BasisSector.Build(sets, lattice, mirrors, control);
        Array.ForEach(sectors, sector => sector.Chain.Tabulate(control));
        Edges = BandFilling.Edges(Energies, hamiltonian.Electrons, control);
        warnings = [.. BasisWarnings.Vacuum(crystal), .. BasisWarnings.Ghosts(sets, Energies)];

        // Below the lowest band there is nothing to get wrong.
        double middle = Edges.MidGap.ElectronVolts;
        double top = Math.Max(sets.Min(set => set.Top), Edges.Conduction.ElectronVolts);
        Window = new(Energy.FromElectronVolts(Energies(0)[0] - middle - 100), Energy.FromElectronVolts(top - middle));
    }

    public BandEdges Edges { get; }

    /// <summary>Where the basis can be trusted: up to the lowest of the highest waves at each k.</summary>
    public EnergyWindow Window { get; }

    /// <summary>The energies at k in eV, ascending.</summary>
    public double[] Energies(double k) => [.. sectors.SelectMany(s => s.Chain.Energies(k)).Order()];

    public CellBasis Whole() => Assemble(sectors, Window, warnings);

    /// <summary>The basis for a window, which always holds both band edges.</summary>
    public CellBasis Cover(EnergyWindow window, bool reduce, RunControl control)
    {
        Energy reach = Edges.Gap / 2, middle = Edges.MidGap;
        window = new(window.Lowest < -reach ? window.Lowest : -reach, window.Highest > reach ? window.Highest : reach);
        double low = (middle + window.Lowest).ElectronVolts, high = (middle + window.Highest).ElectronVolts;
        string[] all = [.. warnings, .. BasisWarnings.VacuumLevel(high)];
        if (!reduce)
        {
            return Assemble(sectors, Window, all);
        }

        control.Report(Stage.Reduction,
            $"Reducing {sectors.Sum(s => s.Chain.Size)} functions to the window from {window.Lowest} to {window.Highest}");
        double[][] reaches =
            control.Deal(sectors.Length, s => (double[])[WindowReduction.Reaches(sectors[s].Chain, low, high) ? 1 : 0]);
        BasisSector[] kept = [.. sectors.Where((_, s) => reaches[s][0] != 0)];
        var inner = kept.Length > 1 ? control.Serial : control.Alone;
        var functions = control.Deal(kept.Length, s => [new WindowReduction(kept[s].Chain, low, high, inner).Run()]);
        kept = [.. kept.Zip(functions, (sector, q) => sector.Project(q[0]))];
        return Assemble([.. kept.Where(s => s.Chain.Size > 0)], window, all);
    }

    // A large solve leaves hundreds of megabytes in pinned arrays, which only a full collection frees.
    private static void ReleaseSolver(PlaneWaveExpansion waves)
    {
        if ((double)waves.PlaneWaves.Count * waves.Count > 1e6)
        {
            GC.Collect();
        }
    }

    private CellBasis Assemble(BasisSector[] parts, EnergyWindow window, string[] notes)
    {
        int size = parts.Sum(s => s.Chain.Size), start = 0;
        Dense h = Dense.Real(2 * size, 2 * size), m = Dense.Real(2 * size, 2 * size);
        foreach (var chain in parts.Select(s => s.Chain))
        {
            for (int pair = 0, n = chain.Size; pair < 4; pair++)
            {
                var (i, j) = Math.DivRem(pair, 2);
                Blas.Copy(chain.H.Block(i * n, j * n, n, n), h.Block((i * size) + start, (j * size) + start, n, n));
                Blas.Copy(chain.M.Block(i * n, j * n, n, n), m.Block((i * size) + start, (j * size) + start, n, n));
            }

            start += chain.Size;
        }

        return new CellBasis(crystal, h, m, Edges, window, new BasisSampler(lattice, parts, largestWaveNumber))
        {
            Mirrors = mirrors,
            SteepestStep = BarrierTrial.SteepestSlope,
            Odd = [.. parts.SelectMany(s => Enumerable.Repeat(s.Odd, s.Chain.Size))],
            Warnings = [.. notes],
        };
    }
}
