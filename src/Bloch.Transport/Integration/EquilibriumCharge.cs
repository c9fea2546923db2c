using System.Numerics;
using Bloch.Numerics;

namespace Bloch;

/// <summary>The charge in equilibrium at one Fermi level: ρ = −(weight/π) Im ∫ w(E) G(E) dE.</summary>
/// <remarks>
/// With the filling f, and the Fermi function t of the energy above a cell's split, w is f (1 − t) for electrons and
/// (1 − f) t for holes. A contour takes f at the temperature T₀ of t, and a <see cref="MatsubaraRule"/> corrects it to
/// the contacts' temperature T.
/// </remarks>
internal sealed class EquilibriumCharge
{
    // The energies are summed in this many fixed groups, so that the order of the sum never depends on the threads.
    private const int Groups = 8;

    private readonly IReadOnlyList<Chain> chains;
    private readonly int cells;
    private readonly CarrierWeights carriers;

    // The energies of the contour, and then those of the Matsubara rule, eV.
    private readonly Complex[] energies;

    // By energy and cell.
    private readonly Weights[,] weights;

    /// <param name="chains">The system.</param>
    /// <param name="splits">The level in each cell that splits electrons from holes, eV.</param>
    /// <param name="rule">The rule for the filling at T₀.</param>
    /// <param name="level">The Fermi level, eV.</param>
    /// <param name="contactKT">The kT of the filling, eV.</param>
    /// <param name="splitKT">The kT₀ of the split, which is no less, eV.</param>
    /// <param name="carriers">Which density matrix to build.</param>
    public EquilibriumCharge(
        IReadOnlyList<Chain> chains, double[] splits, ContourRule rule, double level, double contactKT, double splitKT,
        CarrierWeights carriers)
    {
        this.chains = chains;
        this.carriers = carriers;
        cells = splits.Length;

        var poles = MatsubaraRule.Points(level, contactKT, splitKT);
        energies = [.. rule.Energies, .. poles.Select(pole => pole.Energy)];
        weights = new Weights[energies.Length, cells];
        var contourWeights = rule.Weigh(FermiFactors(rule, splits, level, splitKT));
        for (int cell = 0; cell < cells; cell++)
        {
            for (int point = 0; point < contourWeights.Rows; point++)
            {
                weights[point, cell] = Weights.Read(contourWeights, point, cell);
            }

            // f(T) − f(T₀) is confined near μ, so t(μ) splits it. Electrons minus holes stays exact.
            double holeShare = Fermi.Of((level - splits[cell]) / splitKT);
            double electronShare = 1 - holeShare;
            for (int pole = 0; pole < poles.Length; pole++)
            {
                weights[contourWeights.Rows + pole, cell] = new Weights(
                    Electrons: electronShare * poles[pole].Weight,
                    Holes: -holeShare * poles[pole].Weight,
                    ElectronSlope: electronShare * poles[pole].Slope,
                    HoleSlope: holeShare * poles[pole].Slope);
            }
        }
    }

    /// <summary>Electrons less holes in a bare piece of wire, between its own leads. All energies are in eV.</summary>
    public static MobileCharge OfBare(
        IReadOnlyList<Chain> chains, double split, double level, double contactKT, double splitKT)
    {
        double[] splits = new double[chains[0].Cells.Count];
        Array.Fill(splits, split);

        // On the contour, electrons less holes have the weight f − t, which is zero if the level lies at the split.
        var rule = ContourRule.Along(split == level ? [] : Contour.Line(level, split, split, splitKT));
        var electronsLessHoles = new CarrierWeights(Electrons: 1, Holes: -1, Complex: false);
        var integral = new EquilibriumCharge(chains, splits, rule, level, contactKT, splitKT, electronsLessHoles);

        var charge = new MobileCharge(chains, complex: false);
        var solver = new OpenChainSolver(new TransportOptions());
        integral.AddTo(charge, solver, RunControl.Default.Serial);
        return charge;
    }

