namespace Bloch;

public sealed partial class PlaneWaveHamiltonian
{
    // The check of convergence raises the cutoff by this factor.
    private const double CutoffStep = 1.25;

    // Å. The check of convergence makes the box this much wider and higher.
    private const double MoreVacuum = 4;

    // An error bar raises the cutoff by this factor. That is more than the check does, since a low one errs in steps.
    private const double FinerCutoff = 1.5;

    // Å. An error bar enlarges the box by this. That is less than the check does, since the box is most of its cost.
    private const double FinerVacuum = 2;

    // eV. The check compares only the levels this near to the band edges.
    private const double NearEdge = 1;

    // The check compares so many filled bands, and as many empty ones.
    private const int FrontierBandsPerSide = 2;

    // The wave vectors at which it compares them.
    private static readonly double[] CheckedWaveVectors = [0, 0.5, 1];

    /// <summary>
    /// Solves again with a cutoff 25% higher, and again in a box 4 Å wider and higher, and tells how far the two
    /// highest filled and two lowest empty bands move at k = 0, 0.5 and 1, apart from a shift common to all. Levels
    /// more than 1 eV from the highest filled or lowest empty one are left out.
    /// </summary>
    public PlaneWaveConvergence CheckConvergence(RunControl? control = null)
    {
        if (model is not EmpiricalCrystal { Potentials: var potentials })
        {
            throw Guard.Refusal(
                $"An imported potential holds only at its own cutoff and in its own box. Repeat its run with larger " +
                $"ones.");
        }

        var higherCutoff = new PlaneWaveHamiltonian(Crystal, potentials, options with { Cutoff = CutoffStep * Cutoff });
        var largerBox =
            new PlaneWaveHamiltonian(Crystal.Enlarged(MoreVacuum), potentials, options with { Cutoff = Cutoff });

        double[][] levelsAtEachK = FrontierLevels(control);
        double[] own = [.. levelsAtEachK.SelectMany(levels => levels)];
        var filled = levelsAtEachK.SelectMany(levels => levels.SkipLast(FrontierBandsPerSide));
        var empty = levelsAtEachK.SelectMany(levels => levels.TakeLast(FrontierBandsPerSide));
        double valence = filled.DefaultIfEmpty(own.Min()).Max();
        double conduction = empty.Min();

        // In a metal the two edges overlap, so either may be the lower.
        double lowest = Math.Min(valence, conduction) - NearEdge;
        double highest = Math.Max(valence, conduction) + NearEdge;
        Energy SpreadOfShifts(PlaneWaveHamiltonian other)
        {
            var theirs = other.FrontierLevels(control).SelectMany(levels => levels);
            List<double> shifts = [];
            foreach (var (before, after) in own.Zip(theirs))
            {
                if (before >= lowest && before <= highest)
                {
                    shifts.Add(after - before);
                }
            }

            return Energy.FromElectronVolts(shifts.Max() - shifts.Min());
        }

        return new PlaneWaveConvergence(SpreadOfShifts(higherCutoff), SpreadOfShifts(largerBox));
    }

    /// <summary>The same crystal with a higher cutoff in a larger box; null if the potential is imported.</summary>
    internal PlaneWaveHamiltonian? Finer()
    {
        if (model is not EmpiricalCrystal { Potentials: var potentials })
        {
            return null;
        }

        return new(Crystal.Enlarged(FinerVacuum), potentials, options with { Cutoff = FinerCutoff * Cutoff });
    }

    /// <summary>At each checked wave vector, the highest filled and the lowest empty levels in eV, ascending.</summary>
    private double[][] FrontierLevels(RunControl? control)
    {
        int bands = (int)Math.Ceiling(Electrons / 2) + FrontierBandsPerSide;
        double[] FrontierAt(double k)
        {
            var frontier = Solve(k, bands, control).Energies.TakeLast(2 * FrontierBandsPerSide);
            return [.. frontier.Select(level => level.ElectronVolts)];
        }

        return Array.ConvertAll(CheckedWaveVectors, FrontierAt);
    }
}
