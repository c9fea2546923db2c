using Bloch.Numerics;

namespace Bloch;

/// <summary>
/// The self-consistent Born iteration for energies that exchange carriers only with each other. One thread uses it at a
/// time.
/// </summary>
/// <remarks>
/// With n = f A and p = A − n in a region, a the acoustic coupling, o an optical one and N its phonons,
/// Σ_in(E) = a n(E) + o (N + 1) n(E + ħω) + o N n(E − ħω), and Σ_out(E) = a p(E) + o (N + 1) p(E − ħω) + o N p(E + ħω).
/// The width is their sum, and the filling is the share of the first.
/// </remarks>
/// <param name="system">The device.</param>
/// <param name="rungs">The energies, ascending by the system's stride.</param>
internal sealed class BornLadder(BornSystem system, BornEnergy[] rungs)
{
    // The passes that the mixer remembers.
    private const int History = 20;

    // Progress is judged after each round of so many passes.
    private const int Round = 7;

    // A round of plain passes is slow unless it divides the residual by this.
    private const double PlainProgress = 30;

    // The same for a round with diffusion.
    private const double DiffusionProgress = 2;

    // The widths are held once their error is below this share of their tolerance.
    private const double WellSettled = 0.3;

    // A rung is not solved again for a change below this share of its part of the tolerances.
    private const double Unnoticed = 0.25;

    // A width that a pass multiplies by more than this is growing. Once the residual has stalled, any gain counts.
    private const double ClearGrowth = 1.02;

    // The mixer may take a width no further than this factor from that of a plain pass.
    private const double MixerRange = 3;

    // 1/eV. Widths are compared with that which so many states would give, where there are fewer.
    private const double FewStates = 0.1;

    // The inflows of energies that have next to no states need be no better than this.
    private const double GapTolerance = 1e-8;

    // A residual below this that has stalled is rounding, which no further pass removes.
    private const double Rounding = 1e-9;

    // A residual has stalled if it has not halved in so many passes.
    private const int StalledPasses = 3 * Round;

    private readonly int regions = system.Regions.Count;

    // The unknowns are so many widths, by rung and then by region, and after them as many excess fillings.
    private readonly int size = system.Regions.Count * rungs.Length;

    // The factor from which a width counts as growing.
    private double growth = ClearGrowth;

    /// <summary>Iterates until a pass changes the widths and the inflows by less than these shares.</summary>
    /// <returns>The residual of each pass if it fails, and otherwise nothing.</returns>
    public double[] Converge(double widthTolerance, double inflowTolerance, RunControl control)
    {
        double floor = WidthsOfFewStates();
        var mixer = new Diis(History);
        List<double> residuals = [];
        double residualAtLastRound = double.PositiveInfinity;
        bool settled = false;
        bool diffuse = false;
        BornEnergy[] changed = Array.FindAll(rungs, rung => !rung.HasStates);
        while (residuals.Count < system.MaxPasses)
        {
            control.For(changed.Length, i => changed[i].Solve(countModes: diffuse));
            double[] input = [.. rungs.SelectMany(rung => rung.Width), .. rungs.SelectMany(rung => rung.Excess)];
            double[] output = Scatter();

            // A filling counts by the inflow that it causes, which goes as the width.
            double[] weights = [.. Enumerable.Repeat(1.0, size), .. output.AsSpan(0, size)];
            var (widthError, inflowError, scale) = Errors(input, output, floor);

            // What leaks goes as the width times the states. In a gap there are none, and the fillings are rounding.
            double allowedInGap = Math.Min(GapTolerance, inflowTolerance * floor / (scale - floor));
            double allowed = Math.Max(inflowTolerance, allowedInGap);
            if (widthError <= widthTolerance * scale && inflowError <= allowed * scale)
            {
                return [];
            }

            // Once the widths are good they are held, which leaves a nearly linear problem for the fillings.
            bool widthsAreGood = widthError <= widthTolerance * scale * (settled ? 1 : WellSettled);
            if (settled != widthsAreGood)
            {
                settled = widthsAreGood;
                mixer = new Diis(History);
            }

            if (settled)
            {
                Array.Copy(input, output, size);
            }

            if (diffuse)
            {
                AddLaterPasses(input, output);
            }

            double residual = (settled ? inflowError : widthError + inflowError) / scale;
            residuals.Add(residual);
            bool hasStalled = HasStalled(residuals);
            if (residual < Rounding && hasStalled)
            {
                return [];
            }

            // The width of a level that is nearly bound grows very slowly, and the mixer would take it back each time.
            growth = hasStalled && !settled ? 1 : ClearGrowth;

            bool slow = false;
            if (residuals.Count % Round == 2)
            {
                slow = residual > residualAtLastRound / (diffuse ? DiffusionProgress : PlainProgress);
                residualAtLastRound = residual;
            }

            double[] change = mixer.Sum(output, -1, input);
            if (slow)
            {
                // Plain passes suit a short device, and diffusion a long one. When one is slow, the other has its turn.
                Accept(mixer.Sum(input, 0.5, change), output, leastChanges: default);
                changed = rungs;
                diffuse = !diffuse;
                mixer = new Diis(History);
            }
            else
            {
                // Most energies hold too few carriers or states for their last changes to count.
                double ofRung = Unnoticed * scale / rungs.Length;
                var leastChanges = (ofRung * widthTolerance, ofRung * allowed);
                changed = Accept(mixer.Sum(input, 1, mixer.Step(change, output, weights)), output, leastChanges);
            }
        }

        return [.. residuals];
    }

