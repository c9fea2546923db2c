namespace Bloch;

/// <summary>The flux that crosses a device at one energy, when phonons scatter elastically. Immutable.</summary>
internal sealed class ElasticTransmission
{
    private readonly BornSpectrum spectrum;

    // The share of the ballistic flux that scattering changes.
    private readonly double scattered;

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
        double ballistic = 0;
        foreach (var (index, chain) in chains.Index())
        {
            var states = system.Solver.Solve(chain, [Contact.Source], energy, StateUse.InIntegral).States[0];
            double transmission = fluxes[index] / chain.Channel.WeightPerSpin;
            byChain[index] = new(states.Channels, transmission, states.Channels - transmission);
            ballistic += chain.Channel.WeightPerSpin * states.Transmission;
        }

        double flux = Math.Max(spectrum.Flux, 0);
        scattered = Math.Abs(ballistic - flux) / Math.Max(Math.Max(ballistic, flux), BornSpectrum.Noise);
        Point = new(system.Device, energy, byChain, system.Solver);
    }

    public TransmissionPoint Point { get; }

    /// <summary>The intervals between channels that the flux needs halved, or the states that it scatters into.</summary>
    public IEnumerable<int> Unresolved()
    {
        var device = spectrum.System.Device;
        double[] states = spectrum.StatesByChain(_ => 1);

        // An error in the states changes only that part of the flux which they scatter.
        double allowed = device.Model.Sum.Tolerance * states.Sum(Math.Abs) / scattered;
        return Point.Mean.Unresolved().Union(device.Model.Sum.Unresolved(device.Chains, states, allowed));
    }
}
