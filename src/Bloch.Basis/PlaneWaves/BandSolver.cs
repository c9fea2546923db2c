using Bloch.Numerics;

namespace Bloch;

/// <summary>
/// The lowest states of all sectors together. The sectors iterate in step, so that they share transforms, and each
/// carries spare waves above the highest wanted state: it grows until one of them is known to lie above it.
/// Processes take a share of the sectors and of the transforms each, and exchange energies and errors after every step.
/// </summary>
internal sealed class BandSolver(SectorSpace space, NonLocalPotential? nonLocal, int bands, RunControl control)
{
    private const int MostIterations = 400;

    // The errors of locked waves can hold up the others, so the solvers start afresh once in so many iterations.
    private const int Restarting = 40;

    // Single precision is given up after so many iterations.
    private const int MostSingleIterations = 2 * Restarting;

    // The fewest spare waves of a sector.
    private const int FewestSpares = 4;

    // A sector has one more spare wave for every so many wanted ones.
    private const int WantedPerSpare = 16;

    // A sector whose highest wave lies within the headroom gains so many waves in a step.
    private const int Growth = 2;

    // A spare wave at Δ above the wanted states with a residual r holds at most r/Δ of any of them.
    private const double SpareImpurity = 0.05;

    // eV. The wanted states converge at a rate set by their distance to the first state beyond the spares.
    private const double Headroom = 0.5;

    // Null for the sectors of other processes.
    private readonly Lobpcg?[] own = new Lobpcg?[space.Sectors.Length];

    // The Ritz values and the residual norms of every sector, from whichever process solves it.
    private (double[] Values, double[] Errors)[] sectors =
        [.. space.Sectors.Select(_ => (Array.Empty<double>(), Array.Empty<double>()))];

    /// <summary>For each sector, blocks of waves for the next iteration to start from, if there are any.</summary>
    public Dense[][]? Guesses { get; set; }

    // The highest wanted energy; infinite while the sectors hold too few waves.
    private double Ceiling =>
        sectors.SelectMany(s => s.Values).Order().Skip(bands - 1).FirstOrDefault(double.PositiveInfinity);

    /// <summary>So many wanted waves, and their spares.</summary>
    public static int WithSpares(int wanted) => wanted + FewestSpares + (wanted / WantedPerSpare);

    /// <summary>Iterates until every wanted residual is below a tolerance in eV.</summary>
    /// <param name="hamiltonian">
    /// The operator. Each call starts from the waves of the last, which had no more rows.
    /// </param>
    /// <param name="tolerance">The largest residual.</param>
    /// <returns>False if single precision does not get there.</returns>
    public bool Converge(PackedHamiltonian hamiltonian, double tolerance)
    {
        double ceiling = Ceiling;
        int[] rows = [.. Enumerable.Range(0, own.Length).Select(hamiltonian.Input.Rows)];
        int[] sizes = [.. rows.Select((most, s) => Math.Min(most, StartingSize(s, ceiling)))];
        bool single = hamiltonian.Convolution.IsSingle;
        if (Guesses is { } guesses)
        {
            Guesses = null;
            sizes = [.. rows.Select((most, s) => Math.Min(most, WithSpares(guesses[s].Max(block => block.Columns))))];
            Step(hamiltonian, sizes, s => Solver(s).Start(sizes[s], guesses[s], single, control));
        }
        else
        {
            Step(hamiltonian, sizes, s => Solver(s).Restart(rows[s], sizes[s], single, control));
        }

        var history = new List<double>();
        while (Improve(hamiltonian, tolerance, history))
        {
            if (single && history.Count == MostSingleIterations)
            {
                return false;
            }

            if (history.Count == MostIterations)
            {
                throw Guard.Refusal(
                    $"The plane-wave states did not converge: after {MostIterations} iterations the residual is "
                        + $"{history[^1]:G3} eV (halfway, {history[MostIterations / 2]:G3} eV), not {tolerance:G3} "
                        + $"eV. Check the potentials and their units.");
            }
        }

        return true;
    }

    /// <summary>The energies in eV, ascending, and the waves.</summary>
    public (double[] Energies, WaveBlock[] Blocks) Result()
    {
        var states = sectors
            .SelectMany((sector, s) => sector.Values.Select(energy => (Sector: s, Energy: energy)))
            .OrderBy(state => state.Energy)
            .Take(bands)
            .ToArray();
        int[] BandsIn(int sector) => [.. Enumerable.Range(0, bands).Where(n => states[n].Sector == sector)];
        int[][] functions = [.. Enumerable.Range(0, sectors.Length).Select(BandsIn)];
        var waves = control.Gather(own.Length, s => [Blas.Clone(Solver(s).Waves.ColumnRange(0, functions[s].Length))]);
        return ([.. states.Select(state => state.Energy)],
            [.. space.Sectors.Select((sector, s) => new WaveBlock(sector, waves[s][0], functions[s]))]);
    }

