using System.Diagnostics;
using System.Globalization;
using Bloch.IO;

namespace Bloch.Cli.Tests;

public sealed class ResumeTests : IDisposable
{
    private const string Transistor = $"transistor {Workspace.Tiny}";

    private readonly Workspace here = new();

    [Fact]
    public void A_second_run_keeps_every_row_and_other_inputs_overwrite_nothing()
    {
        Assert.Contains("too short to screen", here.Run($"{Transistor} --gates 0.1,0 --out o").Succeeded().Errors);
        double[][] first = here.Curve("o");
        Assert.Equal([0.1, 0], first.Select(row => row[0]));

        // Even the seconds are the same, so these points have not been solved again.
        Assert.Contains("1 of these 2 points", here.Run($"{Transistor} --gates 0,0.2 --out o").Succeeded().Output);
        double[][] second = here.Curve("o");
        Assert.Equal([0, 0.1, 0.2], second.Select(row => row[0]));
        Assert.Equal(first.Reverse(), second[..2]);

        string[] before = here.Snapshot("o");
        foreach (string other in (string[])["--drain 0.3", "--doping 0.3", "--temperature 77"])
        {
            here.Run($"{Transistor} --gates 0 {other} --out o").Refused("other inputs");
            Assert.Equal(before, here.Snapshot("o"));
        }

        File.Delete(here["o/iv.csv"]);
        here.Run($"{Transistor} --gates 0.2 --out o").Succeeded();
        Assert.Equal(second, here.Curve("o"));

        Directory.Delete(here["o/saved/points"], recursive: true);
        here.Run($"{Transistor} --gates 0.2 --out o").Refused("would be lost");
        Assert.Equal(second, here.Curve("o"));
    }

    [Fact]
    public void Every_points_warnings_are_printed_and_recorded_in_a_resumed_run_too()
    {
        string first = here.Run($"{Transistor} --gates 0,0.1 --out o").Succeeded().Errors;
        string resumed = here.Run($"{Transistor} --gates 0.1,0.2 --out o").Succeeded().Errors;
        static string[] Warnings(string printed) =>
            [.. printed.Split('\n').Where(line => line.StartsWith("warning", StringComparison.Ordinal))];
        static IEnumerable<string> Expected(SavedPoint point) =>
            point.Warnings.Select(warning => $"warning (gate {point.Bias.Gate}): {warning}");

        var saved = SavedSweep.Read(here["o/saved"]).Points;
        Assert.Equal(saved.Take(2).SelectMany(Expected), Warnings(first));
        Assert.Equal(saved.SelectMany(Expected), Warnings(resumed));
        string[] kinds = [.. here.CurveFields("o").Select(row => row[^1])];
        Assert.All(kinds, cell => Assert.Contains("UnscreenedLead", cell));
        Assert.Equal(saved.Select(p => string.Join(' ', p.Warnings.Select(w => w.Kind).Distinct())), kinds);
    }

    [Fact]
    public void Error_bars_add_a_column_which_a_later_run_keeps()
    {
        const string Header = "gate_V,drain_V,current_A,steps,seconds,warnings,error_A";
        string printed = here.Run($"{Transistor} --gates 0,0.1 --error-bars --out o").Succeeded().Output;
        Assert.Contains("largest part", printed);
        here.Run($"{Transistor} --gates 0.2 --out o").Succeeded();
        string[] errors = [.. here.Fields("o/iv.csv", Header).Select(row => row[^1])];
        Assert.Equal(SavedSweep.Read(here["o/saved"]).Points.Take(2).Select(point => point.Error!.Total),
            errors[..2].Select(Workspace.Number), (a, b) => Math.Abs((a / b) - 1) < 1e-6);
        Assert.Equal("", errors[2]);
        here.AssertPicture("o/iv.png");
    }

    [Fact]
    public void A_table_from_elsewhere_is_not_overwritten()
    {
        Directory.CreateDirectory(here["o"]);
        File.WriteAllText(here["o/iv.csv"], "gate_V,drain_V,current_A,steps,seconds\n0,0.2,1e-6,7,1\n");
        string[] before = here.Snapshot("o");
        here.Run($"{Transistor} --gates 0 --out o").Refused("Nothing was overwritten");
        Assert.Equal(before, here.Snapshot("o"));
    }

