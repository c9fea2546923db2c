namespace Bloch;

/// <summary>The electrons or the holes of a charge. The arrays are its own, so writing to them changes it.</summary>
/// <param name="Counts">The carriers in each cell.</param>
/// <param name="Slopes">How fast each count grows as the Fermi level moves toward the carriers' band, 1/eV.</param>
internal readonly record struct CarrierCounts(double[] Counts, double[] Slopes)
{
    public static CarrierCounts Of(MobileCharge charge, bool electrons) => electrons
        ? new CarrierCounts(charge.Electrons, charge.ElectronSlope)
        : new CarrierCounts(charge.Holes, charge.HoleSlope);
}
