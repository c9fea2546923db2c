using Bloch.Numerics;

namespace Bloch;

/// <summary>
/// A Born pass moves a filling by about one mean free path, and by one phonon's energy. This estimates what all later
/// passes would add, from a diffusion equation for each cell's occupation. It only steers the iteration.
/// </summary>
/// <remarks>
/// The equation is that of a network of resistors. Each rung of the ladder is a row of conductances from the source
/// through the cells to the drain, and within a cell the optical phonons join the rungs.
/// </remarks>
internal static class Diffusion
{
    // This share of every region's scattering is lost, which keeps the fillings of unreachable states where they are.
    private const double LostShare = 1e-6;

    // A cell counts as having at least so many modes, so that its resistance is finite.
    private const double FewestModes = 1e-100;

    // Added to a cell's scattering rate, so that a cell without any divides by no zero.
    private const double TinyRate = 1e-100;

    // Added to the diagonal, so that a rung which is joined to nothing leaves its block invertible.
    private const double TinyConductance = 1e-30;

    /// <summary>The change of the occupation, by cell and rung, that these inflows cause.</summary>
    /// <param name="system">The device.</param>
    /// <param name="rungs">The energies of a ladder.</param>
    /// <param name="inflow">By rung and region: the flux that a pass has added.</param>
    public static Dense Respond(BornSystem system, BornEnergy[] rungs, Func<int, int, double> inflow)
    {
        var regions = system.Regions;
        var rates = Dense.Real(system.Device.Cells, rungs.Length);
        var sources = Dense.Real(system.Device.Cells, rungs.Length);
        for (int rung = 0; rung < rungs.Length; rung++)
        {
            for (int region = 0; region < regions.Count; region++)
            {
                int cell = regions.CellOf[region];
                rates[cell, rung] += Math.Max(rungs[rung].Width[region] * rungs[rung].States[region], 0);
                sources[cell, rung] += inflow(rung, region);
            }
        }

        // The network is block-tridiagonal along the cells, where a block couples the rungs.
        var links = Links(rungs, rates);
        var inverses = EliminateForward(system, rungs, links, rates, sources);
        return SubstituteBack(inverses, links, sources);
    }

    /// <summary>
    /// The conductances along each rung. Row c joins cell c to the one before it. The first row joins the device to the
    /// source, and the last row joins it to the drain.
    /// </summary>
    private static Dense Links(BornEnergy[] rungs, Dense rates)
    {
        int cells = rates.Rows;
        var links = Dense.Real(cells + 1, rungs.Length);
        for (int rung = 0; rung < rungs.Length; rung++)
        {
            var point = rungs[rung];
            links[0, rung] = Math.Max(point.Escape[BornEnergy.AtSource], 0);
            links[cells, rung] = Math.Max(point.Escape[BornEnergy.AtDrain], 0);
            for (int cell = 1; cell < cells; cell++)
            {
                double modesBefore = Math.Max(point.Modes[cell - 1], FewestModes);
                double modes = Math.Max(point.Modes[cell], FewestModes);

                // A link has half the resistance of each cell, and a step in the modes resists as a constriction.
                double before = Resistance(modesBefore, rates[cell - 1, rung]);
                double after = Resistance(modes, rates[cell, rung]);
                double constriction = Math.Abs((1 / modes) - (1 / modesBefore));
                links[cell, rung] = 2 / (before + after + constriction);
            }
        }

        return links;
    }

    /// <summary>A cell with M modes and the scattering rate Γ A resists as Γ A / 4M², but never beyond 1/M.</summary>
    private static double Resistance(double modes, double rate)
    {
        double diffusiveConductance = 4 * modes * modes / (rate + TinyRate);
        return 1 / (modes + diffusiveConductance);
    }

    /// <summary>Eliminates each cell from the next, in the sources too, and returns the inverted blocks.</summary>
    private static Dense[] EliminateForward(
        BornSystem system, BornEnergy[] rungs, Dense links, Dense rates, Dense sources)
    {
        var inverses = new Dense[rates.Rows];
        for (int cell = 0; cell < inverses.Length; cell++)
        {
            var block = Exchange(system, rungs, cell);
            for (int rung = 0; rung < rungs.Length; rung++)
            {
                double toNeighbours = links[cell, rung] + links[cell + 1, rung];
                block[rung, rung] += toNeighbours + (LostShare * rates[cell, rung]) + TinyConductance;
            }

            if (cell > 0)
            {
                var inverseBefore = inverses[cell - 1];
                for (int rung = 0; rung < rungs.Length; rung++)
                {
                    for (int other = 0; other < rungs.Length; other++)
                    {
                        block[rung, other] -= links[cell, rung] * inverseBefore[rung, other] * links[cell, other];
                    }

                    sources[cell, rung] += links[cell, rung] * Blas.Dot(inverseBefore.Row(rung), sources.Row(cell - 1));
                }
            }

            Lu.Invert(block);
            inverses[cell] = block;
        }

        return inverses;
    }

    /// <summary>Solves for the changes of the occupation from the last cell back. They overwrite the sources.</summary>
    private static Dense SubstituteBack(Dense[] inverses, Dense links, Dense sources)
    {
        var changes = sources;
        double[] rightSide = new double[sources.Columns];
        for (int cell = inverses.Length - 1; cell >= 0; cell--)
        {
            bool isLast = cell == inverses.Length - 1;
            for (int rung = 0; rung < rightSide.Length; rung++)
            {
                double fromNextCell = isLast ? 0 : links[cell + 1, rung] * changes[cell + 1, rung];
                rightSide[rung] = sources[cell, rung] + fromNextCell;
            }

            for (int rung = 0; rung < rightSide.Length; rung++)
            {
                changes[cell, rung] = Blas.Dot(inverses[cell].Row(rung), rightSide);
            }
        }

        return changes;
    }

    /// <summary>How the flux out of each rung of a cell (rows) grows with each rung's occupation (columns).</summary>
    private static Dense Exchange(BornSystem system, BornEnergy[] rungs, int cell)
    {
        var regions = system.Regions;
        var block = Dense.Real(rungs.Length, rungs.Length);
        foreach (var (steps, strength, bose) in system.Modes)
        {
            int rungsApart = steps / system.Stride;
            for (int low = 0; low + rungsApart < rungs.Length; low++)
            {
                int high = low + rungsApart;
                for (int region = regions.Start(cell); region < regions.Start(cell + 1); region++)
                {
                    double lowStates = Math.Max(rungs[low].States[region], 0);
                    double highStates = Math.Max(rungs[high].States[region], 0);
                    double coupling = strength / regions.Mass(region) * lowStates * highStates;

                    // The net flux upward is the coupling times N f_low (1 − f_high) − (N + 1) f_high (1 − f_low).
                    // These are its derivatives by f_low and by −f_high.
                    double up = coupling * (bose + rungs[high].Filling(region));
                    double down = coupling * (bose + 1 - rungs[low].Filling(region));
                    block[low, low] += up;
                    block[high, low] -= up;
                    block[high, high] += down;
                    block[low, high] -= down;
                }
            }
        }

        return block;
    }
}
