using System.CommandLine;
using Bloch.IO;
using Bloch.Mpi;
using Bloch.Studies;

namespace Bloch.Cli;

/// <summary>What every command has while it runs: threads, ranks, a console, Ctrl-C, and errors in one line.</summary>
internal sealed class Session
{
    private Session(ParseResult parsed, Display display, MpiSession? mpi, CancellationToken cancellation)
    {
        Parsed = parsed;
        Display = display;
        Mpi = mpi;
        int threads = parsed.GetValue(Threads) ?? Environment.ProcessorCount;
        if (threads < 1)
        {
            throw new ArgumentException($"--threads {threads}: that is no number of threads. Give 1 or more.");
        }

        Control = new() { Threads = threads, Cancellation = cancellation };
    }

    public static Option<int?> Threads { get; } = new("--threads")
    {
        Description = "The most threads to use. The default is one for each processor.",
        HelpName = "N",
    };

    public static Option<bool> UseMpi { get; } = new("--mpi")
    {
        Description = "Share the work among the processes that mpirun starts.",
    };

    public static Option<bool> Json { get; } = new("--json")
    {
        Description = "Print the progress, warnings and errors as lines of JSON, for other programs to read.",
    };

    public ParseResult Parsed { get; }

    public Display Display { get; }

    public MpiSession? Mpi { get; }

    public RunControl Control { get; }

    /// <summary>Whether this process writes the results. Under MPI only the first rank does.</summary>
    public bool Writes => Mpi is null or { Rank: 0 };

    /// <summary>
    /// Says where the user gave a key, and turns the keys in a message into what the user would write.
    /// </summary>
    public IStudyOrigin? Origin { get; set; }

    /// <summary>Gives a command its work, which returns the exit code.</summary>
    public static Command With(Command command, Func<Session, int> work)
    {
        // The work has a thread of its own, since it keeps those of the pool busy.
        command.SetAction((parsed, cancellation) => Task.Factory.StartNew(
            () => Run(parsed, work, cancellation), CancellationToken.None, TaskCreationOptions.LongRunning,
            TaskScheduler.Default));
        return command;
    }

    /// <summary>Reads the files of a study, and checks it.</summary>
    public StudyPlan Plan(Study study) =>
        Display.During(() => study.Plan(Control with { Progress = report => Display.Show(report, label: "") }));

    private static int Run(ParseResult parsed, Func<Session, int> work, CancellationToken cancellation)
    {
        MpiSession? mpi = null;
        Session? session = null;
        var display = Display.For(asJson: parsed.GetValue(Json));
        try
        {
            mpi = parsed.GetValue(UseMpi) ? MpiSession.Start() : null;
            display.IsSilent = mpi?.Rank > 0;
            session = new(parsed, display, mpi, cancellation);
            return work(session);
        }
        catch (OperationCanceledException)
        {
            display.Note("Cancelled. What was written is whole.");
            return ExitCode.Cancelled;
        }
        catch (Exception error) when (error is ArgumentException or FormatException or IOException
            or InvalidDataException or UnauthorizedAccessException or InvalidOperationException
            or NotSupportedException or OutOfMemoryException or TypeLoadException)
        {
            string message = session?.Origin?.Explain(error) ?? Wording.ForStudy(error);
            display.Error(message.ReplaceLineEndings(" "));
            return error is ArgumentException or StructureFormatException ? ExitCode.BadInput : ExitCode.Failed;
        }
        finally
        {
            // A rank that leaves while the others go on ends the whole job here.
            mpi?.Dispose();
        }
    }
}

/// <summary>Where a study has come from: a file, or the options of a command.</summary>
internal interface IStudyOrigin
{
    /// <summary>The message of an error, in the terms in which the user gave the study.</summary>
    string Explain(Exception error);
}
