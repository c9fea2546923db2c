using Bloch.Numerics;

namespace Bloch;

public sealed partial class PlaneWaveHamiltonian
{
    // The first iterations take only the plane waves within this share of the cutoff.
    private const double CoarseCutoff = 0.4;

    // They are worth it only if those plane waves outnumber the bands, with the spare ones, by this factor.
    private const int LeastCoarseWavesPerBand = 20;

    // eV. They end at this residual.
    private const double CoarseTolerance = 0.1;

    // All but the last iterations use a grid of this many widths of their sphere of plane waves.
    private const double CoarseGrid = 1.5;

    // At the full cutoff, the iterations on that grid go to this share of the final residual, to leave room for the
    // change to the exact grid.
    private const double CoarseGridMargin = 0.8;

    // eV. The residual of rough waves, which end on the coarse grid. A tenth of it moves currents by under 0.1%.
    private const double RoughTolerance = 0.3;

    /// <summary>Turns H p into H p − e p, in the rows that the waves p have.</summary>
    private static void SubtractEnergyTimesWaves(Dense products, Dense waves, double[] energies)
    {
        // The energies are real, so the real and the imaginary parts go separately.
        foreach (var (wavePart, productPart) in Blas.Planes(waves).Zip(Blas.Planes(products)))
        {
            for (int i = 0; i < wavePart.Rows; i++)
            {
                Span<double> wave = wavePart.Row(i);
                Span<double> product = productPart.Row(i);
                for (int j = 0; j < energies.Length; j++)
                {
                    product[j] -= energies[j] * wave[j];
                }
            }
        }
    }

    /// <summary>The projectors' part of H at k; null if no ion has any.</summary>
    private NonLocalPotential? NonLocal(double k, SectorSpace space, RunControl control) =>
        sites.Any(site => site.Ion?.Projectors.Count > 0 || site.Ion?.Hubbard is not null)
            ? new(lattice, symmetry.Value, k, space, control)
            : null;

    /// <summary>The lowest bands at k, to a residual in eV.</summary>
    /// <remarks>
    /// Most iterations run in single precision, at a low cutoff or on too small a grid; the last ones never do, unless
    /// the waves may be rough.
    /// </remarks>
    private (double[] Energies, WaveBlock[] Blocks) Iterate(
        double k, SectorSpace whole, int bands, double tolerance, RunControl control)
    {
        InnerTranslation? translation = null;
        if (options.UseSymmetry)
        {
            translation = InnerTranslation.Find(lattice, symmetry.Value.Sites, Potential(control), whole);
        }

        var space = translation is null ? whole : Space(k, whole.Waves, control, translation);
        var nonLocal = NonLocal(k, space, control);
        var solver = new BandSolver(space, nonLocal, bands, control);
        bool singlePrecisionServes = Kernels.Current.Singles is not null;
        void Converge(SectorSpace waves, double grid, double residual)
        {
            PackedHamiltonian Hamiltonian()
            {
                bool single = singlePrecisionServes && grid == CoarseGrid;
                return new(Potential(control), waves, waves, grid, single) { NonLocal = nonLocal };
            }

            // Once single precision has failed to reach a residual, all further iterations are in double precision.
            double aim = options.Rough ? RoughTolerance : residual;
            while (!solver.Converge(Hamiltonian(), aim))
            {
                singlePrecisionServes = false;
            }
        }

        // The plane waves are sorted by their kinetic energy, so those of a lower cutoff come first.
        int coarseWaves = space.Kinetic.Count(energy => energy <= CoarseCutoff * Cutoff.ElectronVolts);
        BlochWaves[] neighbours = [.. options.Neighbours.Where(waves => waves.WaveVector == k)];
        if (neighbours.Length > 0)
        {
            solver.Guesses = NeighbourWaves.In(space, neighbours, control.Local);
        }
        else if (coarseWaves > LeastCoarseWavesPerBand * (bands + SpareBands))
        {
            Converge(Space(k, space.Waves[..coarseWaves], control, translation), CoarseGrid, CoarseTolerance);
        }

        Converge(space, CoarseGrid, CoarseGridMargin * Math.Max(tolerance, ResidualTolerance));
        if (!options.Rough)
        {
            Converge(space, PackedHamiltonian.Exact, tolerance);
        }

        var (energies, blocks) = solver.Result();
        return (energies, translation?.Merge(blocks, whole) ?? blocks);
    }

    /// <summary>r = H p − e p for each wave, on a cylinder along z that reaches as far as the potential does.</summary>
    private PlaneWaveExpansion Residuals(
        double k, SectorSpace sphere, double[] energies, WaveBlock[] blocks, RunControl control)
    {
        var cylinder = CylinderAbout(k, sphere, control);
        var results = new WaveBlock[blocks.Length];
        for (int i = 0; i < blocks.Length; i++)
        {
            var sector = cylinder.Sectors[i];
            var values = Dense.Zeros(sector.Rows, blocks[i].Functions.Length, !sector.IsReal);
            results[i] = new WaveBlock(sector, values, blocks[i].Functions);
        }

        var nonLocal = NonLocal(k, sphere, control);
        var hamiltonian = new PackedHamiltonian(Potential(control), sphere, cylinder, PackedHamiltonian.Exact)
        {
            NonLocal = nonLocal,
        };
        Dense[] waves = Array.ConvertAll(blocks, block => block.Values);
        Dense[] products = Array.ConvertAll(results, result => result.Values);
        hamiltonian.Apply(waves, products, control);
        for (int i = 0; i < blocks.Length; i++)
        {
            nonLocal?.AddBeyond(i, waves[i], cylinder, products[i], control);
            double[] ownEnergies = Array.ConvertAll(blocks[i].Functions, band => energies[band]);
            SubtractEnergyTimesWaves(products[i], waves[i], ownEnergies);
        }

        return new PlaneWaveExpansion(cylinder.Waves, results, model.Spins);
    }

    /// <summary>The plane waves of a sphere, followed by the others of that cylinder.</summary>
    private SectorSpace CylinderAbout(double k, SectorSpace sphere, RunControl control)
    {
        var index = new PlaneWaveIndex(sphere.Waves);
        int reach = Potential(control).Reach.Z;
        var cylinder = lattice.Cylinder(Cutoff.ElectronVolts, index.Lowest.Z - reach, index.Highest.Z + reach);
        var beyond = cylinder.Where(g => index[g] < 0);
        return Space(k, [.. sphere.Waves, .. beyond], control);
    }
}
