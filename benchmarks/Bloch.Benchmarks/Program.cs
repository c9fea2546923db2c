using System.Globalization;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using Bloch.Benchmarks;

// "peers [name...]" prints the comparison with other codes. "scaling" prints time and memory against size, from runs
// of "job", and "length" only its last line. "ranks" prints two MPI ranks against one, from runs of "rank". "rough N",
// "vacancy", "phonons CELLS CHANNEL MILLIVOLTS" and "sheet FOLDER zigzag|armchair|gate|mobility" time single jobs.
// "errors FOLDER SEED..." and "harsh FOLDER SECONDS SEED..." solve random devices, and "transistors FOLDER U,V..." a
// sheet's of both types. "stages" prints each stage's rate, and "levels RYDBERGS..." how silicon's bands converge.
// Anything else goes to BenchmarkDotNet. Whole studies are in the project Bloch.Timings.
CultureInfo.DefaultThreadCurrentCulture = CultureInfo.InvariantCulture;
if (args is ["peers", .. var names])
{
    return PeerTable.Print(names);
}

if (args is ["scaling"])
{
    return Scaling.Print();
}

if (args is ["stages"])
{
    return StageRates.Print();
}

if (args is ["levels", .. var cutoffs])
{
    return LargeCellRuns.PrintLevels([.. cutoffs.Select(double.Parse)]);
}

if (args is ["length"])
{
    return Scaling.PrintLength();
}

if (args is ["vacancy"])
{
    return LargeCellRuns.PrintVacancy();
}

if (args is ["rough", var devices])
{
    return DefectRuns.PrintRough(int.Parse(devices, CultureInfo.InvariantCulture));
}

if (args is ["phonons", .. var sizes] && Array.ConvertAll(sizes, int.Parse) is [var all, var gated, var gate])
{
    return PhononRuns.PrintLong(all, gated, gate);
}

if (args is ["transistors", var run, .. var directions])
{
    return SheetRuns.PrintTransistors(run, directions);
}

if (args is ["sheet", var folder, var study])
{
    return SheetRuns.Print(folder, study);
}

if (args is ["errors", var saved, .. var seeds])
{
    return ErrorRuns.PrintBars(seeds.Select(int.Parse), saved);
}

if (args is ["harsh", var cache, var seconds, .. var numbers])
{
    return ErrorRuns.PrintHarsh(numbers.Select(int.Parse), cache, int.Parse(seconds, CultureInfo.InvariantCulture));
}

if (args is ["ranks"])
{
    return RankScaling.Print();
}

if (args is ["rank", var count])
{
    return RankScaling.Run(int.Parse(count, CultureInfo.InvariantCulture));
}

if (args is ["job", .. var words]
    && Array.ConvertAll(words, int.Parse) is [var threads, var width, var cells, var points])
{
    return CurveRun.Print(threads, width, cells, points);
}

var config = DefaultConfig.Instance.AddJob(Job.ShortRun.WithToolchain(InProcessEmitToolchain.Instance).AsDefault());
var summaries = BenchmarkSwitcher.FromAssembly(typeof(PeerTable).Assembly).Run(args, config);
return summaries.Any(summary => summary.HasCriticalValidationErrors) ? 1 : 0;
