namespace Bloch;

/// <summary>
/// Leaves out of a charge the channels whose bands lie too far from the Fermi levels to hold any, where the sum over
/// the channels allows an error. Their weight fades gradually, since a jump in the charge would stall the loop. A light
/// band may still tunnel more than a full one, so a current leaves them out only after a look at their transmission.
/// </summary>
internal static class EmptyValleys
{
    // The fade starts where a state's filling, over that of the fullest, is the sum's tolerance. It takes so many kT.
    private const double FadeLength = 2;

    /// <summary>A chain's rough current per conductance quantum between two energies, in steps of kT; eV.</summary>
    public static double Probe(
        Chain chain, OpenChainSolver solver, Reservoirs reservoirs, double lowest, double highest)
    {
        double kT = reservoirs.ThermalEnergy;
        bool IsOpen(double energy) => Enum.GetValues<Contact>().All(side => solver.IsOpen(chain, side, energy));
        var steps = Enumerable.Range(0, (int)((highest - lowest) / kT));
        double[] energies = [.. steps.Select(step => lowest + ((step + 0.5) * kT)).Where(IsOpen)];
        double flux = solver.Inject(chain, Contact.Source, energies, StateUse.InIntegral)
            .Sum(states => Math.Abs(reservoirs.Imbalance(states.Energy)) * states.Transmission);
        return kT * chain.Channel.WeightPerSpin * flux;
    }

    /// <summary>The share of its weight that each chain keeps.</summary>
    public static double[] Shares(
        DeviceHamiltonian device, Reservoirs reservoirs, CarrierWeights carriers, OpenChainSolver solver)
    {
        var model = device.Model;
        BandEdges?[] edges = [.. device.Chains.Select(chain => model.Sum.EdgesOf(chain.Channel))];
        if (edges.Contains(null))
        {
            return Array.ConvertAll(edges, _ => 1.0);
        }

        // How far the nearest band of a channel is from being filled or emptied, in kT.
        double[] depths = FermiDepths(device, reservoirs, solver);
        double Distance(BandEdges own)
        {
            double toElectrons = own.Conduction.ElectronVolts - model.Zero - depths.Max();
            double toHoles = depths.Min() + model.Zero - own.Valence.ElectronVolts;
            double nearest = Math.Min(
                carriers.Electrons == 0 ? double.MaxValue : toElectrons, carriers.Holes == 0 ? double.MaxValue : toHoles);
            return nearest / reservoirs.SmoothEnergy;
        }

        double[] distances = Array.ConvertAll(edges, own => Distance(own!.Value));
        double start = Math.Max(0, distances.Min()) - Math.Log(model.Sum.Tolerance);
        return Array.ConvertAll(distances, distance => Math.Clamp(1 - ((distance - start) / FadeLength), 0, 1));
    }

    /// <summary>How far each Fermi level lies above the conduction edge, in the cells whose states it fills; eV.</summary>
    private static double[] FermiDepths(DeviceHamiltonian device, Reservoirs reservoirs, OpenChainSolver solver)
    {
        // One contact fills all states. The other fills only its own lead's bands, unless carriers cross the gap.
        var filling = DensityIntegral.FillsBoundStates(device, reservoirs);
        var other = OpenChainSolver.Other(filling);
        bool crossGap = device.Edge.Max() - device.Edge.Min() >= device.Gap(0);
        bool ownLeadOnly = solver.IsBandLimited(filling) && solver.IsBandLimited(other) && !crossGap;
        double[] reached = ownLeadOnly ? [device.Edge[other == Contact.Source ? 0 : ^1]] : device.Edge;
        return
        [
            .. device.Edge.Select(edge => reservoirs.Level(filling) - edge),
            .. reached.Select(edge => reservoirs.Level(other) - edge),
        ];
    }
}
