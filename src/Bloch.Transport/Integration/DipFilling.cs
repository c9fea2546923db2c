using Bloch.Numerics;

namespace Bloch;

/// <summary>Spreads the carriers of each long, uniform part of a device over it as they are in equilibrium.</summary>
/// <remarks>
/// Without scattering, a dip below the band edge of the injecting contact stays empty. Once the carriers stream one
/// way, it holds fewer of them than the flat wire beside it, and so it deepens until the wire breaks up into wells. In
/// a real lead or channel, even weak scattering fills it. So a cell of such a part gets s n_eq, where n_eq is its
/// charge in equilibrium with that contact. The share s is one for the whole part: that of a lead at its contact,
/// and the mean one of a channel. A part that is flat does not change.
/// </remarks>
internal static class DipFilling
{
    // A part with fewer carriers than this in a cell is empty, and has nothing to spread.
    private const double FewCarriers = 1e-6;

    // A smaller share of the change is not worth its integral.
    private const double LeastChange = 1e-3;

    /// <summary>Spreads the carriers of the contact that does not fill the bound states.</summary>
    /// <param name="charge">The carriers, which are changed.</param>
    /// <param name="device">The system.</param>
    /// <param name="reservoirs">The contacts, and the device's uniform parts.</param>
    /// <param name="carriers">What the density matrix holds.</param>
    /// <param name="strength">From 0 for no change, to 1.</param>
    /// <param name="equilibrium">Gives the carriers of one kind between some reservoirs.</param>
    public static void Apply(MobileCharge charge, DeviceHamiltonian device, Reservoirs reservoirs,
        CarrierWeights carriers, double strength, Func<Reservoirs, CarrierWeights, MobileCharge> equilibrium)
    {
        var side = OpenChainSolver.Other(DensityIntegral.FillsBoundStates(device, reservoirs));
        UniformPart[] parts = [.. reservoirs.Parts.FedBy(side).Where(part => strength * part.Strength >= LeastChange)];

        // A metal has no band edge to stream from.
        if (parts.Length == 0 || reservoirs.Source == reservoirs.Drain || device.Gap(0) == 0)
        {
            return;
        }

        bool electrons = reservoirs.Level(side) > reservoirs.Level(OpenChainSolver.Other(side));
        CarrierWeights injected = electrons ? new(1, 0, carriers.Complex) : new(0, 1, carriers.Complex);
        var full = equilibrium(reservoirs.InEquilibriumWith(side), injected);
        var (counts, slopes) = electrons ? (charge.Electrons, charge.ElectronSlope) : (charge.Holes, charge.HoleSlope);
        var (fullCounts, fullSlopes) = electrons ? (full.Electrons, full.ElectronSlope) : (full.Holes, full.HoleSlope);
        double factor = electrons ? carriers.Electrons : carriers.Holes;
        foreach (var part in parts)
        {
            double[] shares = part.Shares(device.Model.Planes), weights = part.Weights(device.Model.Planes);
            double filled = Blas.Dot(weights, counts) / (Blas.Dot(weights, fullCounts) + FewCarriers);
            foreach (int c in Enumerable.Range(0, device.Cells).Where(c => shares[c] > 0))
            {
                double gain = strength * shares[c] * ((filled * fullCounts[c]) - counts[c]);
                counts[c] += gain;
                slopes[c] = double.Lerp(slopes[c], filled * fullSlopes[c], strength * shares[c]);
                for (int s = 0; s < device.Chains.Count; s++)
                {
                    Blas.Add(factor * gain / (fullCounts[c] + FewCarriers), full.Density[s, c], charge.Density[s, c]);
                }
            }
        }
    }
}
