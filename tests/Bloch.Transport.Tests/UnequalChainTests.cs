using System.Numerics;

namespace Bloch.Transport.Tests;

/// <summary>Real and complex chains with nodes of unequal size, and a different lead at each end.</summary>
public class UnequalChainTests
{
    private static readonly double[] Energies = Midpoints(-2, 2, 8);

    [Theory]
    [InlineData(false, false)]
    [InlineData(true, false)]
    [InlineData(true, true)]
    public void Transmission_is_that_of_a_dense_inverse_both_ways(bool complex, bool greensFunction)
    {
        var solver = new OpenChainSolver(new TransportOptions { Solver = new BlockElimination(greensFunction) });
        var points = (
            from model in Models(complex)
            let chain = model.Build()
            from energy in Energies
            from side in Enum.GetValues<Contact>()
            let exact = model.Exact(energy).Transmission
            select (Exact: exact, States: solver.Inject(chain, side, energy, StateUse.Reported)))
                .ToArray();

        Assert.Contains(points, p => p.Exact > 0.5);
        Within(1e-7, points.Select(p => p.States.Transmission - p.Exact));
        Within(1e-8, points.Select(p => p.States.FluxError));
        Within(1e-7, points.SelectMany(p => p.States.Flux().Select(flux => Math.Abs(flux) - p.Exact)));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_Greens_function_is_that_of_a_dense_inverse(bool complex) => Within(1e-8,
        from model in Models(complex)
        from energy in Energies.Select(e => new Complex(e, 0.03))
        from pair in Traces(model.Build(), energy).Zip(model.Exact(energy).Traces)
        select (pair.First - pair.Second).Magnitude);

    [Fact]
    public void A_unitary_gauge_on_every_node_changes_no_observable()
    {
        var solver = new OpenChainSolver(new TransportOptions());
        IEnumerable<double> Observables(Chain chain) => Energies.SelectMany(energy =>
        {
            var states = solver.Inject(chain, Contact.Source, energy, StateUse.Reported);
            return (double[])
            [
                states.Channels, states.Transmission, .. states.CellNorms(1).Select(double.LogP1),
                .. Traces(chain, new(energy, 0.03)).Select(trace => trace.Imaginary),
            ];
        });

        Assert.All(Models(false), model => Assert.True(model.Gauged(7).Build().Blocks.IsComplex));
        Within(1e-8, Models(false).SelectMany(model => Observables(model.Build())),
            Models(false).SelectMany(model => Observables(model.Gauged(7).Build())));
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void Transmission_is_that_of_Kwant()
    {
        (Chain Chain, double Energy)[] cases =
            [.. Models(false).Concat(Models(true)).SelectMany(model => Energies[2..6].Select(e => (model.Build(), e)))];
        double[] expected = Kwant.Transmissions(cases.Select(c => Kwant.Of(c.Chain, c.Energy)));

        var solver = new OpenChainSolver(new TransportOptions());
        Assert.Contains(expected, t => t > 0.5);
        var injected = cases.Select(c => solver.Inject(c.Chain, Contact.Source, c.Energy, StateUse.Reported));
        Within(1e-8, expected, injected.Select(states => states.Transmission));
    }

    private static IEnumerable<RandomChain> Models(bool complex) =>
        Enumerable.Range(1, 15).Select(seed => RandomChain.Of(seed, complex));

    private static Complex[] Traces(Chain chain, Complex energy)
    {
        var traces = new Complex[chain.Cells.Count];
        new OpenChainSolver(new TransportOptions()).VisitGreensFunction(chain, energy, (c, g) => traces[c] = g.Trace());
        return traces;
    }
}