    private static bool HasStalled(List<double> residuals) => residuals.Count > StalledPasses
        && residuals[^StalledPasses..].Min() > residuals[..^StalledPasses].Min() / 2;

    /// <summary>
    /// Widths of zero solve the equations too, and the mixer is drawn to them. So none may fall far below that of a
    /// plain pass, and one that a pass widens must grow.
    /// </summary>
    private double SafeWidth(double mixed, double plain, double old)
    {
        double least = plain > growth * old ? Math.Sqrt(old * plain) : 0;
        return Math.Clamp(mixed, Math.Max(least, plain / MixerRange), MixerRange * plain);
    }

    /// <summary>The sum of all widths if every region had <see cref="FewStates"/> at every rung.</summary>
    private double WidthsOfFewStates()
    {
        double coupling = system.Elastic + system.Modes.Sum(mode => mode.Strength);
        double inverseMasses = Enumerable.Range(0, regions).Sum(j => 1 / system.Regions.Mass(j));
        return FewStates * rungs.Length * coupling * inverseMasses;
    }

    /// <summary>What a pass changed in the widths and the inflows, and the sum of the widths for comparison.</summary>
    private (double Width, double Inflow, double Scale) Errors(double[] input, double[] output, double floor)
    {
        double widthError = 0;
        double inflowError = 0;
        double scale = floor;
        for (int i = 0; i < size; i++)
        {
            scale += output[i];
            widthError += Math.Abs(output[i] - input[i]);
            inflowError += output[i] * Math.Abs(output[size + i] - input[size + i]);
        }

        return (widthError, inflowError, scale);
    }

    /// <summary>The widths, and then the excess fillings, that the present states give.</summary>
    private double[] Scatter()
    {
        double[] output = new double[2 * size];
        int stride = system.Stride;
        for (int i = 0; i < size; i++)
        {
            var (r, j) = Math.DivRem(i, regions);
            var (filled, empty, _) = rungs[r].Source;
            double width = system.Elastic * rungs[r].States[j];
            double inflow = system.Elastic * rungs[r].Surplus[j];

            // By detailed balance, the source's filling drops out of the excess inflow.
            foreach (var (steps, strength, bose) in system.Modes)
            {
                if (rungs.ElementAtOrDefault(r + (steps / stride)) is { } above)
                {
                    width += strength * (((bose + above.Source.Filled) * above.States[j]) + above.Surplus[j]);
                    inflow += strength * (bose + empty) * above.Surplus[j];
                }

                if (rungs.ElementAtOrDefault(r - (steps / stride)) is { } below)
                {
                    width += strength * (((bose + below.Source.Empty) * below.States[j]) - below.Surplus[j]);
                    inflow += strength * (bose + filled) * below.Surplus[j];
                }
            }

            output[i] = Math.Max(width, 0) / system.Regions.Mass(j);
            output[size + i] = width > 0 ? Math.Clamp(inflow / width, -filled, empty) : rungs[r].Excess[j];
        }

        return output;
    }

    /// <summary>Adds to the fillings what diffusion makes of their change.</summary>
    private void AddLaterPasses(double[] input, double[] output)
    {
        double ExtraInflow(int rung, int region)
        {
            int i = (rung * regions) + region;
            return rungs[rung].States[region] * output[i] * (output[size + i] - input[size + i]);
        }

        var later = Diffusion.Respond(system, rungs, ExtraInflow);
        for (int i = 0; i < size; i++)
        {
            var (r, j) = Math.DivRem(i, regions);
            int cell = system.Regions.CellOf[j];
            double filling = rungs[r].Filling(j);
            double Inflow(int rung, double factor) =>
                rung < 0 || rung >= rungs.Length ? 0 : factor * rungs[rung].States[j] * later[cell, rung];
            double inflow = Inflow(r, system.Elastic);
            foreach (var (steps, strength, bose) in system.Modes)
            {
                inflow += Inflow(r + (steps / system.Stride), strength * (bose + 1 - filling))
                    + Inflow(r - (steps / system.Stride), strength * (bose + filling));
            }

            output[size + i] += output[i] > 0 ? Math.Clamp(inflow / system.Regions.Mass(j) / output[i], -1, 1) : 0;
        }
    }

    /// <summary>Gives the rungs their next widths and fillings, and returns those that must be solved again.</summary>
    /// <param name="mixed">The mixer's unknowns.</param>
    /// <param name="plain">Those of a plain pass.</param>
    /// <param name="leastChanges">A rung whose widths and inflows would change by less, in eV, stays as it is.</param>
    private BornEnergy[] Accept(double[] mixed, double[] plain, (double Width, double Inflow) leastChanges)
    {
        List<BornEnergy> changed = [];
        double[] widths = new double[regions];
        double[] excesses = new double[regions];
        foreach (var (r, rung) in rungs.Index())
        {
            double widthChange = 0;
            double inflowChange = 0;
            for (int j = 0; j < regions; j++)
            {
                int i = (r * regions) + j;
                widths[j] = SafeWidth(mixed[i], plain[i], rung.Width[j]);
                excesses[j] = Math.Clamp(mixed[size + i], -rung.Source.Filled, rung.Source.Empty);
                widthChange += Math.Abs(widths[j] - rung.Width[j]);
                inflowChange += widths[j] * Math.Abs(excesses[j] - rung.Excess[j]);
            }

            if (!(widthChange < leastChanges.Width && inflowChange < leastChanges.Inflow))
            {
                widths.CopyTo(rung.Width, 0);
                excesses.CopyTo(rung.Excess, 0);
                changed.Add(rung);
            }
        }

        return [.. changed];
    }
}
