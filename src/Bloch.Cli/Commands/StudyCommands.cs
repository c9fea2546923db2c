using System.CommandLine;
using Bloch.Studies;

namespace Bloch.Cli;

/// <summary>The commands that write, check and run study files.</summary>
internal static class StudyCommands
{
    // The figures of merit that the console shows. The others are in the table and the report.
    private const int PrintedFigures = 5;

    public static Command Run()
    {
        var file = FileArgument();
        var folder = OutputFolder.Option("out/<the study's name>");
        Command command = new("run", "Run a study, and write its tables, pictures and report. Run again, it resumes.")
        {
            file, folder, Session.Threads, Session.UseMpi, Session.Json,
        };
        return Session.With(command, session =>
        {
            string path = session.Parsed.GetValue(file)!;
            string name = path == StudyFile.Input ? "study" : Path.GetFileNameWithoutExtension(path);
            string usual = Path.Combine("out", name);
            return Run(session, Plan(session, path), session.Parsed.GetValue(folder) ?? usual);
        });
    }

    public static Command Check()
    {
        var file = FileArgument();
        Command command = new("check", "Say what a study would compute, and in about how much memory, without solving.")
        {
            file, Session.Threads,
        };
        return Session.With(command, session =>
        {
            var plan = Plan(session, session.Parsed.GetValue(file)!);
            foreach (var alike in plan.Calculations.GroupBy(calculation => calculation.MaterialDescription))
            {
                session.Display.Print(alike.Key);
                foreach (var calculation in alike)
                {
                    string label = calculation.Case.Scanned.Count > 0 ? $"{calculation.Case}: " : "";
                    session.Display.Print($"  {label}{calculation.Description}");
                }
            }

            int threads = session.Control.Threads;
            session.Display.Print(
                $"That is {Calculation.Count(plan.Calculations.Count, "calculation", "calculations")}, in about " +
                $"{plan.EstimatedBytes(threads) / 1e9:0.0} GB of memory " +
                $"on {Calculation.Count(threads, "thread", "threads")}.");
            return ExitCode.Finished;
        });
    }

    public static Command New()
    {
        Argument<string> file = new("FILE")
        {
            Description = "The file to write.",
            DefaultValueFactory = _ => "study.toml",
        };
        Command command = new("new", "Write a commented study, and beside it a schema for editors.") { file };
        return Session.With(command, session =>
        {
            string path = session.Parsed.GetValue(file)!;
            if (Path.Exists(path))
            {
                throw new ArgumentException($"'{path}' is there already. Nothing was overwritten. Give another name.");
            }

            string schema = Path.Combine(Path.GetDirectoryName(path) ?? "", StudySchema.FileName);
            OutputFolder.Replace(path, StudyTemplate.Text());
            OutputFolder.Replace(schema, StudySchema.Text());
            session.Display.Print($"Wrote {path} and {schema}");
            return ExitCode.Finished;
        });
    }

    public static Command Schema() => Session.With(new("schema", "Print the JSON schema of a study file."), session =>
    {
        session.Display.Print(StudySchema.Text().TrimEnd());
        return ExitCode.Finished;
    });

    private static Argument<string> FileArgument() => new("STUDY")
    {
        Description = "A study in a .toml or a .json file, or - for JSON on the standard input.",
    };

    private static StudyPlan Plan(Session session, string path)
    {
        var file = new StudyFile(path);
        session.Origin = file;
        return session.Plan(file.Read());
    }

    private static int Run(Session session, StudyPlan plan, string folder)
    {
        var display = session.Display;
        using var output = session.Writes ? new OutputFolder(folder, owner: "run") : null;
        foreach (string material in plan.Calculations.Select(each => each.MaterialDescription).Distinct())
        {
            display.Print(material);
        }

        int finished = 0;
        void Follow(StudyProgress progress)
        {
            display.Count(progress.Finished, progress.Total);
            if (progress.Report is { } report)
            {
                display.Show(report, $"{progress.Case}");
            }
            else if (progress.Finished > finished)
            {
                display.Note($"Done {progress.Finished} of {progress.Total}: {progress.Case}".TrimEnd(' ', ':'));
            }

            finished = progress.Finished;
        }

        StudyOptions options = new()
        {
            SavedWork = Path.Combine(folder, OutputFolder.SavedWork),
            Mpi = session.Mpi,
            Progress = Follow,
        };
        var result = display.During(() => plan.Run(options, session.Control));
        if (output is null)
        {
            return ExitCode.Finished;
        }

        result.Write(folder);
        foreach (string note in result.Results.SelectMany(Notes.Of))
        {
            display.Warn(note);
        }

        PrintFigures(display, [.. result.Transistors.Where(each => each.Case.Study.Figures is not null)]);
        display.Wrote(result.Tables.Select(table => table.Name), folder);
        display.Print($"Wall time {display.Seconds:F1} s, peak memory {StageTimes.PeakMegabytes:F0} MB");

        // A device that cannot be turned off is a finding. One that does not converge is a failure.
        int failed = result.Transistors.Count(each => each.Failure is ConvergenceException);
        if (failed > 0)
        {
            display.Error($"{failed} of the transistors did not converge, as the warnings say. All else is written.");
        }

        return failed > 0 ? ExitCode.Failed : ExitCode.Finished;
    }

    private static void PrintFigures(Display display, TransistorResult[] results)
    {
        if (results.Length == 0)
        {
            return;
        }

        MeritColumn[] columns = [.. MeritColumn.All.Take(PrintedFigures)];
        string[] header =
        [
            .. results[0].Case.Scanned.Select(value => value.Key.Name),
            .. columns.Select(column => $"{column.Name}\n{column.UnitIn(results[0])}"),
        ];
        string[] Row(TransistorResult result) =>
        [
            .. result.Case.Scanned.Select(value => $"{value.Cell}"),
            .. columns.Select(column => column.TextOf(result, results)),
        ];
        display.PrintTable(header, results.Select(Row));
    }
}
