namespace Bloch;

/// <summary>The flux that crosses a device at one energy, when phonons scatter elastically. Immutable.</summary>
internal sealed class ElasticTransmission
{
    private readonly BornSpectrum spectrum;

    // The share of the ballistic flux that scattering changes.
    private readonly double scatteredShare;

    /// <param name="system">The device.</param>
    /// <param name="energy">In eV.</param>
    /// <param name="control">Threads and cancellation.</param>
    public ElasticTransmission(BornSystem system, double energy, RunControl control)
    {
        spectrum = new BornSpectrum(system, energy);
        spectrum.ConserveCurrent(control);

        var chains = system.Device.Chains;
        double[] fluxes = spectrum.FluxByChain();
        var byChain = new SourceFlux[chains.Count];
        double ballisticFlux = 0;
        foreach (var (index, chain) in chains.Index())
        {
            var states = system.Solver.Solve(chain, [Contact.Source], energy, StateUse.InIntegral).States[0];
            double transmission = fluxes[index] / chain.Channel.WeightPerSpin;
            double reflection = states.Channels - transmission;
            byChain[index] = new SourceFlux(states.Channels, transmission, reflection);
            ballisticFlux += chain.Channel.WeightPerSpin * states.Transmission;
        }

        double flux = Math.Max(spectrum.Flux, 0);
        double largerFlux = Math.Max(ballisticFlux, flux);
        scatteredShare = Math.Abs(ballisticFlux - flux) / Math.Max(largerFlux, BornSpectrum.Noise);
        Point = new TransmissionPoint(system.Device, energy, byChain, system.Solver);
    }

    public TransmissionPoint Point { get; }

    /// <summary>
    /// The intervals between channels that must be halved, to resolve the flux or the states that it scatters into.
    /// </summary>
    public IEnumerable<int> Unresolved()
    {
        var device = spectrum.System.Device;
        double[] states = spectrum.StatesByChain(_ => 1);

        // An error in the states changes only that part of the flux which they scatter.
        double allowed = device.Model.Sum.Tolerance * states.Sum(Math.Abs) / scatteredShare;
        var forFlux = Point.Mean.Unresolved();
        var forStates = device.Model.Sum.Unresolved(device.Chains, states, allowed);
        return forFlux.Union(forStates);
    }
}
