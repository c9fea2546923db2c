using System.CommandLine;
using System.Text.Json.Nodes;
using Bloch.Studies;

namespace Bloch.Cli;

/// <summary>The commands that build a study of one calculation from their options, and run it.</summary>
internal static class SingleCommands
{
    // eV. The height of the barrier in a wire without defects, unless another is given.
    private const double UsualBarrier = 0.8;

    private const string Lists = " A LIST is a,b,c or from:to:step.";

    private static readonly StudyOptions Single = new() { IsSingleCalculation = true };

    private delegate void Work(Session session, KeyOptions options, string folder);

    public static Command Bands() => Make(
        "bands",
        "The bands of a wire or a sheet, in plane waves and in the Bloch basis. Writes bands.csv and bands.png.",
        [.. KeyOptions.OfMaterial(), new("--k", "LIST", "bands.k"), new("--kx", "LIST", "bands.kx")],
        (session, options, folder) =>
        {
            var result = RunAndWrite(session, options.Read(new() { ["bands"] = new JsonObject() }), folder);
            foreach (var line in result.Results.OfType<BandsResult>().Single().Lines.DistinctBy(own => own.Across))
            {
                string across = line.Across is null ? "" : $"kx = {line.Across}: ";
                session.Display.Print(
                    $"{across}{line.FilledBands} filled bands, a gap of {line.Edges.Gap.ElectronVolts:F3} eV");
            }
        });

    public static Command Transmission() => Make(
        "transmission",
        "The transmission through a barrier, defects or a junction. Writes transmission.csv and transmission.png.",
        [
            .. KeyOptions.OfMaterial(),
            .. KeyOptions.OfDefects(),
            new("--cells", "N", "transmission.barrier_cells"),
            new("--barrier", "EV", "transmission.barrier_eV",
                "The height of a sin^2 barrier; negative for a well. The default is 0.8, or 0 with defects."),
            new("--energies", "LIST", "transmission.energies_eV"),
            .. KeyOptions.OfLattice(),
        ],
        (session, options, folder) =>
        {
            JsonObject study = [];
            bool hasDefects = options.Has("--device") || options.Has("--scatterer");
            KeyOptions.Set(study, "transmission.barrier_eV", hasDefects ? 0 : UsualBarrier);
            var result = RunAndWrite(session, options.Read(study), folder);
            session.Display.Print($"A gap of {result.Results[0].Gap?.ElectronVolts:F3} eV");
        });

    public static Command Transistor()
    {
        Option<bool> errorBars = new("--error-bars")
        {
            Description = "Estimate how far each current is from converged, as a last column error_A.",
        };
        var command = Make(
            "transistor",
            "A transfer curve, by default the reference transistor's. Writes iv.csv, a row as each point converges, " +
            "and pictures. Run again, it resumes. The current of a sheet is that of a micrometre.",
            [
                .. KeyOptions.OfMaterial(),
                .. KeyOptions.OfDefects(),
                new("--cells", "N", "device.cells", "The cells between the contacts. The default is 40."),
                new("--channel", "N", "device.channel_cells", "The cells under the gate. The default is 12."),
                new("--doping", "PER_NM", "device.doping_per_nm",
                    "Donors per nm of the leads (per square nm of a sheet), and as many acceptors in the channel. " +
                    "A negative value gives a p-type device. The default is 0.2.") { Apply = SetDoping },
                new("--work-function", "EV", "device.work_function_eV"),
                new("--drain", "V", "curves.drain_V", "The drain voltage. The default is 0.2.")
                {
                    Apply = (study, text) => KeyOptions.Set(study, "curves.drain_V", KeyOption.Number(text)),
                },
                new("--gates", "LIST", "curves.gate_V"),
                .. KeyOptions.OfLattice(),
                new("--optical", "EV_PER_CM,EV", "physics.optical",
                    "An optical mode: its deformation potential and its energy. It may be repeated."),
                new("--grid", "ANGSTROM", "numerics.grid_angstrom"),
                new("--accuracy", "SHARE", "numerics.accuracy"),
            ],
            (session, options, folder) =>
            {
                JsonObject study = new() { ["curves"] = new JsonObject() };
                KeyOptions.Set(study, "numerics.error_bars", session.Parsed.GetValue(errorBars));
                Sweep(session, options.Read(study), folder);
            });
        command.Add(errorBars);
        command.Add(Session.UseMpi);
        return command;
    }

    private static Command Make(string name, string purpose, KeyOption[] keys, Work work)
    {
        var folder = OutputFolder.Option($"out/{name}");
        Command command = new(name, purpose + Lists);
        foreach (var option in keys.Select(key => key.Option).Concat([folder, Session.Threads]))
        {
            command.Add(option);
        }

        return Session.With(command, session =>
        {
            KeyOptions options = new(session.Parsed, keys);
            session.Origin = options;
            work(session, options, session.Parsed.GetValue(folder) ?? $"out/{name}");
            return ExitCode.Finished;
        });
    }

    private static void SetDoping(JsonObject study, string text)
    {
        KeyOptions.Set(study, "device.type", text.StartsWith('-') ? "p" : "n");
        KeyOptions.Set(study, "device.doping_per_nm", KeyOption.Number(text.StartsWith('-') ? text[1..] : text));
    }

    private static StudyResult RunAndWrite(Session session, Study study, string folder)
    {
        var display = session.Display;
        var plan = session.Plan(study);
        using var output = new OutputFolder(folder, session.Parsed.CommandResult.Command.Name);
        display.Print(plan.Calculations[0].MaterialDescription);
        var control = session.Control with { Progress = report => display.Show(report, label: "") };
        var result = display.During(() => plan.Run(Single, control));
        foreach (string note in result.Results.SelectMany(Notes.Of))
        {
            display.Warn(note);
        }

        foreach (var table in result.Tables.Where(table => table.Name != "material"))
        {
            display.Print($"Wrote {table.Write(folder)}");
        }

        foreach (var picture in result.Pictures)
        {
            picture.Write(folder);
        }

        return result;
    }

    private static void Sweep(Session session, Study study, string folder)
    {
        var display = session.Display;
        var plan = session.Plan(study);

        // Every rank solves its share, but only the first touches the folder.
        using var output = session.Writes ? new OutputFolder(folder, owner: "transistor") : null;
        var table = output is null ? null : new IvTable(output, display, (TransistorCalculation)plan.Calculations[0]);
        StageTimes times = new();
        void Follow(StudyProgress progress)
        {
            if (progress.Report is null)
            {
                times.End();
                if (progress.Finished == 0)
                {
                    table?.Begin();
                }
            }
            else if (progress.Report.Converged is { } point)
            {
                times.End();
                table?.Add(point);
            }
            else
            {
                times.Begin(progress.Report.Stage);
                display.Show(progress.Report, label: "");
            }
        }

        var options = Single with
        {
            SavedWork = Path.Combine(folder, OutputFolder.SavedWork),
            Mpi = session.Mpi,
            Progress = Follow,
        };
        var result = display.During(() => plan.Run(options, session.Control));
        if (result.Transistors is [{ Failure: { } failure }])
        {
            throw failure;
        }

        table?.Finish(result.Transistors[0].Curves);
        times.Print(display);
    }
}
