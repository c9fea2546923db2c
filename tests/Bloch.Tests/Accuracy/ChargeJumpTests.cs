using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using static Bloch.Testing.TwoBandChain;

namespace Bloch.Tests;

/// <summary>A level that is full below some potential and empty above it may have to sit on that potential.</summary>
public class ChargeJumpTests
{
    private const int CellOfLevel = 3;

    [Theory]
    [InlineData(0.1)]
    [InlineData(0.5)]
    [InlineData(0.8)]
    public void A_level_that_pushes_itself_over_its_threshold_is_pinned_there(double filling)
    {
        var device = Transistor();
        BiasPoint Solve(double threshold) => Simulation.Of(device).UseModel(Model(device))
            .UseTransportStage(new GasWithLevel(threshold)).UseFiniteElementPoisson()
            .UseSelfConsistency(new() { GridSpacing = Angstroms(1) }).Solve(gate: 0, drain: 0);
        static double Edge(BiasPoint point) => point.ConductionEdges()[CellOfLevel];

        double empty = Edge(Solve(double.NegativeInfinity)), full = Edge(Solve(double.PositiveInfinity));
        Assert.InRange(full - empty, 1e-3, 1e-2);

        double threshold = double.Lerp(empty, full, filling);
        var pinned = Solve(threshold);
        Within(2e-4, [Edge(pinned) - threshold]);
        Assert.InRange(pinned.Steps, 1, 40);
    }

    /// <summary>A classical gas of electrons, and a level that is full while its cell's band edge is low.</summary>
    private sealed class GasWithLevel(double threshold) : ITransport
    {
        private const double KT = 0.025;

        public TransportTraits Traits { get; } = new() { CountsHoles = false };

        public MobileCharge Charge(
            DeviceHamiltonian device, Reservoirs reservoirs, double tolerance, RunControl control)
        {
            var charge = new MobileCharge(device);
            foreach (var (cell, edges) in device.Edges.Index())
            {
                double edge = edges.Conduction.ElectronVolts;
                double inLevel = cell == CellOfLevel && edge < threshold ? 0.01 : 0;
                var density = CreateMatrix.Dense<Complex>(4, 4);
                density[0, 0] = (0.05 * Math.Log(1 + Math.Exp(-edge / KT))) + inLevel;
                charge.AddElectrons(0, cell, density, slope: 1 / (KT + Math.Max(-edge, 0)));
            }

            return charge;
        }

        public DrainCurrent Current(
            DeviceHamiltonian device, Reservoirs reservoirs, double tolerance, RunControl control) =>
            new(default, default, default);
    }
}
