namespace Bloch;

/// <summary>A device between two contacts, without scattering. Each result is computed when it is asked for.</summary>
internal sealed class BallisticSolution(BallisticTransport transport, DeviceHamiltonian device, Reservoirs reservoirs)
    : ISteadySolution
{
    // The error that is allowed in the number of carriers in a cell.
    private const double ChargeTolerance = 1e-8;

    // The even energies have this many steps to a kT.
    private const int StepsPerThermal = 3;

    public double[] Energies
    {
        get
        {
            // They lie half a step off the round energies, since band edges are often put at those.
            double step = reservoirs.ThermalEnergy / StepsPerThermal;
            int first = (int)Math.Ceiling(reservoirs.Lowest / step);
            int end = (int)Math.Floor(reservoirs.Highest / step);
            return [.. Enumerable.Range(first, end - first).Select(i => (i + 0.5) * step)];
        }
    }

    public double[] WattsToLattice => new double[device.Cells];

    public double Amperes(RunControl control) => Currents(1, Densities.Transmission, control)[0];

    // Each spin has an integral of its own, so that a minority's current is as accurate as the majority's.
    public double Amperes(Spin spin, RunControl control)
    {
        double[] OfSpin(Chain chain, Numerics.ScatteringStates states) =>
            [chain.Channel.ShareOf(spin) * Densities.Transmission(chain, states)[0]];
        return Currents(1, OfSpin, control)[0];
    }

    public double[] AmperesThroughCells(RunControl control) => Currents(device.Cells, Densities.Flux, control);

    public double[][] SpectralCurrent(double[] energies, RunControl control)
    {
        // It takes the channels of the whole current, so that it adds up to that.
        var chains = device.Chains;
        if (!device.Model.HasAllChannels)
        {
            chains = Integrate(1, Densities.Transmission, control).Device.Chains;
        }

        var fluxes = transport.Solver.Map(chains, Contact.Source, energies, StateUse.Reported,
            (chain, states) => Densities.Flux(chains[chain], states), control);
        double[] InAmperes(double energy, double[][] byChain) => Array.ConvertAll(
            Densities.Sum(byChain), flux => Constants.ConductanceQuantum * reservoirs.Imbalance(energy) * flux);
        return [.. energies.Zip(fluxes, InAmperes)];
    }

    public (double[][] States, double[][] Filled) Spectrum(double[] energies, RunControl control)
    {
        double[][] source = LocalStates.Injected(device, transport.Solver, Contact.Source, energies, control);
        double[][] drain = LocalStates.Injected(device, transport.Solver, Contact.Drain, energies, control);
        double[] Filled(double energy, int row)
        {
            double ofSource = reservoirs.Filling(Contact.Source, energy);
            double ofDrain = reservoirs.Filling(Contact.Drain, energy);
            return [.. source[row].Zip(drain[row], (first, second) => (ofSource * first) + (ofDrain * second))];
        }

        double[][] states = [.. source.Zip(drain, (first, second) => Densities.Sum([first, second]))];
        double[][] filled = [.. energies.Select(Filled)];
        return (states, filled);
    }

    public (MobileCharge Charge, DeviceHamiltonian Device) Carriers(CarrierWeights carriers, RunControl control) =>
        ChannelRefinement.Converge(
            device,
            own => transport.Carriers(own, reservoirs, carriers, ChargeTolerance, control),
            (own, charge) => ChannelRefinement.ForCharge(own, charge.Density, reservoirs.ThermalEnergy),
            control);

    private double[] Currents(int length, Func<Chain, Numerics.ScatteringStates, double[]> flux, RunControl control)
    {
        device.Require(reservoirs.Lowest, reservoirs.Highest);
        var current = Integrate(length, flux, control);
        device.Require(current.Lowest, current.Highest);
        return current.Amperes;
    }

    private LandauerCurrent Integrate(
        int length, Func<Chain, Numerics.ScatteringStates, double[]> flux, RunControl control)
    {
        double tolerance = LandauerCurrent.Tolerance(device.Model, device.Model.Accuracy.RelativeError);
        return LandauerCurrent.Of(device, new(reservoirs, transport.Solver, length, flux, tolerance), control);
    }
}
