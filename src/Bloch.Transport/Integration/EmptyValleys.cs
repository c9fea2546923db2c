namespace Bloch;

/// <summary>
/// Leaves out of a charge the channels whose bands lie too far from the Fermi levels to hold any, where the sum over
/// the channels allows an error. Their weight fades gradually, since a jump in the charge would stall the loop. A light
/// band may still tunnel more than a full one, so a current leaves them out only after a look at their transmission.
/// </summary>
internal static class EmptyValleys
{
    // A channel's weight falls from all to nothing as its band moves so many kT farther from the Fermi levels.
    private const double FadeLengthInKT = 2;

    /// <summary>
    /// A rough value of a chain's ∫ T(E) |f_s − f_d| dE between two energies, in eV: its current over the conductance
    /// quantum. It is the midpoint rule with steps of kT.
    /// </summary>
    public static double RoughCurrent(
        Chain chain, OpenChainSolver solver, Reservoirs reservoirs, double lowest, double highest)
    {
        double kT = reservoirs.ThermalEnergy;
        int steps = (int)((highest - lowest) / kT);
        List<double> openEnergies = [];
        for (int step = 0; step < steps; step++)
        {
            double energy = lowest + ((step + 0.5) * kT);
            if (solver.IsOpen(chain, Contact.Source, energy) && solver.IsOpen(chain, Contact.Drain, energy))
            {
                openEnergies.Add(energy);
            }
        }

        double flux = 0;
        foreach (double energy in openEnergies)
        {
            var states = solver.Inject(chain, Contact.Source, energy, StateUse.InIntegral);
            flux += Math.Abs(reservoirs.Imbalance(states.Energy)) * states.Transmission;
        }

        return kT * chain.Channel.WeightPerSpin * flux;
    }

    /// <summary>The share of its weight that each chain keeps.</summary>
    public static double[] Shares(
        DeviceHamiltonian device, Reservoirs reservoirs, CarrierWeights carriers, OpenChainSolver solver)
    {
        var model = device.Model;
        BandEdges?[] edges = [.. device.Chains.Select(chain => model.Sum.EdgesOf(chain.Channel))];
        double[] shares = new double[edges.Length];
        if (edges.Contains(null))
        {
            Array.Fill(shares, 1);
            return shares;
        }

        // How far the nearest band of each channel is from being filled or emptied, in kT.
        double[] levels = LevelsAboveEdge(device, reservoirs, solver);
        double highestLevel = levels.Max();
        double lowestLevel = levels.Min();
        double[] distances = new double[edges.Length];
        for (int chain = 0; chain < edges.Length; chain++)
        {
            var own = edges[chain]!.Value;
            double nearest = double.MaxValue;
            if (carriers.Electrons != 0)
            {
                nearest = own.Conduction.ElectronVolts - model.Zero - highestLevel;
            }

            if (carriers.Holes != 0)
            {
                nearest = Math.Min(nearest, lowestLevel + model.Zero - own.Valence.ElectronVolts);
            }

            distances[chain] = nearest / reservoirs.SmoothEnergy;
        }

        // The fade starts where a channel's filling, over that of the fullest, is the tolerance of the sum.
        double fadeStart = Math.Max(0, distances.Min()) - Math.Log(model.Sum.Tolerance);
        for (int chain = 0; chain < shares.Length; chain++)
        {
            double faded = (distances[chain] - fadeStart) / FadeLengthInKT;
            shares[chain] = Math.Clamp(1 - faded, 0, 1);
        }

        return shares;
    }

    /// <summary>How far each Fermi level lies above the conduction edge of each cell that it fills, eV.</summary>
    private static double[] LevelsAboveEdge(DeviceHamiltonian device, Reservoirs reservoirs, OpenChainSolver solver)
    {
        // One contact fills all states. The other fills only its own lead's bands, unless carriers cross the gap.
        var filling = DensityIntegral.FillsBoundStates(device, reservoirs);
        var injecting = OpenChainSolver.Other(filling);
        bool carriersCrossGap = device.Edge.Max() - device.Edge.Min() >= device.Gap(0);
        bool ownLeadOnly = solver.IsBandLimited(filling) && solver.IsBandLimited(injecting) && !carriersCrossGap;
        double edgeOfOwnLead = injecting == Contact.Source ? device.Edge[0] : device.Edge[^1];
        double[] edgesReached = ownLeadOnly ? [edgeOfOwnLead] : device.Edge;
        return
        [
            .. device.Edge.Select(edge => reservoirs.Level(filling) - edge),
            .. edgesReached.Select(edge => reservoirs.Level(injecting) - edge),
        ];
    }
}
