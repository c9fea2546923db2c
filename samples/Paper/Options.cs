using System.CommandLine;

namespace Bloch.Samples;

/// <summary>The options that change the paper's device. Their defaults are the paper's.</summary>
internal static class Options
{
    public static Option<int> Ribbon { get; } = One("--ribbon", "The dimer rows of the armchair ribbon.", 25);

    public static Option<int> Cells { get; } = One("--cells", "The cells between the contacts.", 40);

    public static Option<int> Channel { get; } = One("--channel", "The cells under the gate.", 12);

    public static Option<double> Cutoff { get; } = One("--cutoff", "The plane-wave cutoff in rydberg.", 25.0);

    public static Option<double> Grid { get; } = One("--grid", "The spacing of the charge grid in angstrom.", 0.5);

    public static Option<double[]> Gates { get; } = List<double>(
        "--gates", "Two or more gate voltages.", [.. Enumerable.Range(-14, 21).Select(i => i / 20.0)], least: 2);

    public static Option<int[]> Widths { get; } =
        List<int>("--widths", "The ribbons that are timed, besides --ribbon.", [7, 13, 19]);

    public static Option<string> Out { get; } = One("--out", "The folder for the results.", "out/paper");

    public static Option<int> Threads { get; } =
        One("--threads", "The most threads to use.", Environment.ProcessorCount);

    /// <summary>Those on which the reference values depend.</summary>
    public static Option[] OfDevice => [Ribbon, Cells, Channel, Cutoff, Grid];

    public static Option[] All => [.. OfDevice, Gates, Widths, Out, Threads];

    /// <summary>An option whose values follow it, with spaces between them.</summary>
    public static Option<T[]> List<T>(string name, string help, T[] usual, int least = 1)
    {
        var option = One(name, help, usual);
        option.AllowMultipleArgumentsPerToken = true;
        option.Arity = new(least, ArgumentArity.OneOrMore.MaximumNumberOfValues);
        return option;
    }

    private static Option<T> One<T>(string name, string help, T usual) =>
        new(name) { Description = help, DefaultValueFactory = _ => usual };
}
