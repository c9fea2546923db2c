namespace Bloch;

/// <summary>The flux that crosses a device at one energy, when phonons scatter elastically. Immutable.</summary>
internal sealed class ElasticTransmission
{
    private readonly BornSpectrum spectrum;
    private readonly MeanTransmission? mean;

    // The share of the ballistic flux that scattering changes.
    private readonly double scattered;

    /// <param name="system">The device.</param>
    /// <param name="energy">In eV.</param>
    /// <param name="ownModes">Whether the source injects the modes of its lead.</param>
    /// <param name="control">Threads and cancellation.</param>
    public ElasticTransmission(BornSystem system, double energy, bool ownModes, RunControl control)
    {
        spectrum = new BornSpectrum(system, energy);
        spectrum.ConserveCurrent(control);
        Transmission = Math.Max(spectrum.Flux, 0);
        var device = system.Device;
        if (device.Basis.Transverse is null)
        {
            return;
        }

        (int Modes, double Transmission)[] ballistic = [.. device.Chains
            .Select(chain => system.Solver.Inject(chain, Contact.Source, energy, OpenChainSolver.Lax))
            .Select(states => (states.Channels, states.Transmission))];
        double coherent =
            ballistic.Zip(device.Chains, (own, chain) => Densities.PerSpin(chain) * own.Transmission).Sum();
        scattered = Math.Abs(coherent - Transmission) / Math.Max(Math.Max(coherent, Transmission), BornSpectrum.Noise);
        mean = new(device, energy,
            [.. device.Chains.Select((chain, s) =>
                (ballistic[s].Modes, spectrum.FluxOf(s) / Densities.PerSpin(chain)))],
            ownModes);
        Transmission = mean.Transmission;
    }

    /// <summary>Per spin.</summary>
    public double Transmission { get; }

    /// <summary>
    /// The intervals of a sheet's grid that the flux needs halved, or the states that it scatters into.
    /// </summary>
    public IEnumerable<int> Unresolved()
    {
        var sheet = spectrum.System.Device;
        var states = TransverseRefinement.ErrorOf(sheet, s => spectrum.StatesOf(s, _ => 1));

        // An error in the states changes only that part of the flux which they scatter.
        return mean!.Unresolved()
            .Union(states.IntervalsToHalve(sheet.Basis.Transverse!.Tolerance * states.Mean / scattered));
    }
}
