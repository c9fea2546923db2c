using Bloch.Numerics;

namespace Bloch;

/// <summary>
/// What becomes of the waves that the source injects at one energy, per spin: with magnetism or spin-orbit coupling,
/// half the total. In a sheet it is the mean over the transverse wave vectors, and so that of one cell's width.
/// </summary>
public sealed class TransmissionPoint
{
    private readonly ChainFlux[] chains;

    /// <param name="device">The system.</param>
    /// <param name="energy">In eV.</param>
    /// <param name="fluxes">That of each chain.</param>
    /// <param name="solver">What found them.</param>
    internal TransmissionPoint(DeviceHamiltonian device, double energy, SourceFlux[] fluxes, OpenChainSolver solver)
    {
        // Rounding must not lift a fully open wire above its number of modes.
        chains = [.. device.Chains.Zip(fluxes, (chain, flux) =>
            new ChainFlux(chain.Channel, flux.Modes, Math.Clamp(flux.Transmission, 0, flux.Modes)))];
        Mean = device.Model.Sum.Mean(chains, solver.IsBandLimited(Contact.Source) ? device.InSource(energy) : null);
        foreach (var (index, factor) in Mean.Factors.Index())
        {
            Transmission += factor * chains[index].Transmission;
            Reflection += factor * Math.Min(fluxes[index].Reflection, fluxes[index].Modes);
        }

        Energy = Energy.FromElectronVolts(energy);
        Warnings = [.. device.Warnings(energy), .. FluxBalance.Warnings(fluxes.Sum(flux => flux.Error))];
        MeanModes = Mean.Modes;
        Modes = (int)Math.Ceiling(MeanModes - 1e-9);

        static double PerSpin(ChainFlux flux) => flux.Channel.ElectronsPerState / Channel.BothSpins * flux.Transmission;
        var byWaveVector = chains.Where(flux => flux.Channel.WaveVector is not null)
            .GroupBy(flux => flux.Channel.WaveVector!.Value);
        ByWaveVector = [.. byWaveVector.Select(own => (own.Key, own.Sum(PerSpin)))];
    }

    /// <summary>The energy.</summary>
    public Energy Energy { get; }

    /// <summary>The flux that reaches the drain, summed over the modes.</summary>
    public double Transmission { get; }

    /// <summary>The flux that returns to the source, summed over the modes.</summary>
    public double Reflection { get; }

    /// <summary>The number of modes that the source injects. A metal has one for each function of a node.</summary>
    /// <remarks>For a sheet it is <see cref="MeanModes"/>, rounded up.</remarks>
    public int Modes { get; }

    /// <summary>The same as a mean over a sheet's transverse wave vectors, with its steps located.</summary>
    public double MeanModes { get; }

    /// <summary>A sheet's transmission at each transverse wave vector, in units of π/width. A wire has none.</summary>
    /// <remarks>The wave vectors are unevenly spaced, and the same for all energies of one call.</remarks>
    public IReadOnlyList<(double WaveVector, double Transmission)> ByWaveVector { get; }

    /// <summary>What may make this result unreliable, each with its figure.</summary>
    public IReadOnlyList<ResultWarning> Warnings { get; }

    /// <summary>How the chains were summed.</summary>
    internal ChannelMean Mean { get; }

    /// <summary>The flux of spin up or of spin down that reaches the drain. Their mean is the transmission.</summary>
    /// <exception cref="InvalidOperationException">There is spin-orbit coupling, so no spin is conserved.</exception>
    public double TransmissionOf(Spin spin) => Channel.BothSpins
        * chains.Zip(Mean.Factors, (flux, factor) => flux.Channel.ShareOf(spin) * factor * flux.Transmission).Sum();
}

/// <summary>What becomes of the modes that the source injects into one chain.</summary>
internal readonly record struct SourceFlux(int Modes, double Transmission, double Reflection)
{
    /// <summary>By how much T + R misses the number of modes.</summary>
    public double Error => Math.Abs(Transmission + Reflection - Modes);

    public static SourceFlux Of(ScatteringStates states) =>
        new(states.Channels, states.Transmission, states.Reflection);
}
