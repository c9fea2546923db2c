using System.Runtime.InteropServices;
using System.Security.Cryptography;

namespace Bloch;

public sealed partial class PlaneWaveHamiltonian : IFingerprinted, IResidualSource
{
    private const int FormFactorSamples = 16384;

    string IFingerprinted.Fingerprint => Fingerprints.Lines(
    [
        $"cutoff {Cutoff.Rydbergs:G12} Ry",
        .. Crystal.Atoms.Select(a => a.Element).Distinct().Order(StringComparer.Ordinal)
            .Select(element => (FormattableString)
            $"potential of {element}: {potentials.Potentials[element].Electrons:R} electrons, form factor {Sampled(potentials.Potentials[element])}"),
        $"crystal {Fingerprints.Digest(Fingerprints.OfCrystal(Crystal))[..32]}",
    ]);

    BlochWaves? IResidualSource.WithResiduals(BlochWaves waves, RunControl control)
    {
        var space = Space(waves.WaveVector, [.. waves.Waves.PlaneWaves], control);
        WaveBlock[] saved = [.. waves.Waves.Blocks];
        if (saved.Length != space.Sectors.Length || saved.Zip(space.Sectors).Any(pair =>
            pair.First.Sector.IsReal != pair.Second.IsReal
                || !pair.First.Sector.Terms.SequenceEqual(pair.Second.Terms)))
        {
            return null;
        }

        double[] energies = [.. waves.Energies.Select(e => e.ElectronVolts)];
        return new BlochWaves(waves.WaveVector, waves.Energies, waves.Waves,
            () => Residuals(waves.WaveVector, space, energies, saved, control with { Cancellation = default }));
    }

    /// <summary>
    /// A hash of the form factor out to four times the sphere's radius, beyond every G in use. Single precision hides
    /// the last bits of exp, which differ between platforms.
    /// </summary>
    private string Sampled(Pseudopotential atom)
    {
        double step = 4 * Math.Sqrt(Cutoff.ElectronVolts / Constants.Kinetic) / FormFactorSamples;
        float[] values = [.. Enumerable.Range(0, FormFactorSamples).Select(i => (float)atom.FormFactor(i * step))];
        return Convert.ToHexStringLower(SHA256.HashData(MemoryMarshal.AsBytes(values.AsSpan())))[..32];
    }
}
