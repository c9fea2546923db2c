namespace Bloch;

/// <summary>What may make a basis unreliable, each with its figure.</summary>
internal static class BasisWarnings
{
    // Å between an atom and the wire in the next box. The default box leaves 8 or more.
    private const double LeastVacuum = 6;

    // Å. An atom nearer than this to the side of the box shows that the wire is not centred.
    private const double LeastClearance = LeastVacuum / 3;

    /// <summary>Warns of too little vacuum, of a wire off the centre, and of a band edge that fills the box.</summary>
    public static IEnumerable<ResultWarning> Vacuum(Crystal crystal, BandEdges edges)
    {
        var lattice = Lattice.Of(crystal);
        Fractional[] places = [.. crystal.Atoms.Select(atom => lattice.Locate(atom.Position) with { W = 0 })];
        double gap = DistanceToImages(places, lattice, crystal.IsSheet);
        bool isThin = Math.Round(gap, 1) < LeastVacuum;
        if (isThin)
        {
            yield return new(WarningKind.ThinVacuum,
                $"Only {gap:F1} Å of vacuum part the wire from its image in the next box, so their states mix. "
                    + $"Enlarge the box until there are {LeastVacuum} Å or more.",
                ("vacuum_angstrom", gap));
        }

        double furthest = FurthestOutside(places, lattice, crystal.IsSheet);
        if (!isThin && furthest > -LeastClearance)
        {
            string side = furthest > 0 ? "outside" : "inside";
            yield return new(WarningKind.OffCentre,
                $"An atom lies {Math.Abs(furthest):F1} Å {side} the side of the box, "
                    + $"so its charge reappears on the opposite side. Centre the wire on x = y = 0.",
                ("outside_angstrom", furthest));
        }

        // In the vacuum a state decays as exp(−κr), with E = −ħ²κ²/2m. It fills the box unless 1/κ is under half the
        // way to the next wire. The conduction edge is the higher edge, so it is the first to do so.
        double edge = edges.Conduction.ElectronVolts;
        double kappa = 2 / Math.Max(gap, LeastVacuum);
        if (edge > -Constants.Kinetic * kappa * kappa)
        {
            string side = edge > 0 ? "above" : "below";
            string remedy = edge > 0 ? "These potentials bind no empty state: distrust the gap" : "Enlarge the box";
            yield return new(WarningKind.BoxState,
                $"The conduction edge lies {Math.Abs(edge):F2} eV {side} the vacuum level, "
                    + $"so it is a state of the plane-wave box, and the gap changes with the box. {remedy}.",
                ("edge_eV", edge));
        }
    }

    /// <summary>Warns if waves between Γ and Z lack their residuals, given the bands of their basis.</summary>
    public static IEnumerable<ResultWarning> Ghosts(IReadOnlyList<WaveSet> sets, Func<double, double[]> bands)
    {
        bool lacksResiduals = sets.Any(set => !set.KeepsResiduals);
        bool hasInnerWaveVector = sets.Any(set => !double.IsInteger(set.States.WaveVector));
        if (lacksResiduals && hasInnerWaveVector)
        {
            double error = sets.Max(set => LargestError(set, bands(set.States.WaveVector)));
            yield return new(WarningKind.GhostStates,
                $"Waves between Γ and Z without their residuals breed ghost states: at the basis's own wave vectors "
                    + $"its bands are up to {error:G3} eV off. Keep the residual, or take the wave vectors 0 and 1 "
                    + $"only.",
                ("error_eV", error));
        }
    }

    /// <summary>Warns if the highest energy of a window, in eV, lies above the vacuum level.</summary>
    public static IEnumerable<ResultWarning> VacuumLevel(double highest)
    {
        if (highest > 0)
        {
            yield return new(WarningKind.AboveVacuumLevel,
                $"The energy window reaches {highest:F2} eV above the vacuum level. States there belong to the "
                    + $"plane-wave box, not to the wire: distrust results in which they carry charge or current.",
                ("above_eV", highest));
        }
    }

    /// <summary>The least distance across z between an atom and one in a neighbouring box, Å.</summary>
    private static double DistanceToImages(Fractional[] places, Lattice lattice, bool isSheet)
    {
        // A sheet goes on along x, so its only image across the vacuum lies along y.
        Fractional[] neighbours = isSheet ? [new(0, 1, 0)] : [new(1, 0, 0), new(0, 1, 0), new(1, 1, 0), new(1, -1, 0)];
        double least = double.PositiveInfinity;
        foreach (var place in places)
        {
            foreach (var other in places)
            {
                foreach (var shift in neighbours)
                {
                    least = Math.Min(least, lattice.Distance(place + shift - other));
                }
            }
        }

        return least;
    }

    /// <summary>How far the outermost atom lies outside the box, Å. It is negative if all lie inside.</summary>
    private static double FurthestOutside(Fractional[] places, Lattice lattice, bool isSheet)
    {
        double furthest = double.NegativeInfinity;
        foreach (var place in places)
        {
            // A sheet has no side along x, so there it counts as well inside.
            double alongX = isSheet ? -LeastVacuum : (Math.Abs(place.U) - 0.5) * lattice.Width;
            double alongY = (Math.Abs(place.V) - 0.5) * lattice.Height;
            furthest = Math.Max(furthest, Math.Max(alongX, alongY));
        }

        return furthest;
    }

    /// <summary>The largest difference between the energies of a set's waves and a basis's levels, eV.</summary>
    private static double LargestError(WaveSet set, double[] levels)
    {
        var energies = set.States.Energies.Take(set.Count);
        return levels.Zip(energies, (level, energy) => Math.Abs(level - energy.ElectronVolts)).Max();
    }
}
