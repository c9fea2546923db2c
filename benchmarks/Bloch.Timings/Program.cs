using System.Diagnostics;
using System.Globalization;
using Bloch;
using Bloch.Benchmarks;

// Times one study from its atoms or its files, and prints each point as it converges. The variable STUDY_THREADS sets
// the threads, and STUDY_ACCURACY the relative error of a current.
CultureInfo.DefaultThreadCurrentCulture = CultureInfo.InvariantCulture;
var clock = Stopwatch.StartNew();
var control = new RunControl { Threads = Whole(Environment.GetEnvironmentVariable("STUDY_THREADS") ?? "2") };
var study = args switch
{
    [var name] when Study.OfWires.TryGetValue(name, out var make) => make(),
    [var name, var folder, var u, var v] when Study.OfSheets.ContainsKey(name) =>
        Study.OfSheet(name, folder, (Whole(u), Whole(v)), control),
    _ => null,
};
if (study is null)
{
    Console.Error.WriteLine($"Name one of {string.Join(", ", Study.OfWires.Keys)}. Or name one of " +
        $"{string.Join(", ", Study.OfSheets.Keys)}, then the folder of a run and the two indices of a direction.");
    return 2;
}

var stages = study.Stages.UseFiniteElementPoisson();
#if !RELEASED
if (Environment.GetEnvironmentVariable("STUDY_ACCURACY") is { } accuracy)
{
    stages = stages.WithAccuracy(double.Parse(accuracy, CultureInfo.InvariantCulture));
}
#endif

foreach (var point in stages.Build().SweepGate(study.Gates, drain: Voltage.FromVolts(0.2), control))
{
    double seconds = clock.Elapsed.TotalSeconds;
    Console.WriteLine($"{seconds,7:F1} s  {point.Bias}: {point.Current.Amperes:0.00000e0} A in {point.Steps} steps");
}

double gigabytes = Process.GetCurrentProcess().PeakWorkingSet64 / 1e9;
Console.WriteLine($"{clock.Elapsed.TotalSeconds:F1} s and {gigabytes:F2} GB in all");
return 0;

static int Whole(string text) => int.Parse(text, CultureInfo.InvariantCulture);
