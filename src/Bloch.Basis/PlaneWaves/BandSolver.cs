using Bloch.Numerics;

namespace Bloch;

/// <summary>
/// The lowest states of all sectors together. The sectors iterate in step, so that they share transforms, and each
/// carries spare waves above the highest wanted state: it grows until one of them is known to lie above it.
/// </summary>
internal sealed class BandSolver
{
    private const int MostIterations = 400;

    // A spare wave at Δ above the wanted states with a residual r holds at most r/Δ of any of them.
    private const double SpareImpurity = 0.05;

    // eV. The wanted states converge at a rate set by their distance to the first state beyond the spares.
    private const double Headroom = 0.5;

    private readonly PackedHamiltonian hamiltonian;
    private readonly Lobpcg[] sectors;
    private readonly int bands;
    private readonly RunControl control;

    public BandSolver(CrystalPotential potential, SectorSpace space, double fineness, int bands, RunControl control)
    {
        (Space, this.bands, this.control) = (space, bands, control);
        hamiltonian = new PackedHamiltonian(potential, space, space, fineness);
        sectors = [.. space.Sectors.Select((s, i) => new Lobpcg(space.KineticOf(s), !s.IsReal, seed: i + 1))];
    }

    public SectorSpace Space { get; }

    // The highest wanted energy; infinite while the sectors hold too few waves.
    private double Ceiling => sectors.SelectMany(s => s.Values).Order().Skip(bands - 1).FirstOrDefault(double.PositiveInfinity);

    /// <summary>Iterates until every wanted residual is below a tolerance in eV.</summary>
    /// <param name="tolerance">The largest residual.</param>
    /// <param name="coarse">A solver at a lower cutoff to start from.</param>
    public void Converge(double tolerance, BandSolver? coarse)
    {
        int share = (bands + sectors.Length - 1) / sectors.Length;
        int[] sizes = [.. sectors.Select((s, i) => coarse is null
            ? WithSpares(share, s)
            : Math.Min(coarse.sectors[i].Values.Length, WithSpares(coarse.Wanted(i, coarse.Ceiling), s)))];
        Step(sizes, (s, inner) =>
        {
            if (coarse is null)
            {
                sectors[s].Propose([], sizes[s], inner);
            }
            else
            {
                sectors[s].Start(coarse.sectors[s].Waves.ColumnRange(0, sizes[s]));
            }
        });

        var history = new List<double>();
        while (Improve(tolerance, history))
        {
            if (history.Count == MostIterations)
            {
                throw Guard.Refusal(
                    $"The plane-wave states did not converge: after {MostIterations} iterations the residual is {history[^1]:G3} eV (halfway, {history[MostIterations / 2]:G3} eV), not {tolerance:G3} eV. Check the potentials and their units.");
            }
        }
    }

    /// <summary>The energies in eV, ascending, and the waves.</summary>
    public (double[] Energies, WaveBlock[] Blocks) Result()
    {
        var states = sectors.SelectMany((s, i) => s.Values.Select(e => (Sector: i, Energy: e)))
            .OrderBy(state => state.Energy).Take(bands).ToArray();
        var blocks = new WaveBlock[sectors.Length];
        for (int s = 0; s < blocks.Length; s++)
        {
            int[] functions = [.. Enumerable.Range(0, bands).Where(n => states[n].Sector == s)];
            blocks[s] = new(Space.Sectors[s], Blas.Clone(sectors[s].Waves.ColumnRange(0, functions.Length)), functions);
        }

        return ([.. states.Select(state => state.Energy)], blocks);
    }

    private static int WithSpares(int wanted, Lobpcg sector) => Math.Min(sector.Dimension, wanted + 4 + (wanted / 16));

    private int Wanted(int sector, double ceiling) => sectors[sector].Values.Count(e => e <= ceiling);

    private bool Improve(double tolerance, List<double> history)
    {
        double ceiling = Ceiling, worst = 0;
        int[] sizes = new int[sectors.Length];
        int[][] active = new int[sectors.Length][];
        bool done = true;
        for (int s = 0; s < sectors.Length; s++)
        {
            var (values, errors, wanted) = (sectors[s].Values, sectors[s].Errors, Wanted(s, ceiling));
            sizes[s] = Math.Max(values.Length, WithSpares(wanted, sectors[s]));
            if (values.Length > 0 && values[^1] - ceiling < Headroom && errors[^1] < Headroom)
            {
                sizes[s] = Math.Min(sectors[s].Dimension, Math.Max(sizes[s], values.Length + 2));
            }

            active[s] = [.. Enumerable.Range(0, values.Length)
                .Where(j => !(errors[j] <= Math.Max(tolerance, SpareImpurity * (values[j] - ceiling))))];
            done &= active[s].All(j => j > wanted) && (wanted < values.Length || wanted == sectors[s].Dimension);
            worst = Math.Max(worst, errors.Take(wanted).DefaultIfEmpty().Max());
        }

        history.Add(worst);
        if (!done)
        {
            Step(sizes, (s, inner) => sectors[s].Propose(active[s], sizes[s] - sectors[s].Values.Length, inner));
        }

        return !done;
    }

    private void Step(int[] sizes, Action<int, RunControl> propose)
    {
        var inner = sectors.Length > 1 ? control.Serial : control;
        control.For(sectors.Length, s => propose(s, inner));
        hamiltonian.Apply([.. sectors.Select(s => s.Directions)], [.. sectors.Select(s => s.Products)], control);
        control.For(sectors.Length, s => sectors[s].Accept(sizes[s], inner));
    }
}
