using System.CommandLine;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Bloch.Studies;

namespace Bloch.Cli;

/// <summary>The options from which a single calculation builds its study.</summary>
/// <param name="parsed">The command line.</param>
/// <param name="options">The command's options.</param>
internal sealed partial class KeyOptions(ParseResult parsed, KeyOption[] options) : IStudyOrigin
{
    // Without an option that names other atoms, the material is the ribbon of the reference transistor.
    private const int ReferenceRibbon = 25;

    public static KeyOption[] OfMaterial() =>
    [
        new("--ribbon", "N", "material.ribbon", "An armchair graphene ribbon of N dimer rows. The default is 25."),
        new("--tube", "n,m", "material.tube"),
        new("--structure", "FILE", "material.structure"),
        new("--espresso", "FOLDER", "material.espresso"),
        new("--direction", "u,v", "material.direction"),
        new("--period", "ANGSTROM", "material.period_angstrom"),
        new("--axis", "x,y,z", "material.axis"),
        new("--tolerance", "ANGSTROM", "material.tolerance_angstrom"),
        new("--elements", "C,H", "material.elements"),
        new("--frame", "N", "material.frame")
        {
            Apply = (study, text) => Set(study, "material.frame", KeyOption.Number(text.Replace('^', '-'))),
        },
        new("--potentials", "SET", "material.potentials"),
        new("--cutoff", "RY", "material.cutoff_Ry"),
        new("--scissor", "EV", "material.scissor_eV"),
    ];

    public static KeyOption[] OfDefects() =>
    [
        new("--device", "FILE", "material.stretch", "A stretch whose ends are perfect wires, or a supercell."),
        new("--scatterer", "FOLDER", "material.scatterer"),
        new("--drain-lead", "FOLDER", "material.drain_lead"),
        new("--align", "potential|fermi", "material.align"),
    ];

    public static KeyOption[] OfLattice() =>
    [
        new("--temperature", "K", "physics.temperature_K"),
        new("--acoustic", "EV,KM_PER_S", "physics.acoustic_eV",
            "Acoustic phonons: the deformation potential and the speed of sound.")
        {
            Apply = SetAcoustic,
        },
    ];

    public static void Set(JsonObject study, string key, JsonNode value) => StudyKey.Named(key).SetIn(study, value);

    public bool Has(string name) => options.Any(each => each.Option.Name == name && each.TextIn(parsed) is not null);

    /// <summary>The study, from what a command starts with and then the options.</summary>
    public Study Read(JsonObject study)
    {
        string[] sources = ["--ribbon", "--tube", "--structure", "--espresso", "--device"];
        if (!sources.Any(Has))
        {
            Set(study, "material.ribbon", ReferenceRibbon);
        }

        foreach (var option in options)
        {
            option.SetIn(study, parsed);
        }

        return StudyReader.Read(study);
    }

    public string Explain(Exception error)
    {
        if (error is not StudyException known)
        {
            return WithOptions(Wording.ForStudy(error));
        }

        var given = options.FirstOrDefault(each => each.Key.Path == known.Key && each.TextIn(parsed) is not null);
        return (given is null ? "" : $"{given.Option.Name} {given.TextIn(parsed)}: ") + WithOptions(known.Cause);
    }

    /// <summary>A message, in which each key that has an option is called by that.</summary>
    public string WithOptions(string message) => KeyInText().Replace(
        message, key => options.FirstOrDefault(each => each.Key.Path == key.Value)?.Option.Name ?? key.Value);

    private static void SetAcoustic(JsonObject study, string text)
    {
        if (text.Split(',') is not [var potential, var speed])
        {
            throw new StudyException("physics.acoustic_eV", "it takes two numbers. Write them like 8,20.");
        }

        Set(study, "physics.acoustic_eV", KeyOption.Number(potential));
        Set(study, "physics.sound_km_per_s", KeyOption.Number(speed));
    }

    [GeneratedRegex(@"\b[a-z]+\.\w+")]
    private static partial Regex KeyInText();
}
