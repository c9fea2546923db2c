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
        Energy energy, (DeviceChain Chain, ScatteringStates States)[] chains, DeviceHamiltonian device, bool ownModes)
    {
        // Rounding must not lift a fully open wire above its number of modes.
        (double Modes, double T, double R, double Share)[] parts = [.. chains
            .GroupBy(part => part.Chain.Cells[0].Transverse).Select(own => (
                (double)own.Sum(part => part.States.Channels),
                own.Sum(part => Math.Min(part.States.Transmission, part.States.Channels)),
                own.Sum(part => Math.Min(part.States.Reflection, part.States.Channels)),
                Densities.PerSpin(own.First().Chain)))];
        Energy = energy;
        WarningDetails = FluxBalance.Warn(device.Warnings(energy.ElectronVolts), chains.Select(part => part.States));
        var sum = device.Basis.Transverse;
        ByWaveVector = [.. (sum?.WaveVectors ?? [])
            .Zip(parts, (k, part) => (k, part.T * device.Basis.Weight / DeviceChain.BothSpins))];
        double[] modes = sum is not null && ownModes ? sum.Modes(device.InSource(energy.ElectronVolts))
            : Array.ConvertAll(parts, part => part.Share * part.Modes);
        parts = [.. parts.Zip(modes, (part, count) => part with { Share = part.Modes > 0 ? count / part.Modes : 0 })];
        Shares = Array.ConvertAll(parts, part => part.Share);
        MeanModes = modes.Sum();
        Modes = (int)Math.Ceiling(MeanModes - 1e-9);
        Transmission = parts.Sum(part => part.Share * part.T);
        Reflection = parts.Sum(part => part.Share * part.R);

        // The odd and the even wave vectors are two rules of twice the step, and of four times the error.
        // They are compared as they stand, and as shares of their own modes.
        (double T, double Modes)[] halves = [.. Enumerable.Range(0, 2)
            .Select(first => parts.Where((_, i) => i % 2 == first).ToArray())
            .Select(some => (some.Sum(part => part.Share * part.T), some.Sum(part => part.Share * part.Modes)))];
        double spread = halves.Any(half => half.Modes == 0) ? 0 : Math.Min(2 * Math.Abs(halves[0].T - halves[1].T),
            MeanModes * Math.Abs((halves[0].T / halves[0].Modes) - (halves[1].T / halves[1].Modes)));
        double error = (spread / 6) + MeanModes - Transmission - Reflection;
        if (error > sum?.Tolerance * Math.Max(Transmission, 1e-3 * MeanModes))
        {
            error /= Math.Max(Transmission, error);
            WarningDetails =
            [
                .. WarningDetails, new(WarningKind.CoarseWaveVectors,
                    $"At {energy} the transmission varies so fast with the transverse wave vector that its mean may " +
                    $"be {error:P0} off. Lower the temperature of the SheetOptions.", ("error", error)),
            ];
        }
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
    public IReadOnlyList<(double WaveVector, double Transmission)> ByWaveVector { get; }

    /// <summary>What may make this result unreliable, each with its figure.</summary>
    public IReadOnlyList<string> Warnings => ResultWarning.Messages(WarningDetails);

    /// <summary>The same warnings, with kinds and figures that a program can test.</summary>
    public IReadOnlyList<ResultWarning> WarningDetails { get; }

    /// <summary>For each transverse wave vector, the factor of its chains' transmission.</summary>
    internal double[] Shares { get; }
}
