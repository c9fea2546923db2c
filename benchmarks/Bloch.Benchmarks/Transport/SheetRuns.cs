using System.Diagnostics;
using Bloch.IO;
using Bloch.Testing;

namespace Bloch.Benchmarks;

/// <summary>Studies of sheets, from the folder of a finished run. All but the transistors are of MoS₂.</summary>
internal static class SheetRuns
{
    // eV, eV Å², and e/ε₀ in V Å.
    private const double Thermal = 0.025852, Kinetic = 3.80998, Coulomb = 180.95;

    public static int Print(string folder, string study)
    {
        var run = EspressoRun.Read(folder);
        Action<GroundState> print = study switch
        {
            "gate" => LongGate,
            "mobility" => Mobility,
            "armchair" => state => OneWaveVector(state, (1, 2), across: 2.0 / 3),
            _ => state => OneWaveVector(state, (1, 0), across: 0),
        };
        print(run);
        return 0;
    }

    /// <summary>An n-type and a p-type transistor along each direction, each from a cold start.</summary>
    public static int PrintTransistors(string folder, string[] directions)
    {
        foreach (string direction in directions)
        {
            int[] indices = Array.ConvertAll(direction.Split(','), int.Parse);
            var sheet = PlaneWaveHamiltonian.ImportSheet(EspressoRun.Read(folder), (indices[0], indices[1]));
            foreach (int sign in (int[])[1, -1])
            {
                var clock = Stopwatch.StartNew();
                var point = SheetTransistor.Solve(sheet, sign);
                Console.WriteLine($"{direction}, {(sign > 0 ? "n" : "p")}-type: {point.CurrentPerMicrometre} per µm, " +
                    $"in {point.Steps} steps and {clock.Elapsed.TotalSeconds:F0} s");
            }
        }

        return 0;
    }

    /// <summary>24 cells at the transverse wave vector of the K valleys, on one thread.</summary>
    private static void OneWaveVector(GroundState run, (int, int) direction, double across)
    {
        var (one, clock) = (new RunControl { Threads = 1 }, Stopwatch.StartNew());
        double Lap(int count = 1)
        {
            double seconds = clock.Elapsed.TotalSeconds / count;
            clock.Restart();
            return seconds;
        }

        var sheet = PlaneWaveHamiltonian.ImportSheet(run, direction, one).AtTransverse(across);
        var basis = BlochBasis.Compute(sheet, null, one);
        var cell = basis.Cover(new(EV(-1.25), EV(1.5)), one);
        Console.WriteLine($"Basis of {cell.Size} on a period of {sheet.Crystal.Period}: {Lap():F1} s");
        var device = Device.Transistor(sheet.Crystal, new() { Cells = 24, ChannelCells = 8 });
        var points = Simulation.Of(device).UseBasis(basis).UseTransport().UseFiniteElementPoisson().Build()
            .SweepGate([Voltage.FromVolts(0.3), Voltage.FromVolts(0.4)], Voltage.FromVolts(0.2), one).ToArray();
        Console.WriteLine($"A step: {points[1].Elapsed.TotalSeconds / points[1].Steps:F2} s");
        var system = new OpenSystem(points[1]);
        Lap();
        system.Transmission(Enumerable.Range(0, 200).Select(i => EV(0.001 * i)), one);
        Console.WriteLine($"An energy: {1000 * Lap(200):F1} ms");

        // The first pass also solves the contacts, which the later ones keep.
        var born = new BornSystem(points[1].Hamiltonian, new(new()), new() { Acoustic = new(EV(7), 6.7) }, Thermal);
        var energy = new BornSpectrum(born, 0.05).Energies[0];
        Console.WriteLine($"An energy of a Born pass: {1000 * Timing.Best(() => energy.Solve(false), 20):F1} ms");
    }

