using System.Globalization;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using Bloch.Benchmarks;

// "peers [name...]" prints the comparison with other codes. "scaling" prints time and memory against size, from runs
// of "job", and "length" only its last line. "ranks" prints two MPI ranks against one, from runs of "rank". Anything
// else goes to BenchmarkDotNet.
CultureInfo.DefaultThreadCurrentCulture = CultureInfo.InvariantCulture;
if (args is ["peers", .. var names])
{
    return PeerTable.Print(names);
}

if (args is ["scaling"])
{
    return Scaling.Print();
}

if (args is ["length"])
{
    return Scaling.PrintLength();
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
