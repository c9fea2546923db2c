using Spectre.Console;

namespace Bloch.Cli;

/// <summary>Shows the progress in a terminal, as a bar that leaves no trace.</summary>
internal sealed class TerminalDisplay : Display
{
    private const int BarWidth = 12;

    // The columns that the spinner, the bar and the time leave to the activity are the terminal's less these.
    private const int OtherColumns = 30;

    private readonly IAnsiConsole terminal = AnsiConsole.Create(new()
    {
        Out = new AnsiConsoleOutput(Console.Error),
        Interactive = InteractionSupport.Yes,
        Enrichment = new() { UseDefaultEnrichers = false },
    });

    private ProgressTask? bar;

    public override T During<T>(Func<T> work)
    {
        if (IsSilent)
        {
            return work();
        }

        ProgressColumn[] columns =
        [
            new SpinnerColumn(),
            new ProgressBarColumn { Width = BarWidth },
            new ElapsedTimeColumn(),
            new TaskDescriptionColumn(),
        ];
        return terminal.Progress().AutoClear(true).Columns(columns).Start(context =>
        {
            bar = context.AddTask(Activity.EscapeMarkup());
            Changed();
            try
            {
                return work();
            }
            finally
            {
                bar = null;
            }
        });
    }

    public override void Print(string line)
    {
        // A line for the same terminal must go through the bar, which moves down to make room.
        if (bar is not null && !Console.IsOutputRedirected)
        {
            terminal.WriteLine(line);
        }
        else
        {
            base.Print(line);
        }
    }

    public override void Note(string line)
    {
        if (bar is not null)
        {
            terminal.WriteLine(line);
        }
        else
        {
            base.Note(line);
        }
    }

    protected override void Changed()
    {
        if (bar is not { } shown)
        {
            return;
        }

        string text = Total > 1 ? $"{Done} of {Total} done, {Activity}" : Activity;
        int room = Math.Max(terminal.Profile.Width - OtherColumns, 1);
        shown.Description = text[..Math.Min(text.Length, room)].EscapeMarkup();
        shown.IsIndeterminate = Total <= 1;
        shown.MaxValue = Math.Max(Total, 1);
        shown.Value = Done;
    }
}
