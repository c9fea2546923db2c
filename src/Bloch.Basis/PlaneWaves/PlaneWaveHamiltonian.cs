namespace Bloch;

/// <summary>
/// A crystal in plane waves: of local pseudopotentials, or imported from a density-functional run. Immutable and
/// thread-safe.
/// </summary>
public sealed partial class PlaneWaveHamiltonian : ISheetHamiltonian, IKnownOperator
{
    /// <summary>The largest norm of (H − e) p within the cutoff, eV. The error of e is about its square.</summary>
    internal const double ResidualTolerance = 5e-4;

    // In units of π/period. A larger wave vector was surely given in another unit.
    private const double LargestWaveVector = 1000;

    // In units of π/period: a wave vector that has no symmetry of its own, and so needs the most memory.
    private const double GeneralWaveVector = 0.5;

    // In units of π/width. A wave vector across that is this near to a coarse one is that one.
    private const double SameWaveVector = 1e-9;

    // The fewest bytes that a wave can take for each plane wave: a real number for every fourth, under both mirrors.
    private const double LeastBytesPerCoefficient = 2;

    // The solver holds six blocks of waves. With room to spare, it takes the memory of so many.
    private const double SolverBlocks = 9;

    // Each of those blocks is reckoned with so many more bands than are wanted.
    private const int SpareBands = 20;

    // Each projector takes the memory of so many waves.
    private const double WavesPerProjector = 3;

    // The bytes for each plane wave that the transforms take, which work on eight grids at once.
    private const double GridBytesPerPlaneWave = 6000;

    private readonly PlaneWaveOptions options;
    private readonly WaveForm form;
    private readonly Lattice lattice;
    private readonly ICrystalModel model;
    private readonly Site[] sites;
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
        sites = model.Sites;
        Crystal = model.Crystal;
        Electrons = model.Electrons;

        bool isPlain = options.Across is null && model.Spins == 1;
        bool mayUseMirrorAcross = !isPlain && lattice.IsSheet && options.UseMirrorAcross;
        bool hasMirrorAcross = mayUseMirrorAcross && FindSymmetry(Mirrors.None).Mirrors.HasFlag(Mirrors.X);
        form = WaveForm.With(model.Spins, 2 * options.Across?.X, hasMirrorAcross) with { Spin = model.Spin };

        // A mirror that would reverse a wave vector across, or turn a spin along y over, does not split the waves.
        var moving = isPlain ? Mirrors.None : Mirrors.X;
        if (lattice.Across.Y != 0)
        {
            moving |= Mirrors.Y;
        }

        symmetry = new(() => FindSymmetry(moving));

