using ScottPlot;

namespace Bloch.Plotting;

/// <summary>Colours, as 0xRRGGBB, that stay apart under common colour blindness: Okabe and Ito's.</summary>
internal static class Palette
{
    public const uint Blue = 0x0072B2, Vermilion = 0xD55E00, Green = 0x009E73, Purple = 0xCC79A7, Orange = 0xE69F00;
    public const uint Sky = 0x56B4E9, Black = 0x000000, Grey = 0x777777, White = 0xFFFFFF;

    private static readonly uint[] Cycle = [Blue, Vermilion, Green, Purple, Orange, Sky, Black];

    private static readonly MarkerShape[] Markers =
        [MarkerShape.FilledCircle, MarkerShape.FilledSquare, MarkerShape.FilledTriangleUp, MarkerShape.FilledDiamond,
            MarkerShape.FilledTriangleDown];

    /// <summary>The colour of one of several curves. Too many for the cycle take Viridis, less its pale end.</summary>
    public static Color Of(int index, int count) =>
        count <= Cycle.Length ? From(Cycle[index])
        : new ScottPlot.Colormaps.Viridis().GetColor(0.9 * index / (count - 1));

    public static MarkerShape Marker(int index) => Markers[index % Markers.Length];

    public static Color From(uint colour) => Color.FromARGB(0xFF000000 | colour);
}
