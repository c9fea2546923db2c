using Cell = (string Column, object? Value);

namespace Bloch.Studies;

/// <summary>Makes the tables of a study from its results.</summary>
internal static class StudyTables
{
    public static StudyTable[] Of(IReadOnlyList<CalculationResult> results)
    {
        TransistorResult[] transistors = [.. results.OfType<TransistorResult>()];
        TransmissionResult[] transmissions = [.. results.OfType<TransmissionResult>()];
        var withFigures = transistors.Where(result => result.Case.Study.Figures is not null);
        StudyTable[] tables =
        [
            new("figures", withFigures.Select(result => FiguresRow(result, transistors))),
            new("curves", transistors.SelectMany(result => result.Points, PointRow)),
            new("bands", results.OfType<BandsResult>().SelectMany(BandRows)),
            new("transmission", transmissions.SelectMany(result => result.Rows, TransmissionRow)),
            new("thermoelectrics", transmissions.SelectMany(result => result.Responses, ResponseRow)),
            new("material", results.Where(result => result.Gap is not null).Select(MaterialRow).DistinctBy(Scanned)),
        ];
        return [.. tables.Where(table => table.Rows.Count > 0), .. Levels(transmissions)];
    }

    /// <summary>The kinds of some warnings, each once.</summary>
    public static string Kinds(IEnumerable<ResultWarning> warnings) =>
        string.Join(' ', warnings.Select(warning => warning.Kind).Distinct());

    private static IEnumerable<Cell> ScanOf(CalculationResult result) =>
        result.Case.Scanned.Select(value => (value.Key.Name, (object?)value.Cell));

    private static string Scanned(Cell[] materialRow) =>
        string.Join('\n', materialRow.TakeWhile(c => c.Column != "gap_eV"));

    private static Cell[] FiguresRow(TransistorResult result, TransistorResult[] all)
    {
        var study = result.Case.Study;
        var (gateStart, gateEnd) = result.Device.GatedSpan;
        List<Cell> row =
        [
            .. ScanOf(result),
            ("type", (study.Device?.Type ?? FetType.N).ToString().ToLowerInvariant()),
            ("gate_length_nm", Math.Round(Length.FromAngstroms(gateEnd - gateStart).Nanometres, 6)),
            ("underlap_nm", study.Device?.UnderlapNm ?? 0),
            ("supply_V", study.Figures!.SupplyV),
            result.Micrometres is null
                ? ("off_current_uA", study.Figures.OffCurrentUa)
                : ("off_current_uA_per_um", study.Figures.OffCurrentUaPerUm),
        ];
        foreach (var column in MeritColumn.All)
        {
            row.Add(($"{column.Name}_{column.UnitIn(result)}", column.ValueOf(result, all)));
            if (study.Numerics?.ErrorBars == true)
            {
                row.Add(($"{column.Name}_error_{column.UnitIn(result)}", column.ErrorOf(result)));
            }
        }

        row.Add(("device_length_nm", Math.Round(result.Device.Length.Nanometres, 6)));
        row.Add(("warnings", Kinds(result.Warnings.Select(each => each.Warning))));
        row.Add(("failure", result.Failure is null ? null : Wording.ForStudy(result.Failure)));
        return [.. row];
    }

    private static Cell[] PointRow(TransistorResult result, BiasPoint point)
    {
        string per = result.Device.Crystal.IsSheet ? "_per_um" : "";
        double cells = result.Device.ReportedCells;
        double femtocoulombs = 1e15 * Constants.ElementaryCharge * cells;
        Cell[] error = point.Error is null ? [] : [($"error_uA{per}", 1e6 * cells * point.Error.Total)];
        double Microamperes(Current current) => 1e6 * cells * current.Amperes;
        Cell[] bySpin = point.SpinUpCurrent is { } up
            ? [($"current_up_uA{per}", Microamperes(up)), ($"current_down_uA{per}", Microamperes(point.Current - up))]
            : [];
        return
        [
            .. ScanOf(result),
            ("gate_V", point.Bias.Gate.Volts),
            ("drain_V", point.Bias.Drain.Volts),
            ($"current_uA{per}", 1e6 * point.ReportedCurrent.Amperes),
            .. error,
            .. bySpin,
            ($"gate_charge_fC{per}", femtocoulombs * point.GateCharges?.Sum()),
            ($"channel_charge_fC{per}", femtocoulombs * point.ChannelCharge),
            ("steps", point.Steps),
            ("warnings", Kinds(point.Warnings)),
        ];
    }

