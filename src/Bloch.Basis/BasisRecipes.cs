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

        var recipe = Of(hamiltonian, options, Compute, () => SettingsOf([hamiltonian], options, isSheet));
        return recipe with { Finer = Finer };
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

        var recipe = Of(lead, options, Compute, () => SettingsOf(hamiltonian.Parts, options, lead.Crystal.IsSheet));
        return recipe with { Finer = Finer };
    }

    /// <summary>What determines the basis from the waves of one Hamiltonian, or from those of a stretch.</summary>
    public static Settings SettingsOf(
        IEnumerable<ICrystalHamiltonian> hamiltonians, BlochBasisOptions options, bool isSheet)
    {
        Settings settings = new()
        {
            { "hamiltonians", hamiltonians.Select(Fingerprints.Of) },
            { "wave_vectors", options.WaveVectors },
            { "bands", options.Bands },
            { "residual", options.Residual },
            { "reduce", options.Reduce },
            { "scissor", options.Scissor },
            { "keep_valence_edge", options.KeepValenceEdge },
        };
        if (isSheet)
        {
            settings.Add("sheet.tolerance", options.Sheet.Tolerance);
            settings.Add("sheet.temperature", options.Sheet.Temperature);
        }

        return settings;
    }

    private static BasisRecipe Of(ICrystalHamiltonian lead, BlochBasisOptions options,
        Func<WaveSource, Temperature, RunControl, IDeviceSource> compute, Func<Settings> settings) =>
        new(compute, settings, options.Residual)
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
