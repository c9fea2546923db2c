using System.Diagnostics;
using System.Text.Json;
using MathNet.Numerics.Statistics;

namespace Bloch.Benchmarks;

/// <summary>
/// A job timed in a process of its own, so that nothing is cached or compiled and the peak memory is its own.
/// </summary>
/// <param name="Seconds">The wall time of the job.</param>
/// <param name="Megabytes">The peak working set.</param>
/// <param name="Steps">The self-consistent steps, or the energies of a fixed potential.</param>
/// <param name="EachSeconds">The median time of a step, or the mean time of an energy.</param>
/// <param name="BasisSize">The functions on a node.</param>
/// <param name="Stages">The seconds of each stage.</param>
internal sealed record CurveRun(
    double Seconds, double Megabytes, int Steps, double EachSeconds, int BasisSize, Dictionary<Stage, double> Stages)
{
    /// <summary>
    /// By default the reference curve. With no gate points, transmission at 20 energies in a fixed potential.
    /// </summary>
    public static CurveRun InNewProcess(int threads, int width = 25, int cells = 40, int points = 21) =>
        JsonSerializer.Deserialize<CurveRun>(
            PeerDriver.Run(Environment.ProcessPath!, "job", $"{threads}", $"{width}", $"{cells}", $"{points}")!.Value)!;

    /// <summary>Runs the job here and prints it as JSON.</summary>
    public static int Print(int threads, int width, int cells, int points)
    {
        var clock = new StageClock();
        var control = clock.Control with { Threads = threads };
        var (steps, seconds, size) =
            points == 0 ? FixedPotential(width, cells, control) : Curve(width, cells, points, control);
        var stages = clock.Seconds();
        Console.WriteLine(JsonSerializer.Serialize(new CurveRun(
            stages.Values.Sum(), Process.GetCurrentProcess().PeakWorkingSet64 / 1e6, steps, seconds, size, stages)));
        return 0;
    }

    public string Describe() =>
        $"{Steps} steps, {Megabytes:F0} MB; " + string.Join(", ", Stages.Select(s => $"{s.Key} {s.Value:F1} s"));

    private static (int, double, int) Curve(int width, int cells, int points, RunControl control)
    {
        // The device keeps its proportions. A single point is taken at 0 V.
        var device =
            Device.RibbonTransistor(width, new TransistorLayout { Cells = cells, ChannelCells = cells * 3 / 10 });
        var simulation = Simulation.Of(device).UseBlochBasis(PseudopotentialSet.Kurokawa, Cutoffs.Ribbon).UseTransport()
            .UseFiniteElementPoisson().Build();
        var gates = Enumerable.Range(0, points).Select(i => Voltage.FromVolts(points == 1 ? 0 : -0.7 + (0.05 * i)));

        // Each step begins with the charge. The median leaves out compilation and the work between points.
        var (clock, starts) = (Stopwatch.StartNew(), new List<double>());
        (Bias?, int) last = default;
        void Note(ProgressReport report)
        {
            control.Progress!(report);
            if (report.Stage == Stage.Charge && (report.Bias, report.Step) != last)
            {
                last = (report.Bias, report.Step);
                starts.Add(clock.Elapsed.TotalSeconds);
            }
        }

        int size = simulation.SweepGate(gates, Voltage.FromVolts(0.2), control with { Progress = Note })
            .Max(p => p.Hamiltonian.Basis.Size);
        return (starts.Count, starts.Zip(starts.Skip(1), (a, b) => b - a).Median(), size);
    }

    private static (int, double, int) FixedPotential(int width, int cells, RunControl control)
    {
        var basis = BlochBasis.Compute(
            new PlaneWaveHamiltonian(Crystal.ArmchairRibbon(width), PseudopotentialSet.Kurokawa, Cutoffs.Ribbon),
            null, control);
        var reach = (basis.Edges.Gap / 2) + Energy.FromElectronVolts(0.6);
        var cell = basis.Cover(new EnergyWindow(-reach, reach), control);
        var length = cells * cell.Crystal.Period;
        var open = new OpenSystem(DeviceHamiltonian.InAxialPotential(
            cell, cells, z => Energy.FromElectronVolts(0.2 * Math.Pow(Math.Sin(Math.PI * (z / length)), 2)), control));
        Energy[] energies = [.. Enumerable.Range(1, 20).Select(i => Energy.FromElectronVolts(0.025 * i))];
        return (energies.Length, Timing.Best(() => open.Transmission(energies, control), runs: 3) / energies.Length,
            cell.Size);
    }
}
