using Bloch.IO;

namespace Bloch.Studies;

/// <summary>The atoms and potentials of a case, and the basis that all cases with these share. Thread-safe.</summary>
internal sealed class Material
{
    private readonly string model;

    public Material(Study study, RunControl control)
    {
        var section = study.Material ?? new();
        var source = new MaterialSource(section, study.Folder);
        Name = source.Name;
        RibbonWidth = section.DrainRibbon is null ? section.Ribbon : null;
        BasisOptions = OptionsOf(section, study.Numerics ?? new());
        if (section.Espresso is not null)
        {
            RefuseDefects(
                study, "an imported run has no potential for them. Give a run of its own as material.scatterer.");
            (Hamiltonian, Stretch) = Import(section, source, control);
            model = DescribeImport();
        }
        else
        {
            var (crystal, stretch) = source.Atoms();
            if (stretch is not null)
            {
                RefuseDefects(study, "they go into a perfect wire or sheet. Put them into the stretch's file instead.");
            }
            else if (study.Defects is { } defects)
            {
                (stretch, GateOffset) = Defects.In(crystal, defects);
            }

            var (set, potentials) = PotentialChoice.For(section, source.Key, crystal, stretch);
            var planeWaves = new PlaneWaveOptions { Cutoff = Units.Maybe(section.CutoffRy, Energy.FromRydbergs) };
            Hamiltonian = new(crystal, potentials, planeWaves);
            Stretch = stretch is null ? null : new(stretch, potentials, planeWaves);
            model = InvariantText.Of($"{set} potentials at {Hamiltonian.Cutoff.Rydbergs:G6} Ry");
        }

        Basis = Stretch is null ? new(Hamiltonian, BasisOptions) : new(Stretch, BasisOptions);
    }

    public string Name { get; }

    /// <summary>The dimer rows of a built-in ribbon.</summary>
    public int? RibbonWidth { get; }

    /// <summary>The perfect wire or sheet; in a stretch, its source.</summary>
    public PlaneWaveHamiltonian Hamiltonian { get; }

    public Crystal Crystal => Hamiltonian.Crystal;

    /// <summary>The whole device, if it has defects or junctions.</summary>
    public StretchHamiltonian? Stretch { get; }

    /// <summary>How far the place from which the defects count lies from the stretch's centre.</summary>
    public Length GateOffset { get; }

    public BlochBasisOptions BasisOptions { get; }

    public SharedBasis Basis { get; }

    /// <summary>What determines a material. Cases that agree in it share one.</summary>
    public static string IdentityOf(Study study)
    {
        var numerics = study.Numerics ?? new();
        NumericsSection ofBasis = new()
        {
            BasisBands = numerics.BasisBands,
            BasisWaveVectors = numerics.BasisWaveVectors,
            Reduce = numerics.Reduce,
        };
        return new Study { Material = study.Material, Defects = study.Defects, Numerics = ofBasis }.ToJson();
    }

    /// <summary>The options of a basis that is computed without a simulation.</summary>
    public BlochBasisOptions BasisOptionsFor(StudyOptions options) => options.SavedWork is null
        ? BasisOptions
        : BasisOptions with { Storage = new WaveFolder(Path.Combine(options.SavedWork, "waves")) };

    public override string ToString()
    {
        if (Stretch?.Stretch is not { } stretch)
        {
            return $"{Name}: {Describe(Crystal)}, {model}";
        }

        string supercells = Calculation.Count(Stretch.Supercells, "supercell", "supercells");
        return $"{Name}: a source of {Describe(stretch.Source)}, a drain of {Describe(stretch.Drain)}, " +
            $"{supercells} between, {model}";
    }

    private static string Describe(Crystal wire)
    {
        string width = wire.IsSheet
            ? InvariantText.Of($" and a width of {wire.CrossSection.Width.Angstroms:G5} A")
            : "";
        return InvariantText.Of($"{wire.Atoms.Count} atoms in a period of {wire.Period.Angstroms:G5} A{width}");
    }

    private static void RefuseDefects(Study study, string cause)
    {
        if (study.Defects is not null)
        {
            throw new StudyException("defects", cause);
        }
    }

    private static BlochBasisOptions OptionsOf(MaterialSection material, NumericsSection numerics)
    {
        BlochBasisOptions usual = new();
        return new()
        {
            Scissor = Energy.FromElectronVolts(material.ScissorEv ?? 0),
            Bands = numerics.BasisBands,
            WaveVectors = numerics.BasisWaveVectors ?? usual.WaveVectors,
            Reduce = numerics.Reduce ?? usual.Reduce,
        };
    }

    private static (PlaneWaveHamiltonian, StretchHamiltonian?) Import(
        MaterialSection section, MaterialSource source, RunControl control)
    {
        var lead = source.ReadRun("material.espresso", section.Espresso!);
        if (section.Scatterer is null)
        {
            var perfect = source.Direction is { } way
                ? PlaneWaveHamiltonian.ImportSheet(lead, way, control)
                : PlaneWaveHamiltonian.Import(lead, control);
            return (perfect, null);
        }

        var scatterer = source.ReadRun("material.scatterer", section.Scatterer);
        var drain = section.DrainLead is null ? null : source.ReadRun("material.drain_lead", section.DrainLead);
        var alignment = section.Align == RunAlignment.Fermi ? Alignment.FermiLevel : Alignment.Potential;
        var stretch = source.Direction is { } direction
            ? StretchHamiltonian.ImportSheet(lead, direction, scatterer, drain, alignment, control)
            : StretchHamiltonian.Import(lead, scatterer, drain, alignment, control);
        return (stretch.Source, stretch);
    }

    private string DescribeImport()
    {
        var report = Hamiltonian.Imported!;
        string text = InvariantText.Of(
            $"imported at {Hamiltonian.Cutoff.Rydbergs:G6} Ry, within {1000 * report.LevelError?.ElectronVolts:F2} " +
            $"meV of the run's levels; its vacuum level is at {report.VacuumLevel.ElectronVolts:F5} eV");
        if (report.HeldOutError is { } heldOut)
        {
            text += InvariantText.Of(
                $"; the fit of its atoms' strengths gives the levels that it was not shown to " +
                $"{1000 * heldOut.ElectronVolts:F2} meV");
        }

        if (Stretch?.Mismatch is { } step)
        {
            text += InvariantText.Of(
                $"; the runs' potentials differ by up to {1000 * step.ElectronVolts:F0} meV where they meet");
        }

        return report.IsConvergenceKnown ? text : $"{text}; whether the run is converged is unknown";
    }
}
