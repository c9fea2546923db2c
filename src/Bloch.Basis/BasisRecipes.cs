namespace Bloch;

/// <summary>How the basis of a device is made from a Hamiltonian, and how it would be made better.</summary>
internal static class BasisRecipes
{
    /// <summary>For so many cells of a perfect wire or sheet.</summary>
    public static BasisRecipe Of(ICrystalHamiltonian hamiltonian, int cells, BlochBasisOptions options)
    {
        var sheet = hamiltonian is PlaneWaveHamiltonian { IsWholeSheet: true } whole ? whole : null;
        IBlochBasis Compute(WaveSource source, Temperature temperature, RunControl control) => sheet is null
            ? BlochBasis.Compute(source(hamiltonian, options.WaveVectors), options, control)
            : new SheetBasis(sheet, At(temperature, options) with { KeepValenceEdge = false }, source, control);
        return new((source, kelvins, control) => new PerfectWireBases(Compute(source, kelvins, control), cells, null),
            () => Fingerprint(hamiltonian, options, sheet is not null), options.Residual)
        {
            Finer = part => part == ErrorSource.BlochBasis ? Of(hamiltonian, cells, options.Finer())
                : HamiltonianWrapper.Capability<PlaneWaveHamiltonian>(hamiltonian)?.Finer() is { } finer
                    ? Of(finer, cells, options) : null,
            ReductionError = options.Reduce ? BarrierTrial.Tolerance : 0,
        };
    }

    /// <summary>For a stretch, by a plan whose leads may be longer or shorter than its own.</summary>
    public static BasisRecipe Of(StretchHamiltonian hamiltonian, StretchPlan plan, BlochBasisOptions? given)
    {
        var options = StretchBasis.Checked(given);
        return new((source, kelvins, control) => new StretchBasis(plan, At(kelvins, options), source, control),
            () => Fingerprint(hamiltonian, options, plan.Stretch.Source.IsSheet), options.Residual)
        {
            Finer = part => part == ErrorSource.BlochBasis ? Of(hamiltonian, plan, options.Finer())
                : plan.Finer?.Invoke() is { } finer ? Of(hamiltonian, finer, options) : null,
            ReductionError = options.Reduce ? BarrierTrial.Tolerance : 0,
        };
    }

    public static string Fingerprint(object waves, BlochBasisOptions options, bool isSheet) => Fingerprints.Lines(
        $"{Fingerprints.Of(waves)}",
        $"wave vectors {string.Join(' ', options.WaveVectors.Select(k => FormattableString.Invariant($"{k:R}")))}",
        $"bands {(object?)options.Bands ?? "automatic"}",
        $"residual {options.Residual}",
        $"reduce {options.Reduce}")
        + (options.Scissor == default ? "" : InvariantText.Of($"\nscissor {options.Scissor.ElectronVolts:R} eV"))
        + (options.KeepValenceEdge ? "" : "\nkeep valence edge False")
        + (!isSheet ? "" : InvariantText.Of(
            $"\nwave vectors to {options.Sheet.Tolerance:R} at {options.Sheet.Temperature?.Kelvins:R} K"));

    // Cold carriers need fine wave vectors in a small part of the zone only, which refinement finds.
    private static BlochBasisOptions At(Temperature temperature, BlochBasisOptions options)
    {
        var first = Temperature.FromKelvins(Math.Max(temperature.Kelvins, Reservoirs.RoomTemperature));
        return options with { Sheet = options.Sheet with { Temperature = options.Sheet.Temperature ?? first } };
    }
}
