namespace Bloch.Testing;

/// <summary>Graphene along (1, 2), with a gap from a potential that is stronger on one sublattice.</summary>
internal static class GappedSheet
{
    private static readonly double Side = 1.42 * Math.Sqrt(3);

    public static Crystal Crystal { get; } = Crystal.Sheet(
        [new("B", default), new("N", Position.FromAngstroms(0, 1.42, 0))],
        Position.FromAngstroms(Side, 0, 0), Position.FromAngstroms(-Side / 2, 2.13, 0), (1, 2));

    /// <summary>Mayer's carbon times 1 − g and 1 + g. The gap is about 57 g eV.</summary>
    public static PseudopotentialSet Potentials(double g)
    {
        static Pseudopotential Carbon(double strength) => Pseudopotential.FromFormFactor(
            q => strength * PseudopotentialSet.Mayer.Potentials["C"].FormFactor(q), 1);
        return PseudopotentialSet.Mayer.With("B", Carbon(1 - g)).With("N", Carbon(1 + g));
    }
}
