using Bloch.Numerics;

namespace Bloch;

/// <summary>A crystal of local pseudopotentials in plane waves. Immutable and thread-safe.</summary>
public sealed partial class PlaneWaveHamiltonian : ICrystalHamiltonian
{
    /// <summary>
    /// The largest norm of (H − e) p within the cutoff, eV. The error of e is of the order of its square.
    /// </summary>
    internal const double ResidualTolerance = 5e-4;

    private const double CoarseCutoff = 0.4;
    private const double CoarseGrid = 1.5;
    private const double CoarseTolerance = 0.1;

    private readonly Lattice lattice;
    private readonly PseudopotentialSet potentials;
    private readonly Lazy<CrystalSymmetry> symmetry;
    private readonly Lock gate = new();
    private CrystalPotential? potential;

    /// <summary>Checks the input; the work starts in <see cref="Solve"/>.</summary>
    public PlaneWaveHamiltonian(Crystal crystal, PseudopotentialSet potentials, PlaneWaveOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(crystal);
        ArgumentNullException.ThrowIfNull(potentials);
        (Crystal, this.potentials, lattice) = (crystal, potentials, Lattice.Of(crystal));
        Cutoff = options?.Cutoff ?? potentials.Cutoff;
        var known = potentials.Potentials;
        foreach (var (index, atom) in crystal.Atoms.Index())
        {
            Electrons += known.TryGetValue(atom.Element, out var found)
                ? found.Electrons : throw Guard.Bad(nameof(potentials),
                $"Atom {index + 1} is {atom.Element}, but the set has no potential for that element: it holds [{string.Join(", ", known.Keys)}]. Take another set, or add one with PseudopotentialSet.With.");
        }

        symmetry = new(() => options?.UseSymmetry
            ?? true ? CrystalSymmetry.Find(crystal) : CrystalSymmetry.None(crystal));
        RequireMemory((Electrons / 2) + 1, bytesPerCoefficient: 2);
        RequireMemory((Electrons / 2) + 1, BytesPerCoefficient(0.5));
    }

    /// <inheritdoc/>
    public Crystal Crystal { get; }

    /// <inheritdoc/>
    public double Electrons { get; }

    /// <summary>The largest kinetic energy of a plane wave.</summary>
    public Energy Cutoff { get; }

    /// <inheritdoc/>
    public BlochWaves Solve(double k, int bands, RunControl? control = null)
    {
        control ??= RunControl.Default;
        if (!(Math.Abs(k) <= 1000))
        {
            throw Guard.Bad(nameof(k),
                $"k = {k} is far from the Brillouin zone. Give it in units of π/period, from -1 to 1.");
        }

        RequireMemory(Guard.AtLeast(bands, 1, "the number of bands"), BytesPerCoefficient(k));
        var sphere = lattice.Sphere(k, Cutoff.ElectronVolts);
        if (bands > sphere.Length)
        {
            throw Guard.Bad(nameof(bands),
                $"{bands} bands exceed the {sphere.Length} plane waves within {Cutoff.Rydbergs:G4} Ry. Raise the cutoff, and check its unit.");
        }

        control.Report(Stage.PlaneWaves, $"{bands} bands at k = {k:G4} in {sphere.Length} plane waves");
        var space = Space(k, sphere, control);
        var (energies, blocks) = Iterate(k, space, bands, control);
        return new BlochWaves(k, energies.Select(Energy.FromElectronVolts), new PlaneWaveExpansion([.. sphere], blocks),
            () => Residuals(k, space, energies, blocks, control.Alone with { Cancellation = default }));
    }

    /// <summary>The room that the waves at one k take.</summary>
    internal double BytesOfWaves(int bands) =>
        bands * lattice.Estimate(Cutoff.ElectronVolts) * BytesPerCoefficient(0.5);

    internal SectorSpace Space(double k, PlaneWave[] waves, RunControl control) =>
        new(lattice, symmetry.Value, k, waves, control);

    internal CrystalPotential Potential(RunControl control)
    {
        lock (gate)
        {
            return potential ??= new CrystalPotential(lattice, symmetry.Value.Sites, potentials, Cutoff.ElectronVolts,
                control);
        }
    }

    // Most iterations run at a low cutoff, or on a grid too small to be exact; the last ones never do.
    private (double[] Energies, WaveBlock[] Blocks) Iterate(double k, SectorSpace space, int bands, RunControl control)
    {
        var solver = new BandSolver(space, bands, control);
        int core = space.Kinetic.Count(energy => energy <= CoarseCutoff * Cutoff.ElectronVolts);
        if (core > 20 * (bands + 20))
        {
            var coarse = Space(k, space.Waves[..core], control);
            solver.Converge(new(Potential(control), coarse, coarse, CoarseGrid), CoarseTolerance);
        }

        solver.Converge(new(Potential(control), space, space, CoarseGrid), 0.8 * ResidualTolerance);
        solver.Converge(new(Potential(control), space, space, PackedHamiltonian.Exact), ResidualTolerance);
        return solver.Result();
    }

    private PlaneWaveExpansion Residuals(double k, SectorSpace sphere, double[] energies, WaveBlock[] blocks,
        RunControl control)
    {
        var index = new PlaneWaveIndex(sphere.Waves);
        int reach = Potential(control).ReachAlongZ;
        var beyond = lattice.Cylinder(Cutoff.ElectronVolts, index.Lowest.Z - reach, index.Highest.Z + reach)
            .Where(g => index[g] < 0);
        var cylinder = Space(k, [.. sphere.Waves, .. beyond], control);
        WaveBlock[] results = [.. blocks.Zip(cylinder.Sectors, (block, sector) =>
            new WaveBlock(sector, Dense.Zeros(sector.Rows, block.Functions.Length, !sector.IsReal), block.Functions))];
        new PackedHamiltonian(Potential(control), sphere, cylinder, PackedHamiltonian.Exact)
            .Apply([.. blocks.Select(b => b.Values)], [.. results.Select(b => b.Values)], control);
        foreach (var (block, result) in blocks.Zip(results))
        {
            double[] own = [.. block.Functions.Select(n => energies[n])];
            foreach (var (waves, products) in Tall.Planes(block.Values).Zip(Tall.Planes(result.Values)))
            {
                for (int i = 0; i < waves.Rows; i++)
                {
                    Span<double> wave = waves.Row(i), product = products.Row(i);
                    for (int j = 0; j < own.Length; j++)
                    {
                        product[j] -= own[j] * wave[j];
                    }
                }
            }
        }

        return new PlaneWaveExpansion([.. cylinder.Waves], results);
    }

    private double BytesPerCoefficient(double k) =>
        (symmetry.Value.Conjugation(k) is null ? 16.0 : 8.0) / Sectors.Parities(symmetry.Value.Mirrors).Length;

    // The solver holds six blocks of waves with room to spare, and the transforms work on eight grids at once.
    private void RequireMemory(double bands, double bytesPerCoefficient)
    {
        double waves = lattice.Estimate(Cutoff.ElectronVolts);
        Guard.Fits(waves * ((9 * (bands + 20) * bytesPerCoefficient) + 6000),
            FormattableString.Invariant($"Solving for {bands:F0} bands in {waves:G3} plane waves"),
            "Lower the cutoff, the vacuum or the number of atoms in a period.");
    }
}
