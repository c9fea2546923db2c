using Bloch.IO;
using Bloch.Mpi;
using Bloch.Plotting;

namespace Bloch.Studies;

/// <summary>The figures of merit and the curves of one transistor.</summary>
internal sealed class TransistorCalculation : Calculation
{
    // Leads that chose their own length, and still do not screen the gate, grow by this factor.
    private const double LeadGrowth = 1.5;

    // They do so at most this often.
    private const int MostLeadGrowths = 2;

    // With the mesh around the wire and the points that are kept, a device takes so many times the memory of its loop.
    private const double LoopsOfMemory = 3;

    private const double AmperesPerMicroampere = 1e-6;

    private readonly MeritOptions? merit;

    public TransistorCalculation(StudyCase studyCase, Material material)
        : base(studyCase, material)
    {
        var study = studyCase.Study;
        Device = Layouts.Of(study.Device ?? new(), material);
        merit = study.Figures is { } figures ? MeritOf(figures) : null;
        if (study.Curves is { } curves)
        {
            Gates = [.. (curves.GateV ?? StudyReader.Steps(-0.7, 0.3, 0.05)).Distinct().Select(Voltage.FromVolts)];
            Drains = [.. (curves.DrainV ?? [0.2]).Distinct().Select(Voltage.FromVolts)];
        }

        // Whatever the stages refuse is refused before any case runs.
        Stages.Of(study, material, Device).Build();
    }

    public Device Device { get; }

    public Voltage[] Gates { get; } = [];

    public Voltage[] Drains { get; } = [];

    /// <summary>The micrometres that the figures of merit stand for; null if they are those of a whole wire.</summary>
    public double? Micrometres => Device.Crystal.IsSheet ? 1 : Case.Study.Figures?.WidthNm / 1000;

    public override string Description
    {
        get
        {
            List<string> work = [];
            if (merit is not null)
            {
                work.Add("the figures of merit");
            }

            if (Gates.Length > 0)
            {
                work.Add(Count(Gates.Length * Drains.Length, "point of curves", "points of curves"));
            }

            return $"{string.Join(" and ", work)} of {Describe(Device)}";
        }
    }

    internal override double Bytes => LoopsOfMemory * DeviceMemory.Estimate(
        Device.Crystal, Device.Cells, Case.Study.Numerics?.GridAngstrom ?? FoldedGrid.DefaultSpacing);

    /// <summary>The mean length of a device's two leads; null for the layout in whole cells.</summary>
    public static Length? LeadLengthOf(Device device) =>
        device.Layout is { } layout ? (device.Length - layout.ChannelLength) / 2 : null;

    public static string Describe(Device device)
    {
        int atoms = device.Stretch?.Atoms.Count ?? device.Cells * device.Crystal.Atoms.Count;
        string size = InvariantText.Of($"{device.Cells} cells: {atoms} atoms, {device.Length.Nanometres:F2} nm");
        if (device.Layout is not { } layout)
        {
            return size;
        }

        return InvariantText.Of(
            $"{size}, with leads of {LeadLengthOf(device)?.Nanometres:F2} nm, {layout.OxideThickness.Nanometres:F2} " +
            $"nm of oxide, and a body of permittivity {layout.BodyPermittivity}");
    }

    internal override CalculationResult Run(StudyOptions options, RunControl control, Action begun)
    {
        var result = Solve(Device, options, control, begun);
        bool choosesLeads = Device.Layout is { LeadLength: null, Metal: null };
        for (int growth = 0; choosesLeads && growth < MostLeadGrowths && result.HasShortLeads; growth++)
        {
            var longer = Device.Layout! with { LeadLength = LeadGrowth * LeadLengthOf(result.Device) };
            result = Solve(Layouts.On(Material, longer), options, control, begun);
        }

        // The spectra need the states, which this process rebuilds by itself.
        if (Case.Study.Figures?.Spectra == true && result.Figures is { } figures && !(options.Mpi?.Rank > 0))
        {
            result.Spectra = [("off", Figure.Spectrum(figures.Off.WithoutState(), control: control)),
                ("on", Figure.Spectrum(figures.On.WithoutState(), control: control))];
        }

        return result;
    }

    private TransistorResult Solve(Device device, StudyOptions options, RunControl control, Action begun)
    {
        var simulation = Build(device, options);
        begun();
        FiguresOfMerit? figures = null;
        InvalidOperationException? failure = null;
        List<BiasPoint> curves = [];
        try
        {
            curves.AddRange(simulation.SweepMap(Gates, Drains, control).Select(point => point.WithoutState()));
            figures = merit is null ? null : simulation.Characterise(merit, control);
        }
        catch (InvalidOperationException error) when (error is UnreachableCurrentException or ConvergenceException)
        {
            // One device that fails must not cost a scan all the others.
            failure = error;
        }

        return new(this, device, figures, curves, failure);
    }

    private Simulation Build(Device device, StudyOptions options)
    {
        var stages = Stages.Of(Case.Study, Material, device);
        if (options.SavedWork is { } directory)
        {
            stages = options.IsSingleCalculation ? stages.SaveTo(directory) : stages.SaveUnder(directory);
        }

        return (options.Mpi is { } session ? stages.UseMpi(session) : stages).Build();
    }

    private MeritOptions MeritOf(FiguresSection figures)
    {
        if (Device.Crystal.IsSheet && figures.WidthNm is not null)
        {
            throw new StudyException("figures.width_nm", "a sheet's figures are per micrometre already. Leave it out.");
        }

        double? microamperes = Micrometres is null ? figures.OffCurrentUa : figures.OffCurrentUaPerUm * Micrometres;
        if (Micrometres is null && figures.OffCurrentUaPerUm is not null)
        {
            throw new StudyException("figures.off_current_uA_per_um",
                "a wire has no width of its own. Give off_current_uA instead, or add width_nm.");
        }

        if (Micrometres is not null && figures.OffCurrentUa is not null)
        {
            throw new StudyException("figures.off_current_uA",
                "these figures are per micrometre of width. Give off_current_uA_per_um instead.");
        }

        if (figures.SupplyV is null || microamperes is null)
        {
            string current = Micrometres is null ? "off_current_uA" : "off_current_uA_per_um";
            throw new StudyException("figures", $"it needs both supply_V and {current}. Add what is missing.");
        }

        MeritOptions usual = new()
        {
            Supply = Voltage.FromVolts(figures.SupplyV.Value),
            OffCurrent = Current.FromAmperes(AmperesPerMicroampere * microamperes.Value),
        };
        var options = usual with
        {
            LowDrain = Units.Maybe(figures.LowDrainV, Voltage.FromVolts) ?? usual.LowDrain,
            Steps = figures.Steps ?? usual.Steps,
        };
        if (options.LowDrain >= options.Supply)
        {
            throw new StudyException("figures.supply_V",
                $"it is not above the low drain voltage of {options.LowDrain}. Give a lower low_drain_V.");
        }

        return options;
    }
}
