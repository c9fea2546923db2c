namespace Bloch.Plotting;

/// <summary>What a figure shows, in the units of its axes.</summary>
internal sealed record Scene(Axis X, Axis Y, Curve[] Curves)
{
    public string Title { get; init; } = "";

    public Axis? Right { get; init; }

    public ColourField? Field { get; init; }

    public Patch[] Patches { get; init; } = [];

    /// <summary>Whether a unit is as long on both axes.</summary>
    public bool TrueAspect { get; init; }
}

/// <summary>A translucent polygon behind the curves, with its colour as 0xRRGGBB.</summary>
internal sealed record Patch(string Label, uint Colour, (double X, double Y)[] Corners);
