namespace Bloch.Studies;

/// <summary>Turns the bare numbers of a study, which may be left out, into quantities.</summary>
internal static class Units
{
    public static T? Maybe<T>(double? value, Func<double, T> unit)
        where T : struct => value is { } number ? unit(number) : null;

    public static Length? Nanometres(double? value) => Maybe(value, Length.FromNanometres);

    public static Length? Angstroms(double? value) => Maybe(value, Length.FromAngstroms);

    public static Energy? ElectronVolts(double? value) => Maybe(value, Energy.FromElectronVolts);
}
