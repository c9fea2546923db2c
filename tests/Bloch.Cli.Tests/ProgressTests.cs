using System.Diagnostics;
using System.Text.RegularExpressions;

namespace Bloch.Cli.Tests;

public sealed class ProgressTests : IDisposable
{
    private readonly Workspace here = new();

    [Fact]
    public void A_terminal_has_a_bar_that_leaves_no_trace_and_a_table_in_one_piece()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "This needs util-linux's script for a terminal.");
        here.Environment["TERM"] = "xterm";
        string screen = here.Run($"transistor {Workspace.Tiny} --gates 0:0.39:0.01",
            "sh", "-c", "script -qec \"stty cols 100; $*\" /dev/null", "sh").Succeeded().Output;
        Assert.Matches(
            @"[━-]{2}[^\r\n]* \d+ of 40 done, gate [\d.]+ V, step \d+, residual \d\.\de-\d+ eV: [A-Z]", screen);

        string[] lines = AsShown(screen);
        Assert.DoesNotContain(lines, line => line.Contains(" s] ") || line.Contains("residual"));
        Assert.DoesNotContain(lines, line => line.Contains("done,") || line.Contains('━'));
        var table = lines.SkipWhile(line => !line.Contains("gate_V")).Skip(1).TakeWhile(line => line != "");
        Assert.Equal(Enumerable.Range(0, 40).Select(i => i / 100.0), table.Select(row => Workspace.Number(row[..8])));
    }

    [Fact]
    public async Task A_log_gets_plain_lines_while_the_work_reports_nothing()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "This needs a named pipe.");
        var cancellation = TestContext.Current.CancellationToken;
        using var make = Process.Start("mkfifo", [here["never.xyz"]]);
        await make.WaitForExitAsync(cancellation);

        // Nobody writes to the pipe, so the tool waits for ever.
        using var stalled = here.Start("bands --structure never.xyz");
        try
        {
            for (int i = 0; i < 2; i++)
            {
                string? line = await stalled.StandardError.ReadLineAsync(cancellation).AsTask()
                    .WaitAsync(TimeSpan.FromSeconds(20), cancellation);
                Assert.Matches(@"^\[ +\d+ s\] Starting$", line);
            }
        }
        finally
        {
            stalled.Kill();
        }
    }

    public void Dispose() => here.Dispose();

    /// <summary>The lines that a terminal is left with, which moves its cursor up and erases as it is told.</summary>
    private static string[] AsShown(string output)
    {
        List<string> lines = [""];
        var (row, column) = (0, 0);
        foreach (Match piece in Regex.Matches(output, @"\e\[\??([\d;]*)([A-Za-z])|\e[=>]|[\s\S]"))
        {
            switch (piece.Groups[2].Success ? $"<{piece.Groups[2].Value}>" : piece.Value)
            {
                case "<A>":
                    row -= piece.Groups[1].Length == 0 ? 1 : (int)Workspace.Number(piece.Groups[1].Value);
                    break;
                case "<K>":
                    lines[row] = "";
                    break;
                case "\r":
                    column = 0;
                    break;
                case "\n":
                    row++;
                    lines.AddRange(row == lines.Count ? [""] : []);
                    break;
                case [var letter]:
                    lines[row] = lines[row].PadRight(column + 1).Remove(column, 1).Insert(column++, $"{letter}");
                    break;
            }
        }

        return [.. lines.Select(line => line.TrimEnd())];
    }
}