    /// <summary>A gate of 13 nm, against 60 mV/decade and the top-of-the-barrier model.</summary>
    private static void LongGate(GroundState run)
    {
        var sheet = PlaneWaveHamiltonian.ImportSheet(run, (1, 2));
        double mass = Mass(sheet), states = 2 * mass / (2 * Math.PI * Kinetic);
        var device = Device.Transistor(sheet.Crystal, new() { Cells = 44, ChannelCells = 24 });

        // The slope is taken at a low drain voltage, where the drain's valley has room for what crosses the barrier.
        var points = Simulation.Of(device).UseBlochBasisOf(sheet).UseTransport().UseFiniteElementPoisson().Build()
            .Sweep(new[] { (0.2, 0.02), (0.25, 0.02), (0.55, 0.2), (0.6, 0.2) }
                .Select(volts => new Bias(Voltage.FromVolts(volts.Item1), Voltage.FromVolts(volts.Item2))));
        using var sweep = points.GetEnumerator();
        BiasPoint Next() => sweep.MoveNext() ? sweep.Current : throw new InvalidOperationException();
        Console.WriteLine($"{-50 / Math.Log10(Next().Current / Next().Current):F2} mV/decade");

        // The charge is as wide as the sheet's atoms, which leaves a quarter of their span in the distance to a gate.
        double half = sheet.Crystal.Reach(hydrogen: true).Y, capacity = 2 * 3.9 / Coulomb / (10 + (0.5 * half));
        foreach (var point in (BiasPoint[])[Next(), Next()])
        {
            double Carriers(double top) => states * Thermal / 2
                * (Math.Log(1 + Math.Exp(-top / Thermal)) + Math.Log(1 + Math.Exp((-0.2 - top) / Thermal)));
            double top = MathNet.Numerics.FindRoots.OfFunction(
                u => u + point.Bias.Gate.Volts - ((Carriers(u) + 0.002) / capacity), -1, 1);
            double amperes = 7.748e-5 * 1e4 * Sum(e => 2 / Math.PI * Math.Sqrt(mass * e / Kinetic)
                * (Filling(top + e) - Filling(top + e + 0.2)));
            Console.WriteLine($"{point.Bias}: {point.CurrentPerMicrometre} per µm, barrier " +
                $"{point.Hamiltonian.Edge[22]:F4} eV; the model has {amperes:G4} A and {top:F4} eV");
        }
    }

    /// <summary>
    /// Against Boltzmann's equation in two valleys E (1 + αE) = ħ²k²/2m, fitted to the plane waves. The golden rule
    /// gives ħ/τ = 2π D² kT g(E) / ρu², for the states g of one spin in both valleys.
    /// </summary>
    private static void Mobility(GroundState run)
    {
        const double Deformation = 7, Sound = 6.7, Level = -0.07, Wave = 0.1, Planck = 6.58212e-16;
        var sheet = PlaneWaveHamiltonian.ImportSheet(run, (1, 2));
        double period = sheet.Crystal.Period.Angstroms, curvature = Kinetic / Mass(sheet);
        double Band(double k) => sheet.AtTransverse(2.0 / 3).Solve(k * period / Math.PI, 27).Energies[26].ElectronVolts;
        double rise = Band(Wave) - Band(0), alpha = ((curvature * Wave * Wave / rise) - 1) / rise;

        // ρu² in eV/Å²: a cell weighs 320.14 u, and 1 u (km/s)² is 0.010364 eV.
        double stiffness = 320.14 * 0.010364 * Sound * Sound / (period * sheet.Crystal.CrossSection.Width.Angstroms);
        double States(double e) => (1 + (2 * alpha * e)) / (2 * Math.PI * curvature);
        double Speed(double e) => 2 * Math.Sqrt(curvature * e * (1 + (alpha * e))) / (1 + (2 * alpha * e)) / Planck;
        double timeByStates = Planck * stiffness / (2 * Math.PI * Deformation * Deformation * Thermal);
        double boltzmann = 1e-16 * timeByStates / Sum(e => States(e) * Filling(e - Level))
            * Sum(e => Speed(e) * Speed(e) / 2 * Filling(e - Level) * Filling(Level - e) / Thermal);
        Console.WriteLine(
            $"Boltzmann: {boltzmann:F1} cm²/V s, for a mass of {Kinetic / curvature:F4} and α = {alpha:F2}");

        var basis = SheetBasis.Compute(sheet).Cover(new(EV(-0.85), EV(1.16)));
        var own = Bloch.Mobility.Of(basis, new() { Acoustic = new(EV(Deformation), Sound) }, EV(Level),
            Temperature.FromKelvins(300), new() { Progress = report => Console.Error.WriteLine(report.Message) });
        Console.WriteLine($"Born: {own.SquareCentimetresPerVoltSecond:F1} cm²/V s, {own.MeanFreePath} " +
            string.Join(' ', own.Warnings));
    }

    private static double Mass(PlaneWaveHamiltonian sheet) => sheet.EffectiveMass(26, (2.0 / 3, 0));

    private static double Filling(double energy) => 1 / (1 + Math.Exp(energy / Thermal));

    private static double Sum(Func<double, double> f) => Enumerable.Range(0, 6000).Sum(i => 1e-4 * f(1e-4 * (i + 0.5)));

    private static Energy EV(double value) => Energy.FromElectronVolts(value);
}
