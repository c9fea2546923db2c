using System.Text.Json.Nodes;

namespace Bloch.Cli;

/// <summary>
/// Prints everything on standard output for another program: a JSON object on each line, whose "kind" is progress,
/// note, warning, error or table.
/// </summary>
internal sealed class JsonDisplay : Display
{
    // s. While the count stays the same, progress is told no more often than this.
    private const double Interval = 0.2;

    private (double Seconds, int Done, int Total) lastTold = (double.NegativeInfinity, 0, 0);

    public override T During<T>(Func<T> work) => work();

    public override void Print(string line) => Note(line);

    public override void Note(string line) => Tell("note", line);

    public override void Warn(string message, string? where = null) => Tell("warning", message);

    public override void Error(string message) => Tell("error", message);

    public override void Wrote(IEnumerable<string> tables, string folder)
    {
        foreach (string table in tables)
        {
            Tell("table", table);
        }
    }

    protected override void Changed()
    {
        if (Seconds - lastTold.Seconds >= Interval || (Done, Total) != (lastTold.Done, lastTold.Total))
        {
            lastTold = (Seconds, Done, Total);
            Tell("progress", Activity);
        }
    }

    private void Tell(string kind, string message) => Results.WriteLine(
        new JsonObject { ["kind"] = kind, ["message"] = message, ["done"] = Done, ["total"] = Total }.ToJsonString());
}
