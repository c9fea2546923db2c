using System.Numerics;
using Bloch.Numerics;

namespace Bloch;

/// <summary>The charge in equilibrium at one Fermi level: ρ = −(weight/π) Im ∫ w(E) G(E) dE.</summary>
internal sealed class EquilibriumCharge
{
    // The energies are summed in this many fixed groups, so that the order of the sum never depends on the threads.
    private const int Groups = 8;

    private readonly IReadOnlyList<Chain> chains;
    private readonly int cells;
    private readonly CarrierWeights carriers;
    private readonly Complex[] energies;
    private readonly Weights[,] weights;

    /// <param name="chains">The system.</param>
    /// <param name="split">The level in each cell that splits electrons from holes, eV.</param>
    /// <param name="rule">The rule for the filling at the higher of the two temperatures.</param>
    /// <param name="level">The Fermi level, eV.</param>
    /// <param name="kT">That of the filling, and the higher one of the split into electrons and holes, eV.</param>
    /// <param name="carriers">Which density matrix to build.</param>
    public EquilibriumCharge(IReadOnlyList<Chain> chains, double[] split, ContourRule rule, double level,
        (double Thermal, double Smooth) kT, CarrierWeights carriers)
    {
        double smooth = kT.Smooth;
        var poles = Contour.Poles(level, kT.Thermal, smooth);
        this.chains = chains;
        cells = split.Length;
        this.carriers = carriers;
        energies = [.. rule.Energies, .. poles.Select(p => p.Energy)];
        var values = Dense.Complex(rule.Samples.Length, 4 * cells);
        foreach (var (e, energy) in rule.Samples.Index())
        {
            var f = Fermi.Of((energy - level) / smooth);
            for (int c = 0; c < cells; c++)
            {
                Complex t = Fermi.Of((energy - split[c]) / smooth), electrons = f * (1 - t), holes = (1 - f) * t;
                values.Set(e, 4 * c, electrons);
                values.Set(e, (4 * c) + 1, holes);
                values.Set(e, (4 * c) + 2, electrons * (1 - f) / smooth);
                values.Set(e, (4 * c) + 3, holes * f / smooth);
            }
        }

        values = rule.Weigh(values);
        weights = new Weights[energies.Length, cells];
        for (int c = 0; c < cells; c++)
        {
            for (int e = 0, at = 4 * c; e < values.Rows; e++)
            {
                weights[e, c] =
                    new(values.Get(e, at), values.Get(e, at + 1), values.Get(e, at + 2), values.Get(e, at + 3));
            }

            // f(T) − f(T₀) is confined near μ, so t(μ) splits it. Electrons minus holes stays exact.
            double hole = Fermi.Of((level - split[c]) / smooth), electron = 1 - hole;
            for (int e = 0; e < poles.Length; e++)
            {
                var (_, weight, slope) = poles[e];
                weights[values.Rows + e, c] = new(electron * weight, -hole * weight, electron * slope, hole * slope);
            }
        }
    }

    /// <summary>Electrons less holes in a bare piece of wire, between its own leads.</summary>
    public static MobileCharge OfBare(
        IReadOnlyList<Chain> chains, double split, double level, (double Thermal, double Smooth) kT)
    {
        double[] splits = [.. chains[0].Cells.Select(_ => split)];
        var rule = ContourRule.Along(split == level ? [] : Contour.Line(level, split, split, kT.Smooth));
        var charge = new MobileCharge(chains, complex: false);
        new EquilibriumCharge(chains, splits, rule, level, kT, new CarrierWeights(1, -1, Complex: false))
            .AddTo(charge, new OpenChainSolver(new TransportOptions()), RunControl.Default.Serial);
        return charge;
    }

    public void AddTo(MobileCharge charge, OpenChainSolver solver, RunControl control)
    {
        var traces = new Complex[energies.Length, cells];
        foreach (var (s, chain) in chains.Index().Where(chain => chain.Item.Channel.Weight > 0))
        {
            AddChain(chain, solver, charge.Density.Of(s), traces, control);
        }

        for (int e = 0; e < energies.Length; e++)
        {
            for (int c = 0; c < cells; c++)
            {
                var (weight, trace) = (weights[e, c], traces[e, c]);
                charge.Electrons[c] += (weight.Electrons * trace).Imaginary;
                charge.Holes[c] += (weight.Holes * trace).Imaginary;
                charge.ElectronSlope[c] += (weight.ElectronSlope * trace).Imaginary;
                charge.HoleSlope[c] += (weight.HoleSlope * trace).Imaginary;
            }
        }
    }

    private void AddChain(
        Chain chain, OpenChainSolver solver, BlockArray total, Complex[,] traces, RunControl control)
    {
        int[] own = control.OwnItems(energies.Length);
        double factor = -chain.Channel.Weight / Math.PI;
        using var scratch = Scratch.Open();
        var parts = new BlockArray[Groups];
        for (int group = 0; group < Groups; group++)
        {
            parts[group] = new BlockArray(total, scratch);
        }

        control.For(Groups, group =>
        {
            parts[group].Storage.Clear();
            for (int i = group; i < own.Length; i += Groups)
            {
                control.Cancellation.ThrowIfCancellationRequested();
                int e = own[i];
                solver.VisitGreensFunction(chain, energies[e], (c, green) =>
                {
                    var weight = (carriers.Electrons * weights[e, c].Electrons)
                        + (carriers.Holes * weights[e, c].Holes);
                    green.AddSpectralPart(factor * weight, parts[group][c]);
                    traces[e, c] += factor * green.Trace();
                });
            }
        });
        Array.ForEach(parts, part => Blas.Axpy(1, part.Storage, total.Storage));
    }

    private readonly record struct Weights(Complex Electrons, Complex Holes, Complex ElectronSlope, Complex HoleSlope);
}
