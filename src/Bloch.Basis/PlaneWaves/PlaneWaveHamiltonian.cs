using Bloch.Numerics;

namespace Bloch;

/// <summary>
/// A crystal in plane waves: of local pseudopotentials, or imported from a density-functional run. Immutable and
/// thread-safe.
/// </summary>
public sealed partial class PlaneWaveHamiltonian : ISheetHamiltonian, IKnownOperator
{
    /// <summary>The largest norm of (H − e) p within the cutoff, eV. The error of e is about its square.</summary>
    internal const double ResidualTolerance = 5e-4;

    // Early iterations take this share of the cutoff.
    private const double CoarseCutoff = 0.4;

    // Their grid is this many widths of the sphere of plane waves.
    private const double CoarseGrid = 1.5;

    // eV. They end at this residual.
    private const double CoarseTolerance = 0.1;

    // eV. The residual of rough waves, which end on the coarse grid. A tenth of it moves currents by under 0.1%.
    private const double RoughTolerance = 0.3;

    private readonly PlaneWaveOptions options;
    private readonly WaveForm form;
    private readonly Lattice lattice;
    private readonly ICrystalModel model;
    private readonly Lazy<CrystalSymmetry> symmetry;
    private readonly Lock gate = new();
    private CrystalPotential? potential;

    /// <summary>Checks the input; the work starts in <see cref="Solve"/>.</summary>
    public PlaneWaveHamiltonian(Crystal crystal, PseudopotentialSet potentials, PlaneWaveOptions? options = null)
        : this(new EmpiricalCrystal(crystal, potentials, options?.Cutoff), options ?? new())
    {
    }

    internal PlaneWaveHamiltonian(ICrystalModel model, PlaneWaveOptions options)
    {
        this.model = model;
        this.options = options;
        lattice = model.Lattice with { Across = options.Across ?? default, Anchor = options.Anchor };
        Crystal = model.Crystal;
        Electrons = model.Electrons;
        CrystalSymmetry Find(Mirrors moving) => options.UseSymmetry
            ? CrystalSymmetry.Find(model.Lattice, model.Sites, model.IsKeptBy, moving, reversing: model.Spins == 1)
            : CrystalSymmetry.None(model.Sites);
        bool isPlain = options.Across is null && model.Spins == 1;
        bool hasMirrorAcross = !isPlain && lattice.IsSheet && options.UseMirrorAcross
            && Find(Mirrors.None).Mirrors.HasFlag(Mirrors.X);
        form = WaveForm.With(model.Spins, 2 * options.Across?.X, hasMirrorAcross);

        // A mirror that would reverse a wave vector across, or turn a spin along y over, does not split the waves.
        var moving = (isPlain ? Mirrors.None : Mirrors.X) | (lattice.Across.Y == 0 ? Mirrors.None : Mirrors.Y);
        symmetry = new(() => Find(moving));
        RequireMemory((Electrons / 2) + 1, bytesPerCoefficient: 2);
        RequireMemory((Electrons / 2) + 1, BytesPerCoefficient(0.5));
        Warnings = [.. model.Warnings];
    }

    /// <inheritdoc/>
    public Crystal Crystal { get; }

    /// <inheritdoc/>
    public double Electrons { get; }

    /// <summary>The largest kinetic energy of a plane wave.</summary>
    public Energy Cutoff => model.Cutoff;

    /// <summary>Dangling bonds, and bonding that a built-in potential does not suit. A basis repeats them.</summary>
    public IReadOnlyList<ResultWarning> Warnings { get; }

    /// <inheritdoc/>
    public BlochWaves Solve(double k, int bands, RunControl? control = null) =>
        SolveTo(k, bands, ResidualTolerance, control ?? RunControl.Default);

    /// <summary>A sheet at one wave vector along x, in units of π/width. Else <see cref="Solve"/> is for 0.</summary>
    public PlaneWaveHamiltonian AtTransverse(double waveVector)
    {
        double turns = Math.IEEERemainder(Guard.Finite(waveVector, "a wave vector") / 2, 1);
        return Crystal.IsSheet ? new(model, options with { Across = (turns, 0) })
            : throw Guard.Refusal($"A wire has no transverse wave vector. Give a sheet.");
    }

    /// <summary>The same as a term of a sheet's sum over wave vectors from 0 to 1.</summary>
    /// <remarks>
    /// Each plane wave that crossed the cutoff would put a step into the bands: 13 meV in graphene at 10 Ry, just
    /// beside its cone. So the plane waves are those of the nearest coarse wave vector. Every point of high symmetry is
    /// one of those, and the valley about it is then smooth.
    /// </remarks>
    internal PlaneWaveHamiltonian InSum(double waveVector, bool useMirror = true)
    {
        int steps = TransverseGrid.CoarseSteps(Crystal);
        double nearest = Math.Round(waveVector * steps) / steps;
        return new(model, options with
        {
            UseMirrorAcross = useMirror,
            Across = (waveVector / 2, 0),
            Anchor = Math.Abs(nearest - waveVector) < 1e-9 ? null : nearest / 2,
        });
    }

    WaveForm IHasWaveForm.Form => form;

    ICrystalHamiltonian ISheetHamiltonian.AtTransverse(double waveVector) => AtTransverse(waveVector);

