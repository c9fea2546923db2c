using ScottPlot;
using SkiaSharp;

namespace Bloch.Plotting;

/// <summary>The typeface inside this assembly, which makes figures independent of the machine's fonts.</summary>
internal sealed class EmbeddedFont : IFontResolver
{
    private const string Alias = "Bloch Inter";

    private readonly SKTypeface typeface;

    private EmbeddedFont()
    {
        using var stream = typeof(EmbeddedFont).Assembly.GetManifestResourceStream("Inter.ttf")!;
        typeface = SKTypeface.FromData(SKData.Create(stream));
    }

    /// <summary>Its name in ScottPlot, whose defaults stay as they are, since other code may use them.</summary>
    public static string Name { get; } = Register();

    /// <summary>The text with look-alikes for the symbols of physics that the typeface lacks.</summary>
    public static string WithLookAlikes(string text) => string.Concat(text.Select(c => c switch
    {
        '⟨' or '\u2329' or '\u3008' => '<',
        '⟩' or '\u232A' or '\u3009' => '>',
        'ℏ' => 'ħ',
        '∥' => '‖',
        _ => c,
    }));

    public SKTypeface? CreateTypeface(string fontName, FontWeight weight, FontSlant slant, FontSpacing spacing) =>
        fontName == Alias ? typeface : null;

    public SKTypeface? CreateTypeface(string fontName, bool bold, bool italic) => fontName == Alias ? typeface : null;

    private static string Register()
    {
        Fonts.FontResolvers.Add(new EmbeddedFont());
        return Alias;
    }
}
