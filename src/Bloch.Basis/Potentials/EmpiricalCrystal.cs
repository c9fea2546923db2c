using System.Runtime.InteropServices;
using System.Security.Cryptography;

namespace Bloch;

/// <summary>A crystal whose potential is a sum of local, spherical ones.</summary>
internal sealed class EmpiricalCrystal : ICrystalModel
{
    // A form factor is identified by its values at so many wave numbers.
    private const int FormFactorSamples = 16384;

    public EmpiricalCrystal(Crystal crystal, PseudopotentialSet potentials, Energy? cutoff)
    {
        ArgumentNullException.ThrowIfNull(crystal);
        ArgumentNullException.ThrowIfNull(potentials);
        Crystal = crystal;
        Potentials = potentials;
        Cutoff = cutoff ?? potentials.Cutoff;
        Electrons = potentials.ElectronsOf(crystal.Atoms, () => PseudopotentialSet.Advice(crystal));
    }

    public Crystal Crystal { get; }

    public PseudopotentialSet Potentials { get; }

    public Lattice Lattice => Lattice.Of(Crystal);

    public Site[] Sites => CrystalSymmetry.SitesOf(Crystal);

    public int Spins => 1;

    public Energy Cutoff { get; }

    public double Electrons { get; }

    public IEnumerable<ResultWarning> Warnings => BondingWarnings.Of(Bonding.Of(Crystal), Potentials);

    public Settings Settings
    {
        get
        {
            var elements = Crystal.Atoms.Select(atom => atom.Element).Distinct().Order(StringComparer.Ordinal);
            return new() { { "potentials", elements.Select(SettingsOf) } };
        }
    }

    public bool IsKeptBy(Func<Fractional, Fractional> operation) => true;

    public CrystalPotential LocalPotential(CrystalSymmetry symmetry, RunControl control) =>
        new(Lattice, symmetry.Sites, Potentials, Cutoff.ElectronVolts, control);

    private Settings SettingsOf(string element)
    {
        var atom = Potentials.Potentials[element];
        return new() { { "element", element }, { "electrons", atom.Electrons }, { "form_factor", Sampled(atom) } };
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