    /// <summary>Solves to a residual in eV, in some plane waves or else in those within the cutoff.</summary>
    private BlochWaves SolveTo(double k, int bands, double tolerance, RunControl control, PlaneWave[]? waves = null)
    {
        if (!(Math.Abs(k) <= 1000))
        {
            throw Guard.Bad(nameof(k),
                $"k = {k} is far from the Brillouin zone. Give it in units of π/period, from -1 to 1.");
        }

        RequireMemory(Guard.AtLeast(bands, 1, "the number of bands"), BytesPerCoefficient(k));
        var sphere = waves?.OrderBy(g => lattice.Squared(g, k)).ToArray() ?? lattice.Sphere(k, Cutoff.ElectronVolts);
        if (bands > model.Spins * sphere.Length)
        {
            throw Guard.Bad(nameof(bands),
                $"{bands} bands exceed the {sphere.Length} plane waves within {Cutoff.Rydbergs:G4} Ry. Raise the "
                    + $"cutoff, and check its unit.");
        }

        control.Report(Stage.PlaneWaves, $"Finding {bands} bands at k = {k:G4} in {sphere.Length} plane waves");
        var space = Space(k, sphere, control);
        var (energies, blocks) = Iterate(k, space, bands, tolerance, control);
        return new BlochWaves(k, energies.Select(Energy.FromElectronVolts),
            new PlaneWaveExpansion([.. sphere], blocks, model.Spins),
            () => Residuals(k, space, energies, blocks, control.Local with { Cancellation = default }));
    }

    double IKnownOperator.BytesOfWaves(int bands) =>
        bands * lattice.Estimate(Cutoff.ElectronVolts) * BytesPerCoefficient(0.5);

    internal SectorSpace Space(double k, PlaneWave[] waves, RunControl control, InnerTranslation? translation = null) =>
        new(lattice, symmetry.Value, k, waves, model.Spins, translation, control);

    internal CrystalPotential Potential(RunControl control)
    {
        lock (gate)
        {
            return potential ??= model.LocalPotential(symmetry.Value, control);
        }
    }

    private NonLocalPotential? NonLocal(double k, SectorSpace space, RunControl control) =>
        model.Ions.Values.All(ion => ion.Strengths.Length == 0) ? null
        : new(lattice, symmetry.Value, model.Ions, k, space, control);

    // Most iterations run in single precision, at a low cutoff or on too small a grid; the last ones never do.
    private (double[] Energies, WaveBlock[] Blocks) Iterate(
        double k, SectorSpace whole, int bands, double tolerance, RunControl control)
    {
        var translation = options.UseSymmetry
            ? InnerTranslation.Find(lattice, symmetry.Value.Sites, Potential(control), whole) : null;
        var space = translation is null ? whole : Space(k, whole.Waves, control, translation);
        var (solver, nonLocal) = (new BandSolver(space, bands, control), NonLocal(k, space, control));
        bool single = Kernels.Current.Singles is not null;
        void Converge(SectorSpace waves, double grid, double residual)
        {
            while (!solver.Converge(
                new(Potential(control), waves, waves, grid, single && grid == CoarseGrid) { NonLocal = nonLocal },
                options.Rough ? RoughTolerance : residual))
            {
                single = false;
            }
        }

        int core = space.Kinetic.Count(energy => energy <= CoarseCutoff * Cutoff.ElectronVolts);
        if (core > 20 * (bands + 20))
        {
            Converge(Space(k, space.Waves[..core], control, translation), CoarseGrid, CoarseTolerance);
        }

        Converge(space, CoarseGrid, 0.8 * Math.Max(tolerance, ResidualTolerance));
        if (!options.Rough)
        {
            Converge(space, PackedHamiltonian.Exact, tolerance);
        }

        var (energies, blocks) = solver.Result();
        return (energies, translation?.Merge(blocks, whole) ?? blocks);
    }

    private PlaneWaveExpansion Residuals(double k, SectorSpace sphere, double[] energies, WaveBlock[] blocks,
        RunControl control)
    {
        var index = new PlaneWaveIndex(sphere.Waves);
        int reach = Potential(control).Reach.Z;
        var beyond = lattice.Cylinder(Cutoff.ElectronVolts, index.Lowest.Z - reach, index.Highest.Z + reach)
            .Where(g => index[g] < 0);
        var cylinder = Space(k, [.. sphere.Waves, .. beyond], control);
        WaveBlock[] results = [.. blocks.Zip(cylinder.Sectors, (block, sector) =>
            new WaveBlock(sector, Dense.Zeros(sector.Rows, block.Functions.Length, !sector.IsReal), block.Functions))];
        var nonLocal = NonLocal(k, sphere, control);
        new PackedHamiltonian(Potential(control), sphere, cylinder, PackedHamiltonian.Exact) { NonLocal = nonLocal }
            .Apply([.. blocks.Select(b => b.Values)], [.. results.Select(b => b.Values)], control);
        foreach (var (s, (block, result)) in blocks.Zip(results).Index())
        {
            nonLocal?.AddBeyond(s, block.Values, cylinder, result.Values, control);
            double[] own = [.. block.Functions.Select(n => energies[n])];
            foreach (var (waves, products) in Blas.Planes(block.Values).Zip(Blas.Planes(result.Values)))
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

        return new PlaneWaveExpansion(cylinder.Waves, results, model.Spins);
    }

    private double BytesPerCoefficient(double k) =>
        model.Spins * (symmetry.Value.Conjugation(k) is null ? 16.0 : 8.0)
        / Sectors.Parities(symmetry.Value.Mirrors).Length;

    // The solver holds six blocks of waves with room to spare, and the transforms work on eight grids at once.
    private void RequireMemory(double bands, double bytesPerCoefficient)
    {
        double waves = lattice.Estimate(Cutoff.ElectronVolts);
        double projectors = model.Sites.Sum(site => model.Ions.GetValueOrDefault(site.Element)?.Strengths.Length ?? 0);
        Guard.Fits(waves * ((((9 * (bands + 20)) + (3 * projectors)) * bytesPerCoefficient) + 6000),
            FormattableString.Invariant($"Solving for {bands:F0} bands in {waves:G3} plane waves"),
            "Lower the cutoff, the vacuum or the number of atoms in a period.");
    }
}
