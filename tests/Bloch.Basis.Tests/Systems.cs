using System.Collections.Concurrent;

namespace Bloch.Basis.Tests;

/// <summary>The crystals that the tests share, and their bases, each computed once.</summary>
internal static class Systems
{
    private static readonly ConcurrentDictionary<string, Lazy<BlochBasis>> Bases = new();

    /// <summary>At the cutoffs for which the reference values were computed.</summary>
    public static PlaneWaveHamiltonian Hamiltonian(string system) => system switch
    {
        "tube-6-6" => new(Crystal.Nanotube(6, 6), PseudopotentialSet.Mayer),
        "tube-10-0" => AsInReference(system, PseudopotentialSet.Mayer),
        "silicon" or "si21h20" => AsInReference(system, PseudopotentialSet.Zunger),
        _ => AsInReference(system, PseudopotentialSet.Kurokawa),
    };

    public static BlochBasis Basis(string system) =>
        Bases.GetOrAdd(system, _ => new(() => BlochBasis.Compute(Hamiltonian(system)))).Value;

    /// <summary>
    /// A carbon crystal at a low cutoff, for tests that compare the code with itself or with an invariant.
    /// </summary>
    public static PlaneWaveHamiltonian Cheap(Crystal crystal, bool symmetry = true, double rydbergs = 8) =>
        new(crystal, PseudopotentialSet.Kurokawa,
            new() { Cutoff = Energy.FromRydbergs(rydbergs), UseSymmetry = symmetry });

    public static Crystal Narrow(int width = 3) => Crystal.ArmchairRibbon(width).WithVacuum(Angstroms(8));

    public static Crystal Moved(Crystal crystal, Func<double, double, double, (double X, double Y, double Z)> move,
        CrossSection? box = null) =>
        new(crystal.Atoms.Select(a =>
        {
            var (x, y, z) = move(a.Position.X.Angstroms, a.Position.Y.Angstroms, a.Position.Z.Angstroms);
            return a with { Position = Position.FromAngstroms(x, y, z) };
        }), crystal.Period, box ?? crystal.CrossSection);

    public static Length Angstroms(double value) => Length.FromAngstroms(value);

    public static EnergyWindow Window(double low, double high) =>
        new(Energy.FromElectronVolts(low), Energy.FromElectronVolts(high));

    public static double[] ElectronVolts(this IEnumerable<Energy> energies) =>
        [.. energies.Select(e => e.ElectronVolts)];

    public static void AssertClose(IEnumerable<double> expected, IEnumerable<double> actual, double tolerance) =>
        Assert.Equal(expected, actual, (a, b) => Math.Abs(a - b) <= tolerance);

    private static PlaneWaveHamiltonian AsInReference(string system, PseudopotentialSet set) =>
        new(Reference.CrystalOf(system), set, new() { Cutoff = Reference.CutoffOf(system) });
}