    /// <summary>Adds this process's share of the energies to a charge.</summary>
    public void AddTo(MobileCharge charge, OpenChainSolver solver, RunControl control)
    {
        // By energy and cell: −(weight/π) tr(M G), summed over the chains.
        var traces = new Complex[energies.Length, cells];
        for (int chain = 0; chain < chains.Count; chain++)
        {
            if (chains[chain].Channel.Weight > 0)
            {
                AddChain(chains[chain], solver, charge.Density.Of(chain), traces, control);
            }
        }

        for (int point = 0; point < energies.Length; point++)
        {
            for (int cell = 0; cell < cells; cell++)
            {
                var weight = weights[point, cell];
                var trace = traces[point, cell];
                charge.Electrons[cell] += (weight.Electrons * trace).Imaginary;
                charge.Holes[cell] += (weight.Holes * trace).Imaginary;
                charge.ElectronSlope[cell] += (weight.ElectronSlope * trace).Imaginary;
                charge.HoleSlope[cell] += (weight.HoleSlope * trace).Imaginary;
            }
        }
    }

    /// <summary>A table of every w(E), with a row for each sample and the columns of <see cref="Weights"/>.</summary>
    private static Dense FermiFactors(ContourRule rule, double[] splits, double level, double kT)
    {
        Complex HoleShare(Complex energy, int cell)
        {
            if (rule.Cut is { } cut)
            {
                return energy.Real < cut ? 1 : 0;
            }

            return Fermi.Of((energy - splits[cell]) / kT);
        }

        var samples = rule.Samples;
        var table = Dense.Complex(samples.Length, Weights.ColumnsPerCell * splits.Length);
        for (int sample = 0; sample < samples.Length; sample++)
        {
            var filling = Fermi.Of((samples[sample] - level) / kT);
            for (int cell = 0; cell < splits.Length; cell++)
            {
                var holeShare = HoleShare(samples[sample], cell);
                var electrons = filling * (1 - holeShare);
                var holes = (1 - filling) * holeShare;

                // The slopes follow from df/dμ = f (1 − f) / kT.
                var factors = new Weights(electrons, holes, electrons * (1 - filling) / kT, holes * filling / kT);
                factors.Write(table, sample, cell);
            }
        }

        return table;
    }

    private void AddChain(
        Chain chain, OpenChainSolver solver, BlockArray density, Complex[,] traces, RunControl control)
    {
        int[] ownPoints = control.OwnItems(energies.Length);
        using var scratch = Scratch.Open();
        var partialSums = new BlockArray[Groups];
        for (int group = 0; group < Groups; group++)
        {
            partialSums[group] = new BlockArray(density, scratch);
        }

        control.For(Groups, group =>
        {
            partialSums[group].Storage.Clear();
            for (int i = group; i < ownPoints.Length; i += Groups)
            {
                control.Cancellation.ThrowIfCancellationRequested();
                AddPoint(ownPoints[i], chain, solver, partialSums[group], traces);
            }
        });

        foreach (var partialSum in partialSums)
        {
            Blas.Axpy(1, partialSum.Storage, density.Storage);
        }
    }

    private void AddPoint(int point, Chain chain, OpenChainSolver solver, BlockArray density, Complex[,] traces)
    {
        double factor = -chain.Channel.Weight / Math.PI;
        solver.VisitGreensFunction(chain, energies[point], (cell, green) =>
        {
            var ofCell = weights[point, cell];
            var weight = (carriers.Electrons * ofCell.Electrons) + (carriers.Holes * ofCell.Holes);
            green.AddSpectralPart(factor * weight, density[cell]);
            traces[point, cell] += factor * green.Trace();
        });
    }

    /// <summary>The weights of one energy in a cell's electrons n and holes p, and in dn/dμ and −dp/dμ.</summary>
    private readonly record struct Weights(Complex Electrons, Complex Holes, Complex ElectronSlope, Complex HoleSlope)
    {
        /// <summary>In a table, each cell has a column for each of the weights, in the order above.</summary>
        public const int ColumnsPerCell = 4;

        public static Weights Read(Dense table, int row, int cell)
        {
            int first = ColumnsPerCell * cell;
            return new Weights(
                Electrons: table.Get(row, first),
                Holes: table.Get(row, first + 1),
                ElectronSlope: table.Get(row, first + 2),
                HoleSlope: table.Get(row, first + 3));
        }

        public void Write(Dense table, int row, int cell)
        {
            int first = ColumnsPerCell * cell;
            table.Set(row, first, Electrons);
            table.Set(row, first + 1, Holes);
            table.Set(row, first + 2, ElectronSlope);
            table.Set(row, first + 3, HoleSlope);
        }
    }
}