    private static IEnumerable<Cell[]> BandRows(BandsResult result)
    {
        foreach (var line in result.Lines)
        {
            Cell[] across = line.Across is null ? [] : [("kx", line.Across)];

            // The spins are numbered as by Quantum ESPRESSO.
            int number = line.Spin == Spin.Up ? 1 : 2;
            Cell[] spin = line.Spin == Spin.Both ? [] : [("spin", number)];
            foreach (var (exact, bloch) in line.PlaneWave.Zip(line.Bloch))
            {
                foreach (var (band, energy) in exact.Energies.Index())
                {
                    yield return
                    [
                        .. ScanOf(result),
                        ("k", exact.K),
                        ("band", band + 1),
                        ("plane_wave_eV", energy.ElectronVolts),
                        ("bloch_eV", bloch.Energies[band].ElectronVolts),
                        .. across,
                        .. spin,
                    ];
                }
            }
        }
    }

    private static Cell[] TransmissionRow(TransmissionResult result, TransmissionRow row) =>
    [
        .. ScanOf(result),
        ("energy_eV", row.Energy.ElectronVolts),
        ("transmission", row.Transmission / result.Width),
        ("reflection", row.Reflection / result.Width),
        ("modes", row.Modes / result.Width),
        .. row.BySpin is var (up, down)
            ? (Cell[])[("transmission_up", up / result.Width), ("transmission_down", down / result.Width)]
            : [],
    ];

    private static Cell[] ResponseRow(TransmissionResult result, LinearResponse response)
    {
        static object? Known(double value) => double.IsNaN(value) ? null : value;
        string per = result.Calculation.Material.Crystal.IsSheet ? "_per_um" : "";
        return
        [
            .. ScanOf(result),
            ("fermi_level_eV", response.FermiLevel.ElectronVolts),
            ($"conductance_uS{per}", 1e6 * response.Conductance),
            ("seebeck_uV_per_K", Known(1e6 * response.SeebeckCoefficient)),
            ($"thermal_conductance_nW_per_K{per}", Known(1e9 * response.ThermalConductance)),
            ($"power_factor_pW_per_K2{per}", Known(1e12 * response.PowerFactor)),
        ];
    }

    private static Cell[] MaterialRow(CalculationResult result) =>
    [
        .. result.Case.Scanned.Where(value => value.Key.Section == "material")
            .Select(value => (value.Key.Name, (object?)value.Cell)),
        ("gap_eV", result.Gap?.ElectronVolts),
        ("valence_edge_eV", result.Edges?.Valence.ElectronVolts),
        ("conduction_edge_eV", result.Edges?.Conduction.ElectronVolts),
        ("filled_bands", (result as BandsResult)?.Lines[0].FilledBands),
    ];

    /// <summary>A device with defects has this table even if they bind no level.</summary>
    private static StudyTable[] Levels(TransmissionResult[] results)
    {
        TransmissionResult[] withDefects = [.. results.Where(result => result.BoundLevels is not null)];
        if (withDefects.Length == 0)
        {
            return [];
        }

        static Cell[] Row(TransmissionResult result, BoundLevel level) =>
            [.. ScanOf(result), ("energy_eV", level.Energy.ElectronVolts), ("states", level.States)];
        string[] columns = [.. ScanOf(withDefects[0]).Select(cell => cell.Column), "energy_eV", "states"];
        return [new("levels", withDefects.SelectMany(result => result.BoundLevels!, Row), columns)];
    }
}
