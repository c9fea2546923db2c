using System.Xml.Linq;
using SkiaSharp;

namespace Bloch.Plotting.Tests;

/// <summary>Reads back what a saved figure shows.</summary>
internal static class Picture
{
    /// <summary>The texts of the SVG file.</summary>
    public static string[] Texts(Figure figure) => Saved(figure, "figure.svg", path =>
        XDocument.Load(path).Descendants().Where(e => e.Name.LocalName == "text").Select(e => e.Value.Trim())
            .ToArray());

    /// <summary>The pixels of the PNG file that are within a few levels of a colour; y counts downward.</summary>
    public static (int X, int Y)[] Pixels(Figure figure, uint colour) => Saved(figure, "figure.PNG", path =>
    {
        using var bitmap = SKBitmap.Decode(path);
        var (pixels, width, wanted) = (bitmap.Pixels, bitmap.Width, new SKColor(colour));
        bool Near(SKColor c) =>
            Math.Abs(c.Red - wanted.Red) + Math.Abs(c.Green - wanted.Green) + Math.Abs(c.Blue - wanted.Blue) < 8;
        return Enumerable.Range(0, pixels.Length).Where(i => Near(pixels[i])).Select(i => (i % width, i / width))
            .ToArray();
    });

    public static void Shows(Figure figure, params string[] texts) => Assert.Empty(texts.Except(Texts(figure)));

    private static T Saved<T>(Figure figure, string name, Func<string, T> read)
    {
        var folder = Directory.CreateTempSubdirectory();
        try
        {
            string path = Path.Combine(folder.FullName, "new folder", name);
            figure.Save(path);
            return read(path);
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }
}
