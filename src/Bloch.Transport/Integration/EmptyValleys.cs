namespace Bloch;

/// <summary>
/// Leaves out of a sheet's charge the transverse wave vectors whose bands lie too far from the Fermi levels to hold
/// any. Their weight fades gradually, since a jump in the charge would stall the loop. A light band may still tunnel
/// more than a full one, so a current leaves them out only after a look at their transmission.
/// </summary>
internal static class EmptyValleys
{
    // The fade starts where a state's filling, over that of the fullest, is the sum's tolerance. It takes so many kT.
    private const double Length = 2;

    /// <summary>A chain's rough current per conductance quantum between two energies, in steps of kT; eV.</summary>
    public static double Probe(
        Chain chain, OpenChainSolver solver, Reservoirs reservoirs, double lowest, double highest) =>
        Enumerable.Range(0, (int)((highest - lowest) / reservoirs.ThermalEnergy))
            .Select(i => lowest + ((i + 0.5) * reservoirs.ThermalEnergy))
            .Where(energy => Enum.GetValues<Contact>().All(side => solver.IsOpen(chain, side, energy)))
            .Sum(energy => reservoirs.ThermalEnergy * Math.Abs(reservoirs.Imbalance(energy)) * Densities.PerSpin(chain)
                * solver.Inject(chain, Contact.Source, energy, OpenChainSolver.Lax).Transmission);

    /// <summary>The share of its weight that each chain keeps.</summary>
    public static double[] Shares(
        DeviceHamiltonian device, Reservoirs reservoirs, CarrierWeights carriers, bool bandLimited)
    {
        // A line defect has bands of its own.
        if (device.Basis.Transverse is not { } sum || device.Model.Regions.Count > 0)
        {
            return [.. device.Chains.Select(_ => 1)];
        }

        // One contact fills all states. The other fills only its own lead's bands, unless carriers cross the gap.
        var filling = DensityIntegral.FillsBoundStates(device, reservoirs);
        bool direct = bandLimited && device.Edge.Max() - device.Edge.Min() < device.Gap(0);
        double[] depths = [.. Enum.GetValues<Contact>().SelectMany(side =>
            (direct && side != filling ? [device.Edge[side == Contact.Source ? 0 : ^1]] : device.Edge)
            .Select(edge => reservoirs.Level(side) - edge))];

        // How far the nearest band of each wave vector is from being filled, or emptied; eV.
        double[] distances = [.. sum.Edges.Select(edges => Math.Min(
            carriers.Electrons == 0 ? double.MaxValue
                : edges.Conduction.ElectronVolts - device.Model.Zero - depths.Max(),
            carriers.Holes == 0 ? double.MaxValue : depths.Min() + device.Model.Zero - edges.Valence.ElectronVolts))];
        double start = (Math.Max(0, distances.Min()) / reservoirs.SmoothEnergy) - Math.Log(sum.Tolerance);
        return [.. device.Chains.Select(chain => Math.Clamp(
            1 - (((distances[chain.Cells[0].Transverse] / reservoirs.SmoothEnergy) - start) / Length), 0, 1))];
    }
}
