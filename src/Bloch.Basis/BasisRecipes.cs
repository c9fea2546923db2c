namespace Bloch;

/// <summary>How the basis of a device is made from a Hamiltonian, and how it would be made better.</summary>
internal static class BasisRecipes
{
    /// <summary>For so many cells of a perfect wire or sheet.</summary>
    public static BasisRecipe Of(ICrystalHamiltonian hamiltonian, int cells, BlochBasisOptions options)
    {
        bool isSheet = SheetSlices.IsWholeSheet(hamiltonian);
        IDeviceSource Compute(WaveSource source, Temperature temperature, RunControl control)
        {
            var own = At(temperature, options) with { KeepValenceEdge = options.KeepValenceEdge && !isSheet };
            return BasisPipeline.Of(hamiltonian, cells, own, control, source);
        }

        BasisRecipe? Finer(ErrorSource part)
        {
            if (part == ErrorSource.BlochBasis)
            {
                return Of(hamiltonian, cells, options.Finer());
            }

            var finer = HamiltonianWrapper.Capability<PlaneWaveHamiltonian>(hamiltonian)?.Finer();
            return finer is null ? null : Of(finer, cells, options);
        }

        return Of(hamiltonian, options, Compute, () => Fingerprint(hamiltonian, options, isSheet)) with { Finer = Finer };
    }

    /// <summary>For a stretch, by a plan whose leads may be longer or shorter than its own.</summary>
    public static BasisRecipe Of(StretchHamiltonian hamiltonian, StretchPlan plan, BlochBasisOptions? given)
    {
        var options = StretchBasis.Checked(given);
        var lead = plan.LeadAt(Contact.Source);
        IDeviceSource Compute(WaveSource source, Temperature temperature, RunControl control) =>
            new BasisPipeline(plan, At(temperature, options), source, control);

        BasisRecipe? Finer(ErrorSource part)
        {
            if (part == ErrorSource.BlochBasis)
            {
                return Of(hamiltonian, plan, options.Finer());
            }

            var finer = plan.Finer?.Invoke();
            return finer is null ? null : Of(hamiltonian, finer, options);
        }

        return Of(lead, options, Compute, () => Fingerprint(hamiltonian, options, lead.Crystal.IsSheet)) with { Finer = Finer };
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

    private static BasisRecipe Of(ICrystalHamiltonian lead, BlochBasisOptions options,
        Func<WaveSource, Temperature, RunControl, IDeviceSource> compute, Func<string> fingerprint) =>
        new(compute, fingerprint, options.Residual)
        {
            ReductionError = options.Reduce ? BarrierTrial.Tolerance : 0,
            SparesValenceBand = lead.Crystal.IsSheet,
            VacuumStep = HamiltonianWrapper.Capability<PlaneWaveHamiltonian>(lead)?.VacuumStep ?? 0,
        };

    // Cold carriers need fine wave vectors in a small part of the zone only, which refinement finds.
    private static BlochBasisOptions At(Temperature temperature, BlochBasisOptions options)
    {
        var first = Temperature.FromKelvins(Math.Max(temperature.Kelvins, Reservoirs.RoomTemperature));
        return options with { Sheet = options.Sheet with { Temperature = options.Sheet.Temperature ?? first } };
    }
}
