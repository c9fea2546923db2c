using Bloch.Numerics;

namespace Bloch;

/// <summary>
/// What becomes of the waves that the source injects at one energy, per spin: with spin-orbit coupling, half the total.
/// In a sheet it is the mean over the transverse wave vectors, and so that of one cell's width.
/// </summary>
public sealed class TransmissionPoint
{
    /// <param name="energy">The energy.</param>
    /// <param name="chains">The states of each chain.</param>
    /// <param name="device">The system.</param>
    /// <param name="ownModes">Whether the source injects the modes of its lead.</param>
    internal TransmissionPoint(
        Energy energy, (Chain Chain, ScatteringStates States)[] chains, DeviceHamiltonian device, bool ownModes)
    {
        var mean = new MeanTransmission(device, energy.ElectronVolts,
            [.. chains.Select(part => (part.States.Channels, part.States.Transmission))], ownModes);
        Energy = energy;
        Warnings = FluxBalance.Warn(device.Warnings(energy.ElectronVolts), chains.Select(part => part.States));
        Mean = mean;
        Transmission = mean.Transmission;
        Reflection = chains.Sum(part =>
            mean.Factors[part.Chain.Cells[0].Transverse] * Math.Min(part.States.Reflection, part.States.Channels));
        MeanModes = mean.Modes;
        Modes = (int)Math.Ceiling(MeanModes - 1e-9);
        double perSpin = device.Basis.Weight / Chain.BothSpins;
        ByWaveVector = device.Basis.Transverse is not { } sum ? []
            : [.. mean.ByWaveVector.Select((transmission, i) => (sum.WaveVector(i), perSpin * transmission))];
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

    /// <summary>How the wave vectors were summed.</summary>
    internal MeanTransmission Mean { get; }
}