    [Fact]
    public void A_running_sweep_has_its_rows_on_disk_holds_its_folder_and_stops_at_Ctrl_C()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "This needs GNU env and kill.");

        // A background job would pass on its deafness to Ctrl-C.
        using var sweep = here.Start($"{Transistor} --gates 0:1:0.0001 --out o", "env", "--default-signal=INT");
        try
        {
            Workspace.AwaitPoints(sweep, 2);
            Assert.InRange(here.Curve("o").Length, 2, 10_000);
            here.Run($"{Transistor} --gates 0 --out o").Refused("no other run");
            using var signal =
                Process.Start("sh", ["-c", $"kill -INT {sweep.Id.ToString(CultureInfo.InvariantCulture)}"]);
            var outcome = Workspace.Finish(sweep);
            Assert.Equal(130, outcome.ExitCode);
            Assert.EndsWith("Cancelled. What was written is whole.\n", outcome.Errors);
            Assert.DoesNotContain('\r', outcome.Errors);
            Assert.InRange(here.Curve("o").Length, 2, 10_000);
        }
        finally
        {
            sweep.Kill();
        }
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void A_sweep_killed_at_a_random_moment_twenty_times_over_resumes_to_the_same_curve()
    {
        const string Sweep = $"{Transistor} --gates -0.1:0.2:0.1";
        const int Points = 4;
        here.Run($"{Sweep} --out whole").Succeeded();
        double[][] whole = here.Curve("whole");
        int partial = 0;
        Parallel.For(0, 20, new() { MaxDegreeOfParallelism = 2 }, seed =>
        {
            // Half of the moments fall while the waves and the first point are made and saved, the rest after a point.
            var random = new Random(seed);
            int after = seed % 2 == 0 ? 0 : random.Next(1, Points + 1);
            string folder = $"killed{seed}";
            using (var victim = here.Start($"{Sweep} --out {folder}"))
            {
                if (after > 0)
                {
                    Workspace.AwaitPoints(victim, after);
                }

                Thread.Sleep(random.Next(after == 0 ? 2000 : 100));
                victim.Kill();
                victim.WaitForExit();
            }

            double[][] left = AssertWhole(folder);
            Assert.InRange(left.Length, after, Points);
            Interlocked.Add(ref partial, left.Length is > 0 and < Points ? 1 : 0);

            here.Run($"{Sweep} --out {folder}").Succeeded();
            double[][] resumed = AssertWhole(folder);
            Assert.Equal(left, resumed[..left.Length]);
            AssertSameCurve(whole, resumed);
        });
        Assert.NotEqual(0, partial);
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void Two_ranks_print_once_give_the_same_curve_and_end_together_on_a_refusal()
    {
        string[] mpirun = Workspace.Mpirun();
        here.Run($"{Transistor} --gates 0:0.2:0.1 --out one").Succeeded();
        string printed = here.Run($"{Transistor} --gates 0:0.2:0.1 --out two --mpi", mpirun).Succeeded().Output;
        Assert.Single(printed.Split('\n'), line => line.StartsWith("Wall time", StringComparison.Ordinal));
        AssertSameCurve(here.Curve("one"), here.Curve("two"));

        // Only the first rank can know of this.
        string[] before = here.Snapshot("two");
        var refused = here.Run($"{Transistor} --drain 0.1 --out two --mpi", mpirun);
        Assert.NotEqual(0, refused.ExitCode);
        Assert.Contains("other inputs", refused.Errors);
        Assert.Equal(before, here.Snapshot("two"));
    }

    [Fact]
    public void Two_ranks_have_the_rows_of_both_on_disk_long_before_the_sweep_ends()
    {
        using var sweep = here.Start($"{Transistor} --gates 0:0.2:0.0001 --out o --mpi", Workspace.Mpirun());
        try
        {
            // The ranks start from opposite ends of the range.
            double[][] rows = [];
            for (int done = 1; done < 1000 && rows is not [[0, ..], .., [0.2, ..]]; done++)
            {
                Workspace.AwaitPoints(sweep, done);
                rows = here.Curve("o");
            }

            Assert.Equal((0, 0.2), (rows[0][0], rows[^1][0]));
            Assert.InRange(rows.Length, 2, 1000);
        }
        finally
        {
            sweep.Kill(entireProcessTree: true);
            sweep.WaitForExit();
        }
    }

    public void Dispose() => here.Dispose();

    private static void AssertSameCurve(double[][] expected, double[][] actual)
    {
        Assert.Equal(expected.Select(row => row[0]), actual.Select(row => row[0]));
        Assert.All(expected.Zip(actual), pair => Assert.Equal(1, pair.Second[2] / pair.First[2], 1e-3));
    }

    /// <summary>Reads whichever results are there, and returns the rows of iv.csv.</summary>
    private double[][] AssertWhole(string folder)
    {
        double[][] rows = File.Exists(here[$"{folder}/iv.csv"]) ? here.Curve(folder) : [];
        var saved = File.Exists(here[$"{folder}/saved/inputs.h5"])
            ? SavedSweep.Read(here[$"{folder}/saved"]).Points
            : [];
        Assert.Equal(rows.Select(row => row[2]), saved.Take(rows.Length).Select(point => point.Current.Amperes));
        string[] pictures = [$"{folder}/iv.png", $"{folder}/band_edges.png", $"{folder}/structure.png"];
        Assert.All(pictures.Where(picture => File.Exists(here[picture])), here.AssertPicture);
        return rows;
    }
}
