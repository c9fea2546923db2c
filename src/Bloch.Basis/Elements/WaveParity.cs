using Bloch.Numerics;

namespace Bloch;

/// <summary>Finds the mirrors of a Hamiltonian from its waves alone.</summary>
internal static class WaveParity
{
    /// <summary>Energies closer than this, in eV, form one level.</summary>
    public const double Degenerate = 1e-3;

    // A mirror is a symmetry if the image of each wave has all but this share of its weight in the wave's own level.
    private const double MostLostWeight = 1e-5;

    private static readonly Mirrors[] SingleMirrors = [Mirrors.X, Mirrors.Y];

    /// <summary>The mirrors that map each of the levels of the lowest waves onto itself.</summary>
    public static Mirrors Find(BlochWaves states, int count, Lattice lattice, RunControl control)
    {
        if (lattice.Shear != 0)
        {
            return Mirrors.None;
        }

        // Waves that come in several blocks are split by their mirrors already. Augmented ones are too, and the test
        // below would not hold for them, since they are not orthonormal.
        if (states.Waves.Blocks.Count > 1 || states.IsAugmented)
        {
            return states.Waves.Blocks[0].Sector.Mirrors;
        }

        var waves = states.Waves.Unfold().ColumnRange(0, count);
        var index = new PlaneWaveIndex(states.Waves.PlaneWaves);
        var mirrors = Mirrors.None;
        foreach (var mirror in SingleMirrors)
        {
            var images = Reflected(waves, states.Waves.PlaneWaves, index, mirror);
            var overlaps = Dense.Complex(count, count);
            TallMatrix.Inner(waves, images, overlaps, control);
            if (KeepsLevels(overlaps, states))
            {
                mirrors |= mirror;
            }
        }

        return mirrors;
    }

    /// <summary>The mirror images of some waves, without those plane waves whose image is not in the list.</summary>
    private static Dense Reflected(
        Dense waves, IReadOnlyList<PlaneWave> planeWaves, PlaneWaveIndex index, Mirrors mirror)
    {
        var images = Dense.Complex(waves.Rows, waves.Columns);
        foreach (var (row, g) in planeWaves.Index())
        {
            var image = mirror == Mirrors.X ? g with { X = -g.X } : g with { Y = -g.Y };
            int imageRow = index[image];
            if (imageRow >= 0)
            {
                waves.Row(row).CopyTo(images.Row(imageRow));
                waves.ImaginaryRow(row).CopyTo(images.ImaginaryRow(imageRow));
            }
        }

        return images;
    }

    /// <summary>Whether each wave is made of the images of its own level, given its overlaps with all images.</summary>
    private static bool KeepsLevels(Dense overlaps, BlochWaves states)
    {
        double[] norms = states.Waves.Norms();
        double WeightInOwnLevel(int wave)
        {
            double weight = 0;
            for (int other = 0; other < overlaps.Columns; other++)
            {
                double distance = (states.Energies[wave] - states.Energies[other]).ElectronVolts;
                if (Math.Abs(distance) < Degenerate)
                {
                    weight += Math.Pow(overlaps.Get(wave, other).Magnitude / (norms[wave] * norms[other]), 2);
                }
            }

            return weight;
        }

        return Enumerable.Range(0, overlaps.Rows).All(wave => WeightInOwnLevel(wave) > 1 - MostLostWeight);
    }
}
