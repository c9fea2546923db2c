namespace Bloch;

/// <summary>How the basis of a device is made from a Hamiltonian, and how it would be made better.</summary>
internal static class BasisRecipes
{
    // eV for each unit of relative error: the residual to which the waves are solved.
    private const double WaveTolerancePerError = 2;

    /// <summary>For so many cells of a perfect wire or sheet.</summary>
    public static BasisRecipe Of(ICrystalHamiltonian hamiltonian, int cells, BlochBasisOptions options)
    {
        bool isSheet = SheetSlices.IsWholeSheet(hamiltonian);
        IDeviceSource Compute(WaveSource source, BasisDemands demands, RunControl control)
        {
            var own = Meeting(demands, options) with { KeepValenceEdge = options.KeepValenceEdge && !isSheet };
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
        IDeviceSource Compute(WaveSource source, BasisDemands demands, RunControl control) =>
            new BasisPipeline(plan, Meeting(demands, options), source, control);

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
            settings.Add("sheet.tolerance", options.Sheet.GivenTolerance);
            settings.Add("sheet.temperature", options.Sheet.Temperature);
        }

        return settings;
    }

    private static BasisRecipe Of(ICrystalHamiltonian lead, BlochBasisOptions options,
        Func<WaveSource, BasisDemands, RunControl, IDeviceSource> compute, Func<Settings> settings) =>
        new(compute, settings, options.Residual)
        {
            ReductionShare = options.Reduce ? ReductionTolerances.Share : 0,
            SparesValenceBand = lead.Crystal.IsSheet,
            VacuumStep = HamiltonianWrapper.Capability<PlaneWaveHamiltonian>(lead)?.VacuumStep ?? 0,
        };

    private static BlochBasisOptions Meeting(BasisDemands demands, BlochBasisOptions options)
    {
        // Cold carriers need fine wave vectors in a small part of the zone only, which refinement finds.
        var first = Temperature.FromKelvins(Math.Max(demands.Temperature.Kelvins, Reservoirs.RoomTemperature));
        var sheet = options.Sheet.For(demands.RelativeError) with
        {
            Temperature = options.Sheet.Temperature ?? first,
            IsForGrading = true,
        };

        // Only a basis that keeps the residuals has the exact matrices of inexact waves.
        double? waveTolerance = options.Residual ? WaveTolerancePerError * demands.RelativeError : null;
        return options with { Sheet = sheet, WaveTolerance = waveTolerance };
    }
}
