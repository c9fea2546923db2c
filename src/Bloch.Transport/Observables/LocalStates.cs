namespace Bloch;

/// <summary>The states per eV in each cell of a coherent device, spin included. Each energy in eV has a row.</summary>
internal static class LocalStates
{
    /// <summary>Those that a contact injects.</summary>
    public static double[][] Injected(
        DeviceHamiltonian device, OpenChainSolver solver, Contact from, double[] energies, RunControl control)
    {
        var byChain = solver.Map(device.Chains, from, energies, StateUse.Reported.WithDensities,
            (chain, states) => Densities.PerCell(device.Chains[chain], states), control);
        return Array.ConvertAll(byChain, Densities.Sum);
    }

    /// <summary>All states, bound ones too, smoothed with a Lorentzian of some half-width in eV.</summary>
    public static double[][] Broadened(
        DeviceHamiltonian device, OpenChainSolver solver, double[] energies, double broadening, RunControl control)
    {
        double[][] rows = Array.ConvertAll(energies, _ => new double[device.Cells]);
        control.For(energies.Length, i =>
        {
            foreach (var chain in device.Chains)
            {
                solver.VisitGreensFunction(chain, new(energies[i], broadening),
                    (cell, green) => rows[i][cell] -= chain.Channel.Weight / Math.PI * green.Trace().Imaginary);
            }
        });
        return rows;
    }
}
