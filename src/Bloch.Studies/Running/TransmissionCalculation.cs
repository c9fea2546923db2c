namespace Bloch.Studies;

/// <summary>
/// The transmission through a barrier or through defects, and the linear response that follows from it.
/// </summary>
internal sealed class TransmissionCalculation : Calculation
{
    // The flat cells on either side of the barrier.
    private const int FlatCells = 2;

    private const int DefaultBarrierCells = 16;

    // eV. The window of the basis reaches this far beyond the energies.
    private const double WindowMargin = 0.1;

    // A linear response needs the energies for so many kT beyond its Fermi level, or beyond where conduction sets in.
    private const double ResponseTail = 26;

    private readonly double[] energies;
    private readonly double[] fermiLevels;
    private readonly double height;
    private readonly int barrierCells;
    private readonly Phonons? phonons;
    private readonly Temperature temperature;

    public TransmissionCalculation(StudyCase studyCase, Material material)
        : base(studyCase, material)
    {
        var section = studyCase.Study.Transmission!;
        energies = [.. section.EnergiesEv ?? StudyReader.Steps(0.01, 0.6, 0.01)];
        fermiLevels = [.. section.FermiLevelsEv ?? []];
        height = section.BarrierEv ?? 0;
        barrierCells = section.BarrierCells ?? DefaultBarrierCells;
        phonons = Stages.PhononsOf(studyCase.Study);
        temperature = Stages.TemperatureOf(studyCase.Study);
        if (phonons?.Optical.Count > 0)
        {
            throw new StudyException("physics.optical",
                "a carrier that changes its energy has no transmission. " +
                "Compute [transmission] in a study without them.");
        }

        if (phonons is not null && fermiLevels.Length > 0)
        {
            throw new StudyException("transmission.fermi_levels_eV",
                "the linear response is that of coherent waves. Leave out the phonons, or these levels.");
        }
    }

    public override string Description
    {
        get
        {
            string barrier = height == 0 ? "" : InvariantText.Of($" through a barrier of {height} eV");
            string response =
                $", and the linear response at {Count(fermiLevels.Length, "Fermi level", "Fermi levels")}";
            return $"the transmission at {Count(energies.Length, "energy", "energies")}{barrier}" +
                (fermiLevels.Length > 0 ? response : "");
        }
    }

    private Length HalfLength => (FlatCells + (barrierCells / 2.0)) * Material.Crystal.Period;

    internal override CalculationResult Run(StudyOptions options, RunControl control, Action begun)
    {
        begun();
        var basisOptions = Material.BasisOptionsFor(options);
        if (Case.Study.Numerics?.Accuracy is { } accuracy)
        {
            basisOptions = basisOptions with { Sheet = new() { Tolerance = accuracy } };
        }

        var stretch = Material.Stretch is null || height == 0 ? Material.Stretch : WithRoomForBarrier(Material.Stretch);
        var device = stretch is null ? InPerfectWire(basisOptions, control) : InStretch(stretch, basisOptions, control);
        var transport = Stages.TransportOf(Case.Study);
        var system = new OpenSystem(device, transport);
        Energy[] at = Array.ConvertAll(energies, Energy.FromElectronVolts);
        var points = system.Transmission(at, control);
        var through = phonons is null
            ? points
            : SteadyState.TransmissionPoints(device, phonons, temperature, at, transport, control);
        TransmissionRow Row(TransmissionPoint ballistic, TransmissionPoint point)
        {
            // What phonons do not let through, they send back.
            double reflection = phonons is null
                ? point.Reflection
                : Math.Max(ballistic.MeanModes - point.Transmission, 0);
            return new(point.Energy, point.Transmission, reflection, ballistic.MeanModes)
            {
                BySpin = device.HasSpinChannels
                    ? (point.TransmissionOf(Spin.Up), point.TransmissionOf(Spin.Down))
                    : null,
            };
        }

        var levels = fermiLevels.Select(Energy.FromElectronVolts);

        // The highest energy has every warning that the others have.
        return new TransmissionResult(this, points.MaxBy(point => point.Energy)!.Warnings)
        {
            Edges = device.Basis.Edges,
            Rows = [.. points.Zip(through, Row)],
            Stretch = stretch?.Stretch,
            BoundLevels = stretch is null ? null : BoundLevels(system, control),
            Responses = [.. levels.Select(level => system.LinearResponse(level, temperature, control))],
            Title = height == 0 ? Material.Name : InvariantText.Of($"{Material.Name}, barrier {height} eV"),
        };
    }

