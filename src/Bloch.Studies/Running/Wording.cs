namespace Bloch.Studies;

/// <summary>Turns the library's advice, which names C# members, into advice that a study can follow.</summary>
internal static class Wording
{
    private static readonly (string InCode, string InStudy)[] Names =
    [
        ("the Period option", "material.period_angstrom"),
        ("the Axis option", "material.axis"),
        ("the Tolerance option", "material.tolerance_angstrom"),
        ("the Elements option", "material.elements"),
        ("the Frame option", "material.frame"),
        ("SelfConsistencyOptions.MaxSteps", "numerics.max_steps"),
        ("SelfConsistencyOptions.GridSpacing", "numerics.grid_angstrom"),
        ("the GateOffset", "device.gate_offset_nm"),
        ("PlaneWaveOptions.Cutoff", "material.cutoff_Ry"),
        ("Phonons.EnergyStep", "numerics.phonon_step_eV"),
        ("BlochBasisOptions.Reduce", "numerics.reduce"),
        ("SheetOptions.Tolerance", "numerics.accuracy"),
        ("WithAccuracy", "numerics.accuracy"),
    ];

    public static string ForStudy(string message) =>
        Names.Aggregate(message, (text, name) => text.Replace(name.InCode, name.InStudy, StringComparison.Ordinal));

    public static string ForStudy(Exception error)
    {
        // The name of a C# parameter means nothing in a study.
        string parameter = $" (Parameter '{(error as ArgumentException)?.ParamName}')";
        return ForStudy(error.Message.Replace(parameter, "", StringComparison.Ordinal));
    }
}
