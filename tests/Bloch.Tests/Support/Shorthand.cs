using System.Runtime.CompilerServices;

namespace Bloch.Testing;

/// <summary>Short ways to write quantities, and checks that log how close they came.</summary>
internal static class Shorthand
{
    /// <summary>k_B, eV/K.</summary>
    public const double Boltzmann = 1.380649e-23 / 1.602176634e-19;

    /// <summary>2e²/h, A/V.</summary>
    public const double Quantum = 2 * 1.602176634e-19 * 1.602176634e-19 / 6.62607015e-34;

    public static Energy EV(double value) => Energy.FromElectronVolts(value);

    public static Energy[] EVs(params IEnumerable<double> values) => [.. values.Select(EV)];

    public static Voltage Volts(double value) => Voltage.FromVolts(value);

    public static Length Angstroms(double value) => Length.FromAngstroms(value);

    public static Temperature Kelvins(double value) => Temperature.FromKelvins(value);

    public static Bias Biased(double gate, double drain) => new(Volts(gate), Volts(drain));

    public static Reservoirs Levels(double source, double drain, double kelvins = 300) =>
        new(EV(source), EV(drain), Kelvins(kelvins));

    public static EnergyWindow Window(double lowest, double highest) => new(EV(lowest), EV(highest));

    public static Region Box(double x, double y, double from, double to) =>
        Region.Box(Position.FromAngstroms(-x, -y, from), Position.FromAngstroms(x, y, to));

    /// <summary>The centres of equal intervals that fill a range.</summary>
    public static double[] Midpoints(double from, double to, int count) =>
        [.. Enumerable.Range(0, count).Select(i => from + ((to - from) * (i + 0.5) / count))];

    public static double Filling(double energy, double level, double kelvins) =>
        1 / (1 + Math.Exp((energy - level) / (Boltzmann * kelvins)));

    public static double[] ConductionEdges(this BiasPoint point) =>
        [.. point.Edges.Select(e => e.Conduction.ElectronVolts)];

    public static TransmissionPoint At(this OpenSystem system, double energy) => system.Transmission([EV(energy)])[0];

    /// <summary>Some energies of an import in eV, counted as in its run.</summary>
    public static double[] OnScaleOfRun(this PlaneWaveHamiltonian imported, IEnumerable<Energy> energies) =>
        [.. energies.Select(energy => (energy + imported.Imported!.VacuumLevel).ElectronVolts)];

    /// <summary>Asserts that there are deviations and that none exceeds the tolerance. NaN exceeds it.</summary>
    public static void Within(
        double tolerance, IEnumerable<double> deviations, [CallerLineNumber] int line = 0)
    {
        double largest = deviations.Select(Math.Abs).Aggregate(Math.Max);
        string figure = FormattableString.Invariant($"line {line}: deviation {largest:G3}, tolerance {tolerance:G3}");
        TestContext.Current.TestOutputHelper?.WriteLine(figure);
        Assert.True(largest <= tolerance, figure);
    }

    public static void Within(
        double tolerance, IEnumerable<double> expected, IEnumerable<double> actual, [CallerLineNumber] int line = 0)
    {
        double[] first = [.. expected], second = [.. actual];
        Assert.Equal(first.Length, second.Length);
        Within(tolerance, first.Zip(second, (a, b) => a - b), line);
    }

    /// <summary>Asserts that a call throws, and that the message holds each phrase.</summary>
    public static void Refuses<T>(Func<object?> call, params string[] phrases)
        where T : Exception
    {
        string message = Assert.ThrowsAny<T>(call).Message;
        Assert.All(phrases, phrase => Assert.Contains(phrase, message, StringComparison.Ordinal));
    }
}