    private DeviceHamiltonian InPerfectWire(BlochBasisOptions options, RunControl control)
    {
        IBlochBasis basis = Material.Crystal.IsSheet
            ? SheetBasis.Compute(Material.Hamiltonian, options, control)
            : BlochBasis.Compute(Material.Hamiltonian, options, control);
        var period = basis.Cover(Window(basis.Edges), control);
        return DeviceHamiltonian.InAxialPotential(period, barrierCells + (2 * FlatCells), Barrier(HalfLength), control);
    }

    private DeviceHamiltonian InStretch(StretchHamiltonian atoms, BlochBasisOptions options, RunControl control)
    {
        var basis = StretchBasis.Compute(atoms, options, control);
        var barrier = Barrier(atoms.Stretch.Centre + Material.GateOffset);
        return basis.Cover(Window(basis.SourceEdges), control).InAxialPotential(barrier, control);
    }

    private StretchHamiltonian WithRoomForBarrier(StretchHamiltonian atoms)
    {
        static int Cells(Length lacking, Crystal lead) => (int)Math.Max(0, Math.Ceiling(lacking / lead.Period));
        var stretch = atoms.Stretch;
        var middle = stretch.Centre + Material.GateOffset;
        return atoms.Extended(
            Cells(HalfLength - middle, stretch.Source), Cells(HalfLength - stretch.Length + middle, stretch.Drain));
    }

    private Func<Length, Energy> Barrier(Length middle) => z =>
    {
        double share = Math.Clamp(0.5 + ((z - middle) / Material.Crystal.Period / barrierCells), 0, 1);
        return Energy.FromElectronVolts(height * Math.Pow(double.SinPi(share), 2));
    };

    /// <summary>
    /// It counts from mid-gap, and holds every energy as seen from both the foot and the top of the barrier.
    /// </summary>
    private EnergyWindow Window(BandEdges edges)
    {
        double gap = edges.Gap.ElectronVolts;
        List<double> needed = [.. energies];
        if (fermiLevels.Length > 0)
        {
            // Electrons conduct from the top of the barrier on, and holes from the bottom of a well.
            double tail = ResponseTail * Constants.Boltzmann * temperature.Kelvins;
            needed.Add(Math.Max(fermiLevels.Max(), Math.Max(height, 0)) + tail);
            needed.Add(Math.Min(fermiLevels.Min(), Math.Min(height, 0) - gap) - tail);
        }

        return new(
            Energy.FromElectronVolts((gap / 2) + needed.Min() - Math.Max(height, 0) - WindowMargin),
            Energy.FromElectronVolts((gap / 2) + needed.Max() - Math.Min(height, 0) + WindowMargin));
    }

    private IReadOnlyList<BoundLevel> BoundLevels(OpenSystem system, RunControl control)
    {
        // Without a barrier the basis also holds the source's whole gap.
        double gap = system.Hamiltonian.Basis.Edges.Gap.ElectronVolts;
        double[] ends = height == 0 ? [.. energies, -0.999 * gap, 0] : energies;
        var lowest = Energy.FromElectronVolts(ends.Min());
        var highest = Energy.FromElectronVolts(ends.Max());
        return lowest < highest ? system.BoundLevels(lowest, highest, control) : [];
    }
}

/// <summary>The fluxes at one energy, per spin, for a wire or for one cell of a sheet.</summary>
internal sealed record TransmissionRow(Energy Energy, double Transmission, double Reflection, double Modes)
{
    /// <summary>In a magnet, the transmission of each spin.</summary>
    public (double Up, double Down)? BySpin { get; init; }
}

internal sealed class TransmissionResult(Calculation calculation, IReadOnlyList<ResultWarning> warnings)
    : CalculationResult(calculation)
{
    public required TransmissionRow[] Rows { get; init; }

    public required string Title { get; init; }

    /// <summary>The atoms, if they have defects or junctions.</summary>
    public required WireStretch? Stretch { get; init; }

    /// <summary>The levels that those bind; null for a perfect wire.</summary>
    public required IReadOnlyList<BoundLevel>? BoundLevels { get; init; }

    public required LinearResponse[] Responses { get; init; }

    /// <summary>The width in nm by which a sheet's fluxes are divided; 1 for a wire.</summary>
    public double Width => Calculation.Material.Crystal.SheetWidth?.Nanometres ?? 1;

    public override Energy? Gap => Edges?.Gap;

    public override IReadOnlyList<(string Where, ResultWarning Warning)> Warnings =>
        [.. warnings.Select(warning => ("", warning))];
}