    private Lobpcg Solver(int s) => own[s] ??=
        new Lobpcg(space.KineticOf(space.Sectors[s]), !space.Sectors[s].IsReal, nonLocal?.OverlapOf(s), seed: s + 1);

    private int Wanted(int sector, double ceiling) => sectors[sector].Values.Count(e => e <= ceiling);

    /// <summary>The waves that a sector starts with: an even share of the bands, until energies are known.</summary>
    private int StartingSize(int sector, double ceiling)
    {
        if (!double.IsFinite(ceiling))
        {
            return WithSpares((bands + own.Length - 1) / own.Length);
        }

        return Math.Max(WithSpares(Wanted(sector, ceiling)), Wanted(sector, ceiling + Headroom) + 1);
    }

    /// <summary>Notes the worst wanted residual, and takes one more step; false if all have converged.</summary>
    private bool Improve(PackedHamiltonian hamiltonian, double tolerance, List<double> history)
    {
        double ceiling = Ceiling;
        double worst = 0;
        int[] sizes = new int[sectors.Length];
        int[] converged = new int[sectors.Length];
        bool done = true;
        for (int s = 0; s < sectors.Length; s++)
        {
            var (values, errors) = sectors[s];
            int wanted = Wanted(s, ceiling);
            int rows = hamiltonian.Input.Rows(s);
            bool crowded = values.Length > 0 && values[^1] - ceiling < Headroom && errors[^1] < Headroom;
            int grown = crowded ? values.Length + Growth : values.Length;
            sizes[s] = Math.Min(rows, Math.Max(grown, WithSpares(wanted)));

            double Allowed(int wave) => Math.Max(tolerance, SpareImpurity * (values[wave] - ceiling));
            converged[s] = errors.TakeWhile((error, wave) => error <= Allowed(wave)).Count();
            done &= converged[s] > wanted || converged[s] == rows;
            worst = Math.Max(worst, errors.Take(wanted).DefaultIfEmpty().Max());
        }

        history.Add(worst);
        if (done)
        {
            return false;
        }

        if (history.Count % Restarting == 0 || sectors.Any(s => s.Errors.Any(double.IsInfinity)))
        {
            bool single = hamiltonian.Convolution.IsSingle;
            Step(hamiltonian, sizes, s => Solver(s).Restart(hamiltonian.Input.Rows(s), sizes[s], single, control));
        }
        else
        {
            Step(hamiltonian, sizes,
                s => Solver(s).Propose(converged[s], sizes[s] - sectors[s].Values.Length, control));
        }

        return true;
    }

    private void Step(PackedHamiltonian hamiltonian, int[] sizes, Action<int> propose)
    {
        control.ForOwn(own.Length, propose);
        if (control.Sharing is not null)
        {
            ApplyTogether(hamiltonian);
        }
        else
        {
            hamiltonian.Apply([.. own.Select(s => s!.Directions)], [.. own.Select(s => s!.Products)], control);
        }

        // A sector's values and errors travel between processes as the two halves of one array.
        double[] Accept(int s)
        {
            Solver(s).Accept(sizes[s], control);
            return [.. Solver(s).Values, .. Solver(s).Errors];
        }

        var gathered = control.Gather(own.Length, Accept);
        sectors = Array.ConvertAll(gathered, both => (both[..(both.Length / 2)], both[(both.Length / 2)..]));
    }

    /// <summary>
    /// The processes share the transforms, and each transform carries all sectors as it does in one process. So they
    /// round alike.
    /// </summary>
    private void ApplyTogether(PackedHamiltonian hamiltonian)
    {
        using var scratch = Scratch.Open();
        Dense[] waves = [.. control.Gather(own.Length, s => [Solver(s).Directions]).Select(item => item[0])];
        var products = new Dense[own.Length];
        foreach (var (s, block) in waves.Index())
        {
            products[s] = scratch.Take(block.Rows, block.Columns, block.IsComplex);
            products[s].Storage.Clear();
        }

        hamiltonian.Apply(waves, products, control);
        foreach (var product in products)
        {
            control.Sum(product.Storage);
        }

        control.ForOwn(own.Length, s => Blas.Copy(products[s], Solver(s).Products));
    }
}
