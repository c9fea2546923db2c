using static System.FormattableString;

namespace Bloch;

/// <summary>What may make a basis unreliable, each with its figure.</summary>
internal static class BasisWarnings
{
    // Å between an atom and the wire in the next box. The default box leaves 8 or more.
    private const double LeastVacuum = 6;

    public static IEnumerable<string> Vacuum(Crystal crystal)
    {
        var lattice = Lattice.Of(crystal);
        Fractional[] places = [.. crystal.Atoms.Select(a => lattice.Locate(a.Position) with { W = 0 })];
        Fractional[] neighbours = [new(1, 0, 0), new(0, 1, 0), new(1, 1, 0), new(1, -1, 0)];
        double gap = (from a in places from b in places from shift in neighbours select lattice.Distance(a + shift - b))
            .DefaultIfEmpty(double.PositiveInfinity).Min();
        if (gap < LeastVacuum)
        {
            yield return Invariant(
                $"Only {gap:F1} Å of vacuum part the wire from its image in the next box, so their states mix. Enlarge the box until there are {LeastVacuum} Å or more.");
        }

        double furthest = places.Select(p => Math.Max(
            (Math.Abs(p.U) - 0.5) * lattice.Width, (Math.Abs(p.V) - 0.5) * lattice.Height))
                .DefaultIfEmpty(double.NegativeInfinity).Max();
        if (gap >= LeastVacuum && furthest > -LeastVacuum / 3)
        {
            yield return Invariant(
                $"An atom lies {Math.Abs(furthest):F1} Å {(furthest > 0 ? "outside" : "inside")} the side of the box, so its charge reappears on the opposite side. Centre the wire on x = y = 0.");
        }
    }

    public static IEnumerable<string> Ghosts(IReadOnlyList<WaveSet> sets, Func<double, double[]> bands)
    {
        if (sets.Any(set => set.Residuals is null) && sets.Any(set => !double.IsInteger(set.States.WaveVector)))
        {
            double error = sets.Max(set => bands(set.States.WaveVector).Zip(set.States.Energies.Take(set.Count))
                .Max(pair => Math.Abs(pair.First - pair.Second.ElectronVolts)));
            yield return Invariant(
                $"Waves between Γ and Z without their residuals breed ghost states: at the basis's own wave vectors its bands are up to {error:G3} eV off. Keep the residual, or take the wave vectors 0 and 1 only.");
        }
    }

    public static IEnumerable<string> VacuumLevel(double highest)
    {
        if (highest > 0)
        {
            yield return Invariant(
                $"The energy window reaches {highest:F2} eV above the vacuum level. States there belong to the plane-wave box, not to the wire: distrust results in which they carry charge or current.");
        }
    }
}
