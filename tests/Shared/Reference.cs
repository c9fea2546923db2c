using System.Globalization;
using System.Text.Json;

namespace Bloch.Testing;

/// <summary>
/// Values from an independent NumPy implementation of the same equations. Lengths are in angstrom, energies in eV and
/// k in units of pi/period.
/// </summary>
internal static class Reference
{
    private static readonly JsonElement Root = Read("reference-values.json"), Others = Read("reference-devices.json");
    private static readonly JsonElement Runs = Read("reference-runs.json");

    /// <summary>
    /// The values for a defect, an imported run, a sheet or phonons. Some are from pw.x and pwcond.x.
    /// </summary>
    public static JsonElement Of(string kind, string name) => Others.GetProperty(kind).GetProperty(name);

    /// <summary>The same for the ultrasoft, PAW and magnetic runs. All are from pw.x and pwcond.x 6.7.</summary>
    public static JsonElement OfRun(string kind, string name) => Runs.GetProperty(kind).GetProperty(name);

    public static string PathOf(string file) => Path.Combine(AppContext.BaseDirectory, file);

    /// <summary>The atoms of a device's plain XYZ file, as they stand in it.</summary>
    public static Atom[] AtomsOf(string device) =>
    [
        .. from line in File.ReadLines(PathOf($"{device}.xyz")).Skip(2)
           let words = line.Split(' ', StringSplitOptions.RemoveEmptyEntries)
           let at = Array.ConvertAll(words[1..], word => double.Parse(word, CultureInfo.InvariantCulture))
           select new Atom(words[0], Position.FromAngstroms(at[0], at[1], at[2])),
    ];

    public static JsonElement Bands(string system) => Root.GetProperty("bands").GetProperty(system);

    /// <summary>The cutoff at which a system's values were computed. Those of all ribbon devices share one.</summary>
    public static Energy CutoffOf(string system) => Energy.FromRydbergs(Bands(system).Number("cutoff_Ry"));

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

    private static JsonElement Read(string file) => JsonDocument.Parse(File.ReadAllText(PathOf(file))).RootElement;
}
