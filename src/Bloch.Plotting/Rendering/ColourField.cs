namespace Bloch.Plotting;

/// <summary>The values of a heat map: for each y, one for each x.</summary>
internal sealed record ColourField(Axis Scale, double[] X, double[] Y, double[][] Values)
{
    /// <summary>A logarithmic scale spans at most so many decades, so that nodes and tails do not use it up.</summary>
    private const double Decades = 6;

    /// <summary>The places of the ends of the colour scale.</summary>
    public (double From, double To) Span()
    {
        var (from, to) = Scale.Span(Values.SelectMany(row => row), 0);
        return (Scale is { Logarithmic: true, Range: null } ? Math.Max(from, to - Decades) : from, to);
    }

    /// <summary>The colour scale's value at the centres of even pixels, top row first, found bilinearly.</summary>
    public double[,] Pixels(Axis x, Axis y, int columns, int rows)
    {
        var (from, to) = Span();
        double[][] places =
            [.. Values.Select(row => row.Select(Scale.Place).Select(v => v > from ? Math.Min(v, to) : from).ToArray())];
        (int Below, double Share)[] across = Stencil(x, X, columns), upward = Stencil(y, Y, rows);
        double[,] pixels = new double[rows, columns];
        for (int row = 0; row < rows; row++)
        {
            var (j, t) = upward[rows - 1 - row];
            for (int column = 0; column < columns; column++)
            {
                var (i, s) = across[column];
                pixels[row, column] = double.Lerp(
                    double.Lerp(places[j][i], places[j][i + 1], s),
                        double.Lerp(places[j + 1][i], places[j + 1][i + 1], s), t);
            }
        }

        return pixels;
    }

    private static (int Below, double Share)[] Stencil(Axis axis, double[] coordinates, int count)
    {
        double[] places = [.. coordinates.Select(axis.Place)];
        return
        [
            .. Enumerable.Range(0, count).Select(pixel =>
            {
                double at = double.Lerp(places[0], places[^1], (pixel + 0.5) / count);
                int found = Array.BinarySearch(places, at),
                    below = Math.Clamp(found < 0 ? ~found - 1 : found, 0, places.Length - 2);
                return (below, (at - places[below]) / (places[below + 1] - places[below]));
            }),
        ];
    }
}
