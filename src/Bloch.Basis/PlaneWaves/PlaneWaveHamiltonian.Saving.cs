namespace Bloch;

public sealed partial class PlaneWaveHamiltonian : IFingerprinted, IResidualSource
{
    string IFingerprinted.Fingerprint => Fingerprints.Lines(
    [
        $"cutoff {Cutoff.Rydbergs:G12} Ry{(options.Rough ? ", rough" : "")}",
        .. model.Fingerprint,
        .. form == WaveForm.Plain ? (FormattableString[])[] : [$"across {lattice.Across.X:F12}, spins {form.Spins}"],
        .. lattice.Anchor is { } anchor ? [$"plane waves of {anchor:F12}"] : (FormattableString[])[],
        $"crystal {Fingerprints.Digest(Fingerprints.OfCrystal(Crystal))[..32]}",
    ]);

    BlochWaves? IResidualSource.WithResiduals(BlochWaves waves, RunControl control)
    {
        var space = Space(waves.WaveVector, lattice.Sphere(waves.WaveVector, Cutoff.ElectronVolts), control);
        WaveBlock[] saved = [.. waves.Waves.Blocks];
        if (!space.Waves.SequenceEqual(waves.Waves.PlaneWaves)
            || saved.Length != space.Sectors.Length || saved.Zip(space.Sectors).Any(pair =>
            pair.First.Sector.IsReal != pair.Second.IsReal
                || !pair.First.Sector.Terms.SequenceEqual(pair.Second.Terms)))
        {
            return null;
        }

        double[] energies = [.. waves.Energies.Select(e => e.ElectronVolts)];
        return new BlochWaves(waves.WaveVector, waves.Energies, waves.Waves,
            () => Residuals(waves.WaveVector, space, energies, saved, control with { Cancellation = default }));
    }
}
