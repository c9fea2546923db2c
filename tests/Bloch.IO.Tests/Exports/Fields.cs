namespace Bloch.IO.Tests;

/// <summary>Fields whose value tells where it belongs.</summary>
internal static class Fields
{
    public const string AwkwardName = "=1+1, \"Ω\" <a&b>\nOUTER LOOP: Z";

    public static ChargeGrid Grid(int nx = 3, int ny = 4, int nz = 7) =>
        new(Axis(-1, 0.5, nx), Axis(-2, 1.25, ny), Axis(0, 1.42, nz));

    public static double Ramp(double x, double y, double z) => x + (10 * y) + (100 * z);

    public static GridField Potential(ChargeGrid grid, string name = "U") =>
        GridField.Potential(name, grid,
            p => Energy.FromElectronVolts(Ramp(p.X.Angstroms, p.Y.Angstroms, p.Z.Angstroms)));

    public static IEnumerable<Length> Axis(double first, double step, int count) =>
        Enumerable.Range(0, count).Select(i => Length.FromAngstroms(first + (i * step)));
}
