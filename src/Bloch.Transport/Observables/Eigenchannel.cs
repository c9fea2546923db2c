using System.Numerics;

namespace Bloch;

/// <summary>An eigenvector of t†t, where t is the block of the scattering matrix from source to drain.</summary>
public sealed class Eigenchannel
{
    internal Eigenchannel(Channel channel, double transmission, IReadOnlyList<Complex> amplitudes)
    {
        Channel = channel;
        Transmission = transmission;
        Amplitudes = amplitudes;
    }

    /// <summary>What all its modes conserve.</summary>
    public Channel Channel { get; }

    /// <summary>The probability to reach the drain.</summary>
    public double Transmission { get; }

    /// <summary>The amplitude of each incoming mode; zero for the drain's.</summary>
    public IReadOnlyList<Complex> Amplitudes { get; }
}
