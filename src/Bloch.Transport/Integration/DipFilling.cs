using Bloch.Numerics;

namespace Bloch;

/// <summary>Spreads the carriers of each long, uniform part of a device over it as they are in equilibrium.</summary>
/// <remarks>
/// Without scattering, a dip below the band edge of the injecting contact stays empty. Once the carriers stream one
/// way, it holds fewer of them than the flat wire beside it, and so it deepens until the wire breaks up into wells. In
/// a real lead or channel, even weak scattering fills it. So a cell of such a part gets s n_eq, where n_eq is its
/// charge in equilibrium with that contact. One share s serves the whole part: for a lead it is the share n / n_eq at
/// its contact, and for a channel the mean share. A part that is flat does not change.
/// </remarks>
internal static class DipFilling
{
    // A part with fewer carriers than this in a cell is empty, and has nothing to spread.
    private const double FewCarriers = 1e-6;

    // A part that would get less than this share of the whole change is not worth the integral for n_eq.
    private const double LeastStrength = 1e-3;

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
        var filling = DensityIntegral.FillsBoundStates(device, reservoirs);
        var injecting = OpenChainSolver.Other(filling);
        var fedParts = reservoirs.Parts.FedBy(injecting);
        UniformPart[] parts = [.. fedParts.Where(part => strength * part.Strength >= LeastStrength)];

        // Carriers do not stream without a bias, and a metal has no band edge to stream from.
        bool isMetal = device.Gap(0) == 0;
        if (parts.Length == 0 || reservoirs.Source == reservoirs.Drain || isMetal)
        {
            return;
        }

        bool injectsElectrons = reservoirs.Level(injecting) > reservoirs.Level(filling);
        var injectedKind = injectsElectrons ? CarrierWeights.OfElectrons : CarrierWeights.OfHoles;
        var injected = injectedKind with { Complex = carriers.Complex };
        var equilibriumCharge = equilibrium(reservoirs.InEquilibriumWith(injecting), injected);

        var present = CarrierCounts.Of(charge, injectsElectrons);
        var inEquilibrium = CarrierCounts.Of(equilibriumCharge, injectsElectrons);
        double densityFactor = injectsElectrons ? carriers.Electrons : carriers.Holes;
        foreach (var part in parts)
        {
            double[] membership = part.Shares(device.Model.Planes);
            if (part.HasHeavyCarriers)
            {
                ExtendToBarrier(membership, device, injecting, injectsElectrons, reservoirs.SmoothEnergy);
            }

            double[] weights = part.Weights(device.Model.Planes);
            double share = Blas.Dot(weights, present.Counts) / (Blas.Dot(weights, inEquilibrium.Counts) + FewCarriers);
            for (int cell = 0; cell < device.Cells; cell++)
            {
                if (membership[cell] > 0)
                {
                    MoveTowardEquilibrium(cell, share, strength * membership[cell]);
                }
            }
        }

        // Takes a cell a fraction of the way to s n_eq. What it gains has the density matrix of n_eq.
        void MoveTowardEquilibrium(int cell, double share, double fraction)
        {
            double gain = fraction * ((share * inEquilibrium.Counts[cell]) - present.Counts[cell]);
            present.Counts[cell] += gain;
            present.Slopes[cell] = double.Lerp(present.Slopes[cell], share * inEquilibrium.Slopes[cell], fraction);

            double scale = densityFactor * gain / (inEquilibrium.Counts[cell] + FewCarriers);
            for (int chain = 0; chain < device.Chains.Count; chain++)
            {
                Blas.Add(scale, equilibriumCharge.Density[chain, cell], charge.Density[chain, cell]);
            }
        }
    }

    /// <summary>
    /// Makes the cells at the inner end of a lead belong to it wholly, until their band edge has risen above that of
    /// the contact. Were they only partly filled, a well could sustain itself there as a second solution.
    /// </summary>
    /// <param name="membership">How far each cell belongs to the lead. It is raised.</param>
    /// <param name="device">The system.</param>
    /// <param name="side">The lead's contact.</param>
    /// <param name="ofElectrons">Whether its carriers are electrons, and not holes.</param>
    /// <param name="fadingRise">The rise of the band edge over which the filling fades out, eV.</param>
    private static void ExtendToBarrier(
        double[] membership, DeviceHamiltonian device, Contact side, bool ofElectrons, double fadingRise)
    {
        double atContact = device.Edge[side == Contact.Source ? 0 : ^1];
        for (int cell = 0; cell < membership.Length; cell++)
        {
            if (membership[cell] > 0)
            {
                double rise = ofElectrons ? device.Edge[cell] - atContact : atContact - device.Edge[cell];
                membership[cell] = Math.Clamp(1 - (rise / fadingRise), membership[cell], 1);
            }
        }
    }
}
