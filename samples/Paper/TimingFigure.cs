using System.Diagnostics;
using Bloch.Plotting;

namespace Bloch.Samples;

/// <summary>The time that the bands at one wave vector take on one thread, against the ribbon's width.</summary>
internal static class TimingFigure
{
    // Away from Γ and Z, where both methods have less to do.
    private const double K = 0.3;

    public static void Run(Study study)
    {
        Timing[] rows = [.. study.Widths.Append(study.Width).Distinct().Order().Select(width => Measure(study, width))];
        study.Output.WriteCsv("timing.csv",
            "width,bands,plane_waves,as_published_functions,default_functions," +
            "plane_wave_seconds,as_published_seconds,default_seconds",
            rows.Select(r => new object[]
                { r.Width, r.Bands, r.PlaneWaves, r.PublishedSize, r.DefaultSize, r.Exact, r.Published, r.Default }));
        Curve Times(string label, Func<Timing, double> seconds) =>
            new(label, rows.Select(r => ((double)r.Width, seconds(r))), CurveStyle.LineAndPoints);
        study.Output.Draw("timing.png", Figure.Lines(
            new("Width (dimer rows)"), new("Time for one wave vector (s)", logarithmic: true),
            Times("Default", r => r.Default), Times("As published", r => r.Published),
            Times("Plane waves", r => r.Exact)));

        var own = rows.Single(r => r.Width == study.Width);
        study.Report.Summarise("band_speedup", own.Exact / own.Published, own.Exact / own.Default);
        study.Report.Table("timing",
            "Dimer rows | Bands | Plane waves | Their time (ms) | As published (ms) | Default (ms)",
            rows.Select(r => $"{r.Width} | {r.Bands} | {r.PlaneWaves} | {1000 * r.Exact:F0} | " +
                $"{1000 * r.Published:F2} | {1000 * r.Default:F2}"));
    }

    private static Timing Measure(Study study, int width)
    {
        var hamiltonian = new PlaneWaveHamiltonian(
            Crystal.ArmchairRibbon(width), PseudopotentialSet.Kurokawa, study.PlaneWaves);
        var published = BlochBasis.Compute(hamiltonian, BlochBasisOptions.AsPublished, study.Control);
        var standard = BlochBasis.Compute(hamiltonian, control: study.Control);

        // The published basis holds each band twice, at Γ and at Z.
        int bands = published.Full.Size / 2, planeWaves = 0;
        var alone = study.Control with { Threads = 1 };
        double exact = Best(3, () => planeWaves = hamiltonian.Solve(K, bands, alone).Waves.PlaneWaves.Count);
        return new(width, bands, planeWaves, published.Full.Size, standard.Full.Size,
            exact, Best(7, () => published.Bands(K)), Best(7, () => standard.Bands(K)));
    }

    /// <summary>The shortest of some runs, and of as many more as fit in half a second, which the JIT needs.</summary>
    private static double Best(int runs, Action work)
    {
        double best = double.PositiveInfinity;
        for (var total = Stopwatch.StartNew(); runs > 0 || total.Elapsed.TotalSeconds < 0.5; runs--)
        {
            long start = Stopwatch.GetTimestamp();
            work();
            best = Math.Min(best, Stopwatch.GetElapsedTime(start).TotalSeconds);
        }

        return best;
    }

    private sealed record Timing(
        int Width, int Bands, int PlaneWaves, int PublishedSize, int DefaultSize,
        double Exact, double Published, double Default);
}
