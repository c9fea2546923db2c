using System.Globalization;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Security.Cryptography;

namespace Bloch;

/// <summary>The settings that identify a calculation, by which saved work is matched to it.</summary>
internal static class Fingerprints
{
    /// <summary>The name below which a simulation or a stage lists the corrections of its model.</summary>
    public const string Revisions = "revisions";

    /// <summary>Everything that determines a simulation's points.</summary>
    public static Settings Inputs(SimulationBuilder stages) => new()
    {
        OfDevice(stages.Device),
        { "temperature", stages.Temperature },
        { "accuracy", stages.RelativeError },
        { "basis", stages.Basis!.Settings() },
        { "transport", Of(stages.Transport!) },
        { "poisson", Of(stages.Poisson!) },
        { "self_consistency", OfLoop(stages.Options) },
        { Revisions, Corrections(stages) },
    };

    public static Settings OfDevice(Device device)
    {
        Settings settings = new() { { "cells", device.Cells }, { "electrostatics", device.Electrostatics.Settings() } };
        if (device.Stretch is { DifferingPart: not null } stretch)
        {
            settings.Add("stretch", OfStretch(stretch));
        }
        else
        {
            settings.Add("crystal", OfCrystal(device.Crystal));
        }

        return settings;
    }

    public static Settings OfCrystal(Crystal crystal) => new()
    {
        { "period", Rounded(crystal.Period) },
        { "width", Rounded(crystal.CrossSection.Width) },
        { "height", Rounded(crystal.CrossSection.Height) },
        { "shear", Rounded(crystal.CrossSection.Shear) },
        { "sheet", crystal.IsSheet },
        { "atoms", Table(crystal.Atoms) },
    };

    /// <summary>
    /// Any stage: its own settings, or else its type and the ToString that its author wrote. One that the compiler
    /// wrote does not do, since it leaves out private fields and the content of arrays and functions.
    /// </summary>
    /// <exception cref="InvalidOperationException">The stage has fields, and does not describe them.</exception>
    public static Settings Of(object stage)
    {
        if (stage is IHasSettings own)
        {
            return own.Settings;
        }

        var type = stage.GetType();
        if (HasOwnToString(type))
        {
            return new() { { "type", type }, { "description", InInvariantCulture(stage.ToString) } };
        }

        if (HasFields(type))
        {
            throw Guard.Refusal(
                $"{type.Name} does not describe itself, so saved work could not be told from that of another " +
                $"{type.Name}. Override its ToString to give every setting that changes a result.");
        }

        return new() { { "type", type } };
    }

    /// <summary>SHA-256 of the UTF-16 code units, in hexadecimal.</summary>
    public static string Digest(string text) =>
        Convert.ToHexStringLower(SHA256.HashData(MemoryMarshal.AsBytes(text.AsSpan())));

    /// <summary>
    /// The corrections of the physical model that bear on a simulation. Points that were saved without one do not match
    /// it, so a sweep does not go on from them.
    /// </summary>
    private static Settings Corrections(SimulationBuilder stages)
    {
        var traits = stages.Transport!.Traits;
        Settings revisions = [];

        // A sheet's transverse wave vectors adapt to the device.
        if (stages.Device.Crystal.IsSheet)
        {
            revisions.Add("adaptive_wave_vectors", true);
        }

        // Phonons set the filling of unbroadened states.
        if (traits.Scatters)
        {
            revisions.Add("phonon_filling", true);
        }

        // Long leads and channels fill the dips of their potential.
        if (stages.UniformParts.Any)
        {
            revisions.Add("dip_filling", true);
        }

        // The wire goes on beneath a wide-band metal, which broadens its levels there.
        if (traits.Accuracy.MetalBroadening != default)
        {
            revisions.Add("wire_beneath_metal", true);
        }

        // The bound states of a tunnel FET hold the carriers of its drain, and not those of its more heavily doped end.
        var device = stages.Device;
        if (device.HasOppositeLeads && BiasConditions.IsNTypeOnBalance(device, _ => null) != device.Polarity > 0)
        {
            revisions.Add("tunnel_fet_filling", true);
        }

        return revisions;
    }

    private static Settings OfLoop(SelfConsistencyOptions options) => new()
    {
        { "tolerance", options.Tolerance },
        { "grid_spacing", options.GridSpacing },
        { "mixer", Of(options.Mixer ?? new DiisMixer()) },
        { "nonlinear_response", options.NonlinearResponse },
    };

    private static Settings OfStretch(WireStretch stretch) => new()
    {
        { "source", OfCrystal(stretch.Source) },
        { "drain", OfCrystal(stretch.Drain) },
        { "length", Rounded(stretch.Length) },
        { "atoms", Table(stretch.Atoms) },
    };

    /// <summary>A row for each atom: its element, and x, y and z in Å.</summary>
    private static string Table(IEnumerable<Atom> atoms)
    {
        static object[] Row(string element, Position at) =>
            [element, Rounded(at.X).Angstroms, Rounded(at.Y).Angstroms, Rounded(at.Z).Angstroms];
        return Settings.Table(atoms.Select(atom => Row(atom.Element, atom.Position)));
    }

    /// <summary>To 1e-10 Å, since the last bit of a sine differs between platforms. Adding 0 turns −0 into 0.</summary>
    private static Length Rounded(Length length) => Length.FromAngstroms(Math.Round(length.Angstroms, 10) + 0.0);

    private static string? InInvariantCulture(Func<string?> describe)
    {
        var culture = CultureInfo.CurrentCulture;
        try
        {
            CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
            return describe();
        }
        finally
        {
            CultureInfo.CurrentCulture = culture;
        }
    }

    private static bool HasOwnToString(Type type)
    {
        var method = type.GetMethod(nameof(ToString), Type.EmptyTypes)!;
        bool isInherited = method.DeclaringType == typeof(object) || method.DeclaringType == typeof(ValueType);
        return !isInherited && !method.IsDefined(typeof(CompilerGeneratedAttribute), inherit: false);
    }

    private static bool HasFields(Type? type)
    {
        const BindingFlags Any = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic;
        return type is not null && (type.GetFields(Any).Length > 0 || HasFields(type.BaseType));
    }
}
