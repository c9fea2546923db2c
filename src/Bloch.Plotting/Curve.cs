namespace Bloch.Plotting;

/// <summary>How the points of a curve are drawn.</summary>
public enum CurveStyle
{
    /// <summary>Joined by a solid line.</summary>
    Line,

    /// <summary>Joined by a dashed line.</summary>
    Dashed,

    /// <summary>As markers.</summary>
    Points,

    /// <summary>As markers on a solid line.</summary>
    LineAndPoints,
}

/// <summary>One curve of a figure. Curves of one label share a colour and an entry in the legend. Immutable.</summary>
public sealed class Curve
{
    /// <summary>A curve through points, in the order given.</summary>
    /// <param name="label">Its name in the legend; empty for none.</param>
    /// <param name="points">Finite points, in the units that the axes name.</param>
    /// <param name="style">How they are drawn.</param>
    public Curve(string label, IEnumerable<(double X, double Y)> points, CurveStyle style = CurveStyle.Line)
    {
        ArgumentNullException.ThrowIfNull(label);
        ArgumentNullException.ThrowIfNull(points);
        (Label, Points) = (label, [.. points]);
        Style = Enum.IsDefined(style) ? style : throw Guard.Bad(
            nameof(style), $"{style} is no CurveStyle. Give one by its name.");
        if (Points.Length == 0)
        {
            throw Guard.Bad(nameof(points), $"The curve '{label}' has no points. Give one or more.");
        }

        foreach (var (x, y) in Points)
        {
            Guard.Finite(x, $"an x of the curve '{label}'", nameof(points));
            Guard.Finite(y, $"a y of the curve '{label}'", nameof(points));
        }
    }

    /// <summary>A band of error bars about a curve, in the colour of the curve that has its label.</summary>
    /// <remarks>Below a positive value it goes down two decades at most, so that it fits a logarithmic axis.</remarks>
    public static Curve Band(string label, IEnumerable<(double X, double Y, double Error)> points)
    {
        (double X, double Y, double Error)[] all = [.. points ?? throw new ArgumentNullException(nameof(points))];
        return new(label, [.. all.Select(p => (p.X, p.Y + p.Error)),
            .. all.Reverse().Select(p => (p.X, p.Y > 0 ? Math.Max(p.Y - p.Error, p.Y / 100) : p.Y - p.Error))])
        { IsBand = true };
    }

    /// <summary>Whether the points are the outline of an area.</summary>
    internal bool IsBand { get; private init; }

    internal string Label { get; }

    internal (double X, double Y)[] Points { get; }

    internal CurveStyle Style { get; }

    /// <summary>Whether it is read on the right-hand axis.</summary>
    internal bool OnRight { get; init; }

    /// <summary>A colour, 0xRRGGBB, in place of the palette's.</summary>
    internal uint? Colour { get; init; }

    /// <summary>The diameter of a marker in the unit of the axes, in place of the usual size.</summary>
    internal double? Diameter { get; init; }

    /// <summary>The width of the line, in pixels.</summary>
    internal float Width { get; init; } = 2;
}
