using System.Globalization;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Security.Cryptography;

namespace Bloch;

/// <summary>A built-in stage that can say what determines its results.</summary>
internal interface IFingerprinted
{
    /// <summary>A text that is the same for equal stages, in any process and culture, and differs otherwise.</summary>
    string Fingerprint { get; }
}

/// <summary>The inputs of a calculation as text. Saved work is matched by it, so the wording must stay.</summary>
internal static class Fingerprints
{
    /// <summary>The name of the input that lists the corrections of the model.</summary>
    public const string Model = "model";

    /// <summary>Everything that determines a simulation's points, by name.</summary>
    public static SortedDictionary<string, string> Inputs(SimulationBuilder stages)
    {
        var inputs = Settings(stages);
        if (string.Join('\n', Corrections(stages)) is { Length: > 0 } model)
        {
            inputs[Model] = model;
        }

        return inputs;
    }

    /// <summary>
    /// Each correction of the physical model since format 1 began that bears on a simulation. Points that lack one do
    /// not match it, so a sweep does not go on from them. Simulations that none bears on keep their old inputs.
    /// </summary>
    private static IEnumerable<string> Corrections(SimulationBuilder stages)
    {
        if (stages.Device.Crystal.IsSheet)
        {
            yield return "transverse wave vectors adapt to the device";
        }

        if (stages.Transport!.Traits.Scatters)
        {
            yield return "phonons set the filling of unbroadened states";
        }

        if (stages.UniformParts.Any)
        {
            yield return "long leads and channels fill their dips";
        }
    }

    private static SortedDictionary<string, string> Settings(SimulationBuilder stages) => new(StringComparer.Ordinal)
    {
        ["crystal"] = OfAtoms(stages.Device),
        ["cells"] = Text($"{stages.Device.Cells}"),
        ["electrostatics"] = stages.Device.Electrostatics.Fingerprint().TrimEnd('\n'),
        ["temperature"] = Text($"{stages.Temperature.Kelvins:R} K"),
        ["basis"] = stages.Basis!.Fingerprint(),
        ["transport"] = Of(stages.Transport!),
        ["poisson"] = Of(stages.Poisson!),
        ["self_consistency"] = Lines(
            $"tolerance {stages.Options.Tolerance.ElectronVolts:R} eV",
            $"grid spacing {stages.Options.GridSpacing.Angstroms:R} angstrom",
            stages.Options.Mixer is { } mixer
                ? (FormattableString)$"mixer {Of(mixer)}"
                : $"DIIS history 20",
            $"nonlinear response {stages.Options.NonlinearResponse}"),
    };

    public static string OfAtoms(Device device) =>
        device.Stretch is { DifferingPart: not null } stretch ? OfStretch(stretch) : OfCrystal(device.Crystal);

    public static string OfStretch(WireStretch stretch) => string.Join('\n',
        OfCrystal(stretch.Source), OfCrystal(stretch.Drain),
        Lines([$"{stretch.Atoms.Count} atoms over {Round(stretch.Length):R} angstrom", .. stretch.Atoms.Select(Line)]));

    /// <summary>Lengths are rounded to 1e-10 Å, since the last bit of a sine differs between platforms.</summary>
    public static string OfCrystal(Crystal crystal)
    {
        var (box, sheet) = (crystal.CrossSection, crystal.IsSheet ? ", a sheet" : "");
        return Lines(
        [
            $"{crystal.Atoms.Count} atoms, period {Round(crystal.Period):R} angstrom",
            $"box {Round(box.Width):R} by {Round(box.Height):R}, shear {Round(box.Shear):R}{sheet}",
            .. crystal.Atoms.Select(Line),
        ]);
    }

    /// <summary>
    /// Any stage: its type and, unless it has no fields, the ToString that its author wrote. One that the compiler
    /// wrote does not do, since it leaves out private fields and the content of arrays and functions.
    /// </summary>
    public static string Of(object stage)
    {
        if (stage is IFingerprinted own)
        {
            return own.Fingerprint;
        }

        var type = stage.GetType();
        var method = type.GetMethod(nameof(ToString), Type.EmptyTypes)!;
        if (method.DeclaringType == typeof(object) || method.DeclaringType == typeof(ValueType)
            || method.IsDefined(typeof(CompilerGeneratedAttribute), inherit: false))
        {
            return !HasFields(type) ? type.ToString() : throw Guard.Refusal(
                $"{type.Name} does not describe itself, so saved work could not be told from that of another "
                    + $"{type.Name}. Override its ToString to give every setting that changes a result.");
        }

        var culture = CultureInfo.CurrentCulture;
        try
        {
            CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
            return $"{type}: {stage}";
        }
        finally
        {
            CultureInfo.CurrentCulture = culture;
        }
    }

    public static string Lines(params FormattableString[] lines) => string.Join('\n', lines.Select(Text));

    /// <summary>SHA-256 of the UTF-16 code units, in hexadecimal.</summary>
    public static string Digest(string text) =>
        Convert.ToHexStringLower(SHA256.HashData(MemoryMarshal.AsBytes(text.AsSpan())));

    private static double Round(Length length) => Math.Round(length.Angstroms, 10) + 0.0;

    private static FormattableString Line(Atom a) =>
        $"{a.Element} {Round(a.Position.X):R} {Round(a.Position.Y):R} {Round(a.Position.Z):R}";

    private static string Text(FormattableString text) => FormattableString.Invariant(text);

    private static bool HasFields(Type? type) => type is not null &&
        (type.GetFields(BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic).Length > 0
            || HasFields(type.BaseType));
}
