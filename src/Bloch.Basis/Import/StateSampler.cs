using System.Numerics;
using Bloch.Numerics;

namespace Bloch;

/// <summary>What some stored states say about the strengths D. The matrices have a column for each state.</summary>
/// <param name="File">The file that holds them.</param>
/// <param name="Amplitudes">p = B† ψ, where B holds the projectors as columns.</param>
/// <param name="Forces">The c for which B c is nearest to (e S − T − V) ψ. If all is well, c = D p.</param>
/// <param name="Gram">B† B.</param>
/// <param name="States">What else is known of each.</param>
internal sealed record StateSample(string File, Dense Amplitudes, Dense Forces, Dense Gram, SampledState[] States);

/// <summary>One stored state. Energies are in eV.</summary>
/// <param name="Band">Counted from 0.</param>
/// <param name="Energy">Its level e.</param>
/// <param name="NonLocalEnergy">⟨ψ|e S − T − V|ψ⟩, which p† D p must give.</param>
/// <param name="Leftover">The norm of what B c misses. No D can mend that: it is the error of V or of the wave.</param>
internal readonly record struct SampledState(int Band, double Energy, double NonLocalEnergy, double Leftover);

/// <summary>Puts the stored waves of a run into its Hamiltonian, with the strengths D of its atoms left open.</summary>
/// <remarks>
/// The waves stay on the run's own plane waves. Only the directions of the harmonics and of the spin are those of our
/// cell, so that D needs no turning afterward.
/// </remarks>
internal sealed class StateSampler
{
    // Bytes. No more of the waves than this is read at a time.
    private const double LargestBatch = 3e7;

    // The norm of a stored wave, with its augmentation, may miss 1 by this much.
    private const double NormTolerance = 2e-3;

    private readonly GroundState run;
    private readonly RunCell cell;
    private readonly IonTerms terms;
    private readonly CrystalPotential potential;
    private readonly Dense charges;

    /// <param name="run">The run, or one of its spins.</param>
    /// <param name="cell">Our cell.</param>
    /// <param name="terms">The projectors of the run's atoms.</param>
    /// <param name="potential">V(G) by the run's own reciprocal lattice.</param>
    public StateSampler(GroundState run, RunCell cell, IonTerms terms, CrystalPotential potential)
    {
        this.run = run;
        this.cell = cell;
        this.terms = terms;
        this.potential = potential;
        charges = terms.Charges(_ => 1);
    }

    /// <summary>The lowest so many states at one of the run's wave vectors, in batches.</summary>
    public List<StateSample> Sample(int point, int bands, RunControl control)
    {
        var (k, energies) = run.Levels[point];
        var stored = run.Waves[point];
        PlaneWave[] planeWaves = stored.ReadPlaneWaves();
        Cartesian[] waveVectors = Array.ConvertAll(planeWaves, g => cell.WaveVector(g.X + k.A, g.Y + k.B, g.Z + k.C));
        Cartesian[] places = [.. run.Atoms.Select(atom => cell.Turned(Cartesian.Of(atom.Atom.Position)))];
        var projectors = new ProjectorColumns(terms, places, waveVectors, cell.VolumeOfRun);
        int components = run.SpinOrbit ? 2 : 1;
        double[] kinetic = Array.ConvertAll(waveVectors, q => Constants.Kinetic * q.Dot(q));
        var space = new SectorSpace(CrystalSymmetry.None([]), k: 0, planeWaves, kinetic, components, null, control);
        var local = new PackedHamiltonian(potential, space, space, PackedHamiltonian.Exact);

        int rows = components * planeWaves.Length;
        int batch = Math.Max(1, (int)(LargestBatch / (2 * sizeof(double) * rows)));
        List<StateSample> samples = [];
        for (int first = 0; first < bands; first += batch)
        {
            // The waves ψ, and beside them u = (e − T − V) ψ.
            double[] levels = [.. energies.Take(first..Math.Min(first + batch, bands)).Select(e => e.ElectronVolts)];
            using var scratch = Scratch.Open();
            var both = scratch.Complex(rows, 2 * levels.Length);
            var waves = both.ColumnRange(0, levels.Length);
            var remainders = both.ColumnRange(levels.Length, levels.Length);
            stored.Read(first, waves);
            if (run.SpinOrbit)
            {
                TurnSpins(waves);
            }

            local.Apply([waves], [remainders], control);
            var timesEnergy = scratch.Copy(waves);
            Blas.ScaleColumns(timesEnergy, levels);
            Blas.Combine(1, timesEnergy, -1, remainders, remainders);
            samples.Add(Evaluate(both, projectors, levels, (stored.Name, first), control));
        }

        return samples;
    }

