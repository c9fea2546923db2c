using System.Text.Json;

namespace Bloch.Testing;

/// <summary>
/// Values from an independent NumPy implementation of the same equations. Lengths are in angstrom, energies in eV and
/// k in units of pi/period.
/// </summary>
internal static class Reference
{
    private static readonly JsonElement Root = JsonDocument
        .Parse(File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "reference-values.json"))).RootElement;

    public static JsonElement Bands(string system) => Root.GetProperty("bands").GetProperty(system);

    public static JsonElement Barrier(int width) =>
        Root.GetProperty("barriers").EnumerateArray().Single(b => b.Number("width") == width);

    public static JsonElement Transistor(string name) => Root.GetProperty("transistors").GetProperty(name);

    /// <summary>The atoms and the box of one of the band-structure systems.</summary>
    public static Crystal CrystalOf(string system)
    {
        double[] box = Bands(system).Numbers("box_angstrom");
        var atoms = Bands(system).GetProperty("atoms").EnumerateArray().Select(a =>
            new Atom(a[0].GetString()!, Position.FromAngstroms(a[1].GetDouble(), a[2].GetDouble(), a[3].GetDouble())));
        return new Crystal(atoms, Length.FromAngstroms(box[2]),
            CrossSection.Rectangle(Length.FromAngstroms(box[0]), Length.FromAngstroms(box[1])));
    }

    public static double Number(this JsonElement element, string name) => element.GetProperty(name).GetDouble();

    public static double[] Numbers(this JsonElement element, string name) =>
        [.. element.GetProperty(name).EnumerateArray().Select(v => v.GetDouble())];
}