        // The first check needs no symmetry, so a crystal that is far too large is refused before the search for it.
        double fewestBands = (Electrons / 2) + 1;
        RequireMemory(fewestBands, LeastBytesPerCoefficient);
        RequireMemory(fewestBands, BytesPerCoefficient(GeneralWaveVector));
        Warnings = [.. model.Warnings];
    }

    /// <summary>The same operator, with options that change only how its waves are solved.</summary>
    private PlaneWaveHamiltonian(PlaneWaveHamiltonian other, PlaneWaveOptions options)
    {
        this.options = options;
        model = other.model;
        lattice = other.lattice;
        sites = other.sites;
        form = other.form;
        symmetry = other.symmetry;
        potential = other.potential;
        Crystal = other.Crystal;
        Electrons = other.Electrons;
        Warnings = other.Warnings;
    }

    /// <inheritdoc/>
    public Crystal Crystal { get; }

    /// <inheritdoc/>
    public double Electrons { get; }

    /// <summary>The largest kinetic energy of a plane wave.</summary>
    public Energy Cutoff => model.Cutoff;

    /// <summary>Dangling bonds, and bonding that a built-in potential does not suit. A basis repeats them.</summary>
    public IReadOnlyList<ResultWarning> Warnings { get; }

    /// <summary>Whether the waves have an overlap operator.</summary>
    private bool IsAugmented => sites.Any(site => site.Ion?.Projectors.Charges is not null);

    /// <inheritdoc/>
    /// <exception cref="InvalidOperationException">It is a magnet, of which no spin has been chosen.</exception>
    public BlochWaves Solve(double k, int bands, RunControl? control = null) =>
        SolveTo(k, bands, options.Tolerance ?? ResidualTolerance, control ?? RunControl.Default);

    /// <summary>A sheet at one wave vector along x, in units of π/width. Else <see cref="Solve"/> is for 0.</summary>
    public PlaneWaveHamiltonian AtTransverse(double waveVector)
    {
        double turns = Math.IEEERemainder(Guard.Finite(waveVector, "a wave vector") / 2, 1);
        if (!Crystal.IsSheet)
        {
            throw Guard.Refusal($"A wire has no transverse wave vector. Give a sheet.");
        }

        return new(model, options with { Across = (turns, 0) });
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
            Anchor = Math.Abs(nearest - waveVector) < SameWaveVector ? null : nearest / 2,
        });
    }

    /// <summary>The same Hamiltonian within any wrappers, but with its waves solved in another way.</summary>
    /// <param name="hamiltonian">One of another kind is left as it is.</param>
    /// <param name="tolerance">The largest residual in eV, if it is not the default.</param>
    /// <param name="neighbours">Waves at nearby wave vectors across, to start from.</param>
    internal static ICrystalHamiltonian Solving(
        ICrystalHamiltonian hamiltonian, double? tolerance, BlochWaves[] neighbours)
    {
        if (tolerance is null && neighbours.Length == 0)
        {
            return hamiltonian;
        }

        return hamiltonian switch
        {
            HamiltonianWrapper wrapper => wrapper.Around(Solving(wrapper.Inner, tolerance, neighbours)),
            PlaneWaveHamiltonian own =>
                new PlaneWaveHamiltonian(own, own.options with { Tolerance = tolerance, Neighbours = neighbours }),
            _ => hamiltonian,
        };
    }

    WaveForm IHasWaveForm.Form => form;

    ICrystalHamiltonian ISheetHamiltonian.AtTransverse(double waveVector) => AtTransverse(waveVector);

    /// <summary>Solves to a residual in eV, in some plane waves or else in those within the cutoff.</summary>
    internal BlochWaves SolveTo(double k, int bands, double tolerance, RunControl control, PlaneWave[]? waves = null)
    {
        if (!(Math.Abs(k) <= LargestWaveVector))
        {
            throw Guard.Bad(nameof(k),
                $"k = {k} is far from the Brillouin zone. Give it in units of π/period, from -1 to 1.");
        }

        RequireOneSpin();
        Guard.AtLeast(bands, 1, "the number of bands");
        RequireMemory(bands, BytesPerCoefficient(k));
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
        var expansion = new PlaneWaveExpansion([.. sphere], blocks, model.Spins);

        // The residuals may be asked for long after this call, when its cancellation no longer applies.
        return new BlochWaves(k, energies.Select(Energy.FromElectronVolts), expansion, IsAugmented,
            () => Residuals(k, space, energies, blocks, control.Local with { Cancellation = default }));
    }

    double IKnownOperator.BytesOfWaves(int bands) =>
        bands * lattice.Estimate(Cutoff.ElectronVolts) * BytesPerCoefficient(GeneralWaveVector);

    internal SectorSpace Space(double k, PlaneWave[] waves, RunControl control, InnerTranslation? translation = null)
    {
        double[] kinetic = Array.ConvertAll(waves, g => Constants.Kinetic * lattice.Squared(g, k));
        return new(symmetry.Value, k, waves, kinetic, model.Spins, translation, control);
    }

    internal CrystalPotential Potential(RunControl control)
    {
        lock (gate)
        {
            potential ??= model.LocalPotential(symmetry.Value, control);
            return potential;
        }
    }

    /// <summary>The crystal's symmetry, given the mirrors that do not keep the waves at their wave vector.</summary>
    private CrystalSymmetry FindSymmetry(Mirrors moving)
    {
        if (!options.UseSymmetry)
        {
            return CrystalSymmetry.None(sites);
        }

        return CrystalSymmetry.Find(model.Lattice, sites, model.IsKeptBy, moving, reversing: model.Spins == 1);
    }

    /// <summary>The bytes that a wave at k takes for each plane wave. It has only those of its own parity.</summary>
    private double BytesPerCoefficient(double k)
    {
        bool isComplex = symmetry.Value.Conjugation(k) is null;
        double bytesPerNumber = isComplex ? 2 * sizeof(double) : sizeof(double);
        return model.Spins * bytesPerNumber / Sectors.Parities(symmetry.Value.Mirrors).Length;
    }

    /// <summary>Refuses to solve for so many bands if they would not fit into the memory.</summary>
    private void RequireMemory(double bands, double bytesPerCoefficient)
    {
        double planeWaves = lattice.Estimate(Cutoff.ElectronVolts);
        double projectors = sites.Sum(site => site.Ion?.Projectors.Count ?? 0);
        double columns = (SolverBlocks * (bands + SpareBands)) + (WavesPerProjector * projectors);
        double bytesPerPlaneWave = (columns * bytesPerCoefficient) + GridBytesPerPlaneWave;
        Guard.Fits(planeWaves * bytesPerPlaneWave,
            FormattableString.Invariant($"Solving for {bands:F0} bands in {planeWaves:G3} plane waves"),
            "Lower the cutoff, the vacuum or the number of atoms in a period.");
    }
}
