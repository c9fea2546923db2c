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
    // The mixer remembers so many passes, and its progress is judged after each round of so many.
    private const int History = 20, Round = 7;

    // A width that a pass multiplies by more than this is growing.
    private const double Growth = 1.02;

    // 1/eV. Widths are compared with that which so many states would give, where there are fewer.
    private const double FewStates = 0.1;

    // The inflows of energies that have next to no states need be no better than this.
    private const double GapTolerance = 1e-8;

    // A residual below this that has not halved in so many passes is rounding, which no further pass removes.
    private const double Rounding = 1e-9;
    private const int StalledPasses = 3 * Round;

    private readonly int count = system.Regions.Count, size = system.Regions.Count * rungs.Length;

    /// <summary>Iterates until a pass changes the widths and the inflows by less than these shares.</summary>
    /// <returns>The residual of each pass if it fails, and otherwise nothing.</returns>
    public double[] Converge(double widthTolerance, double inflowTolerance, RunControl control)
    {
        double floor = FewStates * rungs.Length * (system.Elastic + system.Modes.Sum(mode => mode.Strength))
            * Enumerable.Range(0, count).Sum(j => 1 / system.Regions.Mass(j));
        var (mixer, mark) = (new Anderson(History), double.PositiveInfinity);
        List<double> residuals = [];
        for (bool settled = false, diffuse = false; residuals.Count < system.MaxPasses;)
        {
            control.For(rungs.Length, i => rungs[i].Solve(countModes: diffuse));
            double[] input = [.. rungs.SelectMany(rung => rung.Width), .. rungs.SelectMany(rung => rung.Excess)];
            double[] output = Scatter(), weights = new double[2 * size];
            double widthError = 0, inflowError = 0, scale = floor;
            for (int i = 0; i < size; i++)
            {
                scale += output[i];
                widthError += Math.Abs(output[i] - input[i]);
                inflowError += output[i] * Math.Abs(output[size + i] - input[size + i]);
                (weights[i], weights[size + i]) = (1, output[i]);
            }

            // What leaks goes as the width times the states. In a gap there are none, and the fillings are rounding.
            double allowed =
                Math.Max(inflowTolerance, Math.Min(GapTolerance, inflowTolerance * floor / (scale - floor)));
            if (widthError <= widthTolerance * scale && inflowError <= allowed * scale)
            {
                return [];
            }

            // Once the widths are good they are held, which leaves a nearly linear problem for the fillings.
            if (settled != (widthError <= widthTolerance * scale * (settled ? 1 : 0.3)))
            {
                (settled, mixer) = (!settled, new Anderson(History));
            }

            if (settled)
            {
                Array.Copy(input, output, size);
            }

            if (diffuse)
            {
                AddLaterPasses(input, output);
            }

            residuals.Add(((settled ? 0 : widthError) + inflowError) / scale);
            if (residuals[^1] < Rounding && HasStalled(residuals))
            {
                return [];
            }

            bool judged = residuals.Count % Round == 2, slow = judged && residuals[^1] > mark / (diffuse ? 2 : 30);
            mark = judged ? residuals[^1] : mark;

            // Plain passes suit a short device, and diffusion a long one. When one is slow, the other gets its turn.
            Accept(slow ? [.. input.Zip(output, (a, b) => (a + b) / 2)] : mixer.Mix(input, output, weights), output);
            (diffuse, mixer) = slow ? (!diffuse, new Anderson(History)) : (diffuse, mixer);
        }

        return [.. residuals];
    }

    private static bool HasStalled(List<double> residuals) => residuals.Count > StalledPasses
        && residuals[^StalledPasses..].Min() > residuals[..^StalledPasses].Min() / 2;

    /// <summary>The widths, and then the excess fillings, that the present states give.</summary>
    private double[] Scatter()
    {
        double[] output = new double[2 * size];
        int stride = system.Stride;
        for (int i = 0; i < size; i++)
        {
            var (r, j) = Math.DivRem(i, count);
            var (filled, empty, _) = rungs[r].Source;
            double width = system.Elastic * rungs[r].States[j], inflow = system.Elastic * rungs[r].Surplus[j];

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
        var later = Diffusion.Respond(system, rungs, (r, j) => rungs[r].States[j] * output[(r * count) + j]
            * (output[size + (r * count) + j] - input[size + (r * count) + j]));
        for (int i = 0; i < size; i++)
        {
            var (r, j) = Math.DivRem(i, count);
            var (cell, filling) = (system.Regions.CellOf[j], rungs[r].Filling(j));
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

    /// <summary>
    /// Widths of zero solve the equations too, and the mixer is drawn to them. So none may fall far below that of a
    /// plain pass, and one that a pass widens must grow.
    /// </summary>
    private void Accept(double[] mixed, double[] plain)
    {
        for (int i = 0; i < size; i++)
        {
            var (r, j) = Math.DivRem(i, count);
            double old = rungs[r].Width[j], least = plain[i] > Growth * old ? Math.Sqrt(old * plain[i]) : 0;
            rungs[r].Width[j] = Math.Clamp(mixed[i], Math.Max(least, plain[i] / 3), 3 * plain[i]);
            rungs[r].Excess[j] = Math.Clamp(mixed[size + i], -rungs[r].Source.Filled, rungs[r].Source.Empty);
        }
    }
}
