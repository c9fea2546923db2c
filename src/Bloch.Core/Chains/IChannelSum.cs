namespace Bloch;

/// <summary>A choice of channels. Only the source that made it looks inside.</summary>
internal interface IChannelGrid;

/// <summary>The modes that a contact injects into a chain at one energy, and the flux that gets through.</summary>
internal readonly record struct ChainFlux(Channel Channel, int Modes, double Transmission);

/// <summary>A transmission at one energy, as a mean over the channels.</summary>
/// <param name="Factors">The factor with which each chain counts in it.</param>
/// <param name="Modes">The mean number of modes, per spin.</param>
/// <param name="Unresolved">Finds the intervals of the sum that it needs halved.</param>
internal sealed record ChannelMean(double[] Factors, double Modes, Func<IEnumerable<int>> Unresolved);

/// <summary>How the chains of a model add up.</summary>
/// <remarks>
/// The channels may be the points of a rule for an integral, as a sheet's wave vectors are. Such a sum has an error,
/// and names the intervals between its points that a result needs halved. The members have the bodies that suit a list
/// of channels which is complete.
/// </remarks>
internal interface IChannelSum
{
    static IChannelSum Complete { get; } = new CompleteSum();

    /// <summary>The relative error that is allowed. It is zero if the list is complete.</summary>
    double Tolerance => 0;

    /// <summary>The band edges that a channel has in every cell, from the vacuum level, if they are known.</summary>
    BandEdges? EdgesOf(Channel channel) => null;

    /// <summary>The intervals to halve so that a sum of weighted terms, one per chain, is accurate enough.</summary>
    IEnumerable<int> Unresolved(IReadOnlyList<Chain> chains, double[] terms, double allowedError) => [];

    /// <summary>The intervals beside which such terms exceed a part of the largest.</summary>
    IEnumerable<int> Occupied(IReadOnlyList<Chain> chains, double[] terms, double part) => [];

    /// <summary>The intervals that may hide carriers of a thermal energy in eV, which no result would show.</summary>
    IEnumerable<int> HiddenValleys(double kT) => [];

    /// <summary>The mean of a transmission.</summary>
    /// <param name="fluxes">That of each chain.</param>
    /// <param name="energyInLead">
    /// In eV from the vacuum level of the source, if that injects the modes of its own lead.
    /// </param>
    ChannelMean Mean(ChainFlux[] fluxes, double? energyInLead) => new(
        Array.ConvertAll(fluxes, flux => flux.Channel.WeightPerSpin),
        fluxes.Sum(flux => flux.Channel.WeightPerSpin * flux.Modes),
        () => []);

    /// <summary>The factor on each chain's weight in a rule with every second point; null if there is none.</summary>
    double[]? Thinned(IReadOnlyList<Chain> chains) => null;

    /// <summary>The channels after some intervals are halved.</summary>
    IChannelGrid? Halved(IEnumerable<int> intervals) => null;

    private sealed class CompleteSum : IChannelSum;
}
