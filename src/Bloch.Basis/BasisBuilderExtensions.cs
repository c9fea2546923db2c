namespace Bloch;

/// <summary>Adds the basis stage to a simulation.</summary>
public static class BasisBuilderExtensions
{
    /// <summary>
    /// A Bloch basis from plane waves in these pseudopotentials. It is computed when the first point needs it.
    /// </summary>
    public static SimulationBuilder UseBlochBasis(
        this SimulationBuilder builder, PseudopotentialSet potentials, PlaneWaveOptions? planeWaves = null,
        BlochBasisOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(builder);
        var hamiltonian = new PlaneWaveHamiltonian(builder.Device.Crystal, potentials, planeWaves);
        var settings = options ?? new BlochBasisOptions();
        return builder with
        {
            Basis = (store, control) => Compute(hamiltonian, settings, store, control),
            BasisFingerprint = () => Fingerprint(hamiltonian, settings),
        };
    }

    internal static string Fingerprint(ICrystalHamiltonian waves, BlochBasisOptions options) => Fingerprints.Lines(
        $"{Fingerprints.Of(waves)}",
        $"wave vectors {string.Join(' ', options.WaveVectors.Select(k => FormattableString.Invariant($"{k:R}")))}",
        $"bands {(object?)options.Bands ?? "automatic"}",
        $"residual {options.Residual}",
        $"reduce {options.Reduce}");

    private static BlochBasis Compute(PlaneWaveHamiltonian hamiltonian, BlochBasisOptions options, IWaveStore? store,
        RunControl control)
    {
        if (store is null && control.Ranks is null)
        {
            return BlochBasis.Compute(hamiltonian, options, control);
        }

        // The basis cannot see through the supply how large the waves are.
        int bands = options.Bands ?? (int)(0.6 * hamiltonian.Electrons);
        Guard.Fits(9 * hamiltonian.BytesOfWaves(bands) * options.WaveVectors.Count,
            FormattableString.Invariant($"A basis at {options.WaveVectors.Count} wave vectors"),
            "Lower the number of bands or wave vectors, the cutoff or the vacuum.");
        var supply = new WaveSupply(hamiltonian, options.WaveVectors, options.Residual, store);
        return supply.Together(control, own => BlochBasis.Compute(supply, options, own));
    }
}
