using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using static Bloch.Testing.TwoBandChain;

namespace Bloch.Transport.Tests;

/// <summary>The manual's chain against Kwant, which is given the same numbers and nothing derived by Bloch.</summary>
public class TwoBandChainTests
{
    [Fact]
    [Trait("Category", "Slow")]
    public void Transmission_is_that_of_Kwant_in_any_gauge()
    {
        var device = Transistor(40);
        double[] potential = [.. Enumerable.Range(0, 40).Select(c =>
            (0.35 * Math.Exp(-Math.Pow((c - 18) / 5.0, 2))) - (0.1 * Math.Tanh((c - 24) / 3.0)) - 0.1)];

        // Energies count from the conduction edge. The lowest ones lie in the valence band.
        double[] energies = [.. Midpoints(0, 0.6, 12), .. Midpoints(-1.7, -1.2, 5)];
        Kwant.Blocks At(double energy)
        {
            Matrix<Complex> Node(double shift) =>
                Onsite + ((shift - energy - HalfGap) * CreateMatrix.DenseIdentity<Complex>(2));
            return new([.. potential.Select(Node)], [.. potential[1..].Select(_ => Hopping)],
                [(Node(potential[0]), Hopping.ConjugateTranspose()), (Node(potential[^1]), Hopping)]);
        }

        double[] expected = Kwant.Transmissions(energies.Select(At));
        Assert.Contains(expected, t => t > 0.9);
        Assert.Contains(expected, t => t is > 0.01 and < 0.5);
        foreach (var model in new[] { Model(device), Gauged(device, seed: 1), Gauged(device, seed: 2) })
        {
            var system = new OpenSystem(model.InAxialPotential(z => EV(potential[(int)(z.Angstroms / Period)])));
            Within(1e-9, expected, system.Transmission(EVs(energies)).Select(point => point.Transmission));
        }
    }
}
