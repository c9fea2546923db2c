namespace Bloch;

public sealed partial class PlaneWaveHamiltonian : IHasSettings, IResidualSource
{
    // Twelve digits hide the rounding of a change of units, or of a sum of steps.
    Settings IHasSettings.Settings => new()
    {
        model.Settings,
        { "crystal", Fingerprints.OfCrystal(Crystal) },
        { "cutoff", InvariantText.Of($"{Cutoff.Rydbergs:G12} Ry") },
        { "rough", options.Rough },
        { "tolerance", options.Tolerance },
        { "spins", form.Spins },
        { "transverse_wave_vector", InvariantText.Of($"{form.Across:F12}") },
        { "plane_waves_of_wave_vector", InvariantText.Of($"{2 * lattice.Anchor:F12}") },
    };

    BlochWaves? IResidualSource.WithResiduals(BlochWaves waves, RunControl control)
    {
        var space = Space(waves.WaveVector, lattice.Sphere(waves.WaveVector, Cutoff.ElectronVolts), control);
        WaveBlock[] saved = [.. waves.Waves.Blocks];
        if (!space.Waves.SequenceEqual(waves.Waves.PlaneWaves) || !HaveSectors(saved, space.Sectors))
        {
            return null;
        }

        double[] energies = [.. waves.Energies.Select(e => e.ElectronVolts)];
        return new BlochWaves(waves.WaveVector, waves.Energies, waves.Waves, IsAugmented,
            () => Residuals(waves.WaveVector, space, energies, saved, control with { Cancellation = default }));
    }

    private static bool HaveSectors(WaveBlock[] blocks, WaveSector[] sectors)
    {
        static bool AreEqual(WaveSector a, WaveSector b) => a.IsReal == b.IsReal && a.Terms.SequenceEqual(b.Terms);
        return blocks.Length == sectors.Length
            && blocks.Zip(sectors).All(pair => AreEqual(pair.First.Sector, pair.Second));
    }
}
