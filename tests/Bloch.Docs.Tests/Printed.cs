using System.Globalization;
using System.Text.RegularExpressions;

namespace Bloch.Docs.Tests;

/// <summary>Compares what a page states with what a program printed.</summary>
internal static partial class Printed
{
    /// <summary>
    /// Words and whole numbers must be equal. A decimal may be rounded the other way: off by one in its last digit.
    /// </summary>
    public static bool Agrees(string stated, string printed)
    {
        static string Words(string text) => Decimal().Replace(text.ReplaceLineEndings("\n").Trim(), "#");
        static double Value(string number) => double.Parse(number, CultureInfo.InvariantCulture);
        static double LastDigit(Match number) =>
            Value($"1{number.Groups["power"]}") / Math.Pow(10, number.Groups["decimals"].Length);
        return Words(stated) == Words(printed) && Decimal().Matches(stated).Zip(Decimal().Matches(printed))
            .All(pair => Math.Abs(Value(pair.First.Value) - Value(pair.Second.Value)) < 1.5 * LastDigit(pair.First));
    }

    [GeneratedRegex(@"-?\d+\.(?<decimals>\d+)(?<power>[eE][-+]?\d+)?")]
    private static partial Regex Decimal();
}
