namespace Bloch.Studies;

/// <summary>Turns a study's physics and numerics into the stages of a simulation.</summary>
internal static class Stages
{
    public static Temperature TemperatureOf(Study study) =>
        Reservoirs.Checked(Temperature.FromKelvins(study.Physics?.TemperatureK ?? Reservoirs.RoomTemperature));

    public static TransportOptions TransportOf(Study study) => new() { UseSymmetry = study.Numerics?.Symmetry ?? true };

    /// <summary>Null if nothing scatters.</summary>
    public static Phonons? PhononsOf(Study study)
    {
        var physics = study.Physics ?? new();
        if ((physics.AcousticEv is null) != (physics.SoundKmPerS is null))
        {
            string given = physics.AcousticEv is null ? "physics.sound_km_per_s" : "physics.acoustic_eV";
            throw new StudyException(given, "acoustic phonons need both acoustic_eV and sound_km_per_s. Give both.");
        }

        var optical = physics.Optical ?? [];
        Phonons phonons = new()
        {
            Acoustic = Units.ElectronVolts(physics.AcousticEv) is { } shift
                ? new(shift, physics.SoundKmPerS!.Value)
                : null,
            Optical = [.. optical.Select(mode => new OpticalPhonons(mode[0], Energy.FromElectronVolts(mode[1])))],
            RegionWidth = Units.Angstroms(physics.PhononRegionAngstrom),
            EnergyStep = Units.ElectronVolts(study.Numerics?.PhononStepEv),
        };
        return physics.AcousticEv > 0 || optical.Any(mode => mode[0] > 0) ? phonons : null;
    }

    public static SimulationBuilder Of(Study study, Material material, Device device)
    {
        var numerics = study.Numerics ?? new();
        SelfConsistencyOptions usual = new();
        SelfConsistencyOptions loop = new()
        {
            GridSpacing = Units.Angstroms(numerics.GridAngstrom) ?? usual.GridSpacing,
            MaxSteps = numerics.MaxSteps ?? usual.MaxSteps,
        };
        var stages = Simulation.Of(device)
            .At(TemperatureOf(study))
            .UseSharedBasis(material.Basis)
            .UseTransport(TransportOf(study))
            .UsePhonons(PhononsOf(study) ?? new())
            .UseFiniteElementPoisson(new() { Mesher = MesherOf(numerics) })
            .UseSelfConsistency(loop)
            .WithAccuracy(numerics.Accuracy ?? Accuracy.DefaultRelativeError);
        return numerics.ErrorBars == true ? stages.WithErrorBars() : stages;
    }

    private static Mesher MesherOf(NumericsSection numerics) => numerics switch
    {
        { Mesher: not MesherKind.Tetgen } =>
            new GradedMesher { Spacing = Units.Angstroms(numerics.MeshSpacingAngstrom) },
        { MeshSpacingAngstrom: null } => new TetGenMesher(),
        _ => throw new StudyException("numerics.mesh_spacing_angstrom", "it is for a graded mesh. Leave it out."),
    };
}