    /// <summary>The real part of the inner product of each column of one matrix with the same of another.</summary>
    public static double[] ColumnProducts(Dense a, Dense b)
    {
        double[] sums = new double[a.Columns];
        foreach (var (left, right) in Blas.Planes(a).Zip(Blas.Planes(b)))
        {
            for (int row = 0; row < a.Rows; row++)
            {
                TallMatrix.AddProducts(left.Row(row), right.Row(row), sums);
            }
        }

        return sums;
    }

    /// <summary>The sample of some waves ψ, which stand beside their u = (e − T − V) ψ.</summary>
    private StateSample Evaluate(
        Dense both,
        ProjectorColumns projectors,
        double[] levels,
        (string File, int FirstBand) origin,
        RunControl control)
    {
        int count = levels.Length;
        var waves = both.ColumnRange(0, count);
        var remainders = both.ColumnRange(count, count);
        var overlaps = projectors.Overlaps(both, control);
        var ofWaves = overlaps.ColumnRange(0, count);

        // The part of u along the projectors, first on orthonormal combinations of them.
        var along = Blas.Product(projectors.Orthonormal, overlaps.ColumnRange(count, count), Op.Adjoint);
        var forces = Blas.Product(projectors.Orthonormal, along);

        // (e S − T − V) ψ = u + e B q p.
        var augmentation = Blas.Product(charges, ofWaves);
        double[] augmentedNorms = ColumnProducts(ofWaves, augmentation);
        Blas.ScaleColumns(augmentation, levels);
        Blas.Add(1, augmentation, forces);
        if (terms.HasHubbard)
        {
            // On the projectors B (1 + N) of the Hamiltonian. The inverse of 1 + N is 1 − N.
            Blas.Add(-1, Blas.Product(projectors.HubbardOverlaps, forces), forces);
        }

        double[] norms = ColumnProducts(waves, waves);
        double[] expectations = ColumnProducts(waves, remainders);
        double[] leftovers = Blas.Difference(ColumnProducts(remainders, remainders), ColumnProducts(along, along));
        var states = new SampledState[count];
        for (int i = 0; i < count; i++)
        {
            RequireNormalised(norms[i] + augmentedNorms[i], origin.File, origin.FirstBand + i);
            double nonLocal = expectations[i] + (levels[i] * augmentedNorms[i]);
            states[i] = new(origin.FirstBand + i, levels[i], nonLocal, Math.Sqrt(Math.Max(leftovers[i], 0)));
        }

        return new(origin.File, projectors.Amplitudes(ofWaves), forces, projectors.Gram, states);
    }

    private void RequireNormalised(double squaredNorm, string file, int band)
    {
        if (!(Math.Abs(squaredNorm - 1) < NormTolerance))
        {
            throw Guard.Bad(nameof(run),
                $"Band {band + 1} in '{file}' holds {squaredNorm:G5} electrons in place of 1. The file is damaged, " +
                $"or belongs to other atoms or pseudopotentials than {run.Name}. Run pw.x again.");
        }
    }

    /// <summary>
    /// Turns spinors from the run's own axes to ours, where up lies along y and σ_z exchanges the two.
    /// </summary>
    private void TurnSpins(Dense waves)
    {
        var y = cell.Axes[1];
        var z = cell.Axes[2];
        double polar = Math.Acos(Math.Clamp(y.Z, -1, 1));
        Complex[] up = [Math.Cos(polar / 2), Complex.FromPolarCoordinates(Math.Sin(polar / 2), Math.Atan2(y.Y, y.X))];
        Complex[] down =
            [(z.Z * up[0]) + (new Complex(z.X, -z.Y) * up[1]), (new Complex(z.X, z.Y) * up[0]) - (z.Z * up[1])];
        for (int row = 0; row < waves.Rows; row += 2)
        {
            for (int band = 0; band < waves.Columns; band++)
            {
                var first = waves.Get(row, band);
                var second = waves.Get(row + 1, band);
                waves.Set(row, band, (Complex.Conjugate(up[0]) * first) + (Complex.Conjugate(up[1]) * second));
                waves.Set(row + 1, band, (Complex.Conjugate(down[0]) * first) + (Complex.Conjugate(down[1]) * second));
            }
        }
    }
}
