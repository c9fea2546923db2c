namespace Bloch;

/// <summary>The stage that finds the charge and the current of a device in a given potential.</summary>
public interface ITransport
{
    /// <summary>What the self-consistent loop must know of it. A stage that wraps another passes this on.</summary>
    TransportTraits Traits { get; }

    /// <summary>
    /// A much cheaper stage, if there is one, whose solution is a good start for a point of this one.
    /// </summary>
    ITransport? Sketch => null;

    /// <summary>The electrons less the holes.</summary>
    /// <param name="device">The chains in their potential.</param>
    /// <param name="reservoirs">The contacts' Fermi levels and temperature.</param>
    /// <param name="tolerance">The error that the caller accepts, in electrons per cell.</param>
    /// <param name="control">Threads, progress and cancellation.</param>
    MobileCharge Charge(DeviceHamiltonian device, Reservoirs reservoirs, double tolerance, RunControl control);

    /// <summary>The current into the drain.</summary>
    /// <param name="device">The chains in their potential.</param>
    /// <param name="reservoirs">The contacts' Fermi levels and temperature.</param>
    /// <param name="tolerance">The relative error that the caller accepts.</param>
    /// <param name="control">Threads, progress and cancellation.</param>
    DrainCurrent Current(DeviceHamiltonian device, Reservoirs reservoirs, double tolerance, RunControl control);

    /// <summary>The stage for one sweep, on one thread. It may start each call from the last result.</summary>
    ITransport ForOneSweep() => this;
}

/// <summary>What the self-consistent loop must know of a transport stage.</summary>
public sealed record TransportTraits
{
    /// <summary>False if the charge leaves out the holes.</summary>
    public bool CountsHoles { get; init; } = true;

    /// <summary>Whether the carriers scatter, which fills the dips of a lead of any length.</summary>
    public bool Scatters { get; init; }

    /// <summary>The Schottky barrier of the source, if that is a metal.</summary>
    public Energy? SourceBarrier { get; init; }

    /// <summary>The Schottky barrier of the drain, if that is a metal.</summary>
    public Energy? DrainBarrier { get; init; }

    /// <summary>The mirrors that the stage does not break. The chains are split by no others.</summary>
    public Mirrors KeptMirrors { get; init; }

    /// <summary>What its contacts ask of the model.</summary>
    public Accuracy Accuracy { get; init; } = Accuracy.Default;

    /// <summary>Whether the barrier of the source and of the drain counts down to the valence edge instead.</summary>
    internal (bool Source, bool Drain) HoleBarriers { get; init; }

    internal bool IsBarrierForHoles(Contact side) => side == Contact.Source ? HoleBarriers.Source : HoleBarriers.Drain;

    internal Energy? BarrierAt(Contact side) => side == Contact.Source ? SourceBarrier : DrainBarrier;

    internal bool IsMetal(Contact side) => BarrierAt(side) is not null;
}

/// <summary>A current, and the energies that it needed. The loop sees to it that the model covers those.</summary>
/// <param name="Current">It is positive when electrons flow from source to drain.</param>
/// <param name="Lowest">The lowest energy that counts in it.</param>
/// <param name="Highest">The highest.</param>
public sealed record DrainCurrent(Current Current, Energy Lowest, Energy Highest)
{
    /// <summary>The relative error that the integrals over energy left; NaN if it is unknown.</summary>
    public double RelativeError { get; init; } = double.NaN;

    /// <summary>The part of it that spin up carries, if each chain has one spin.</summary>
    public Current? SpinUp { get; init; }

    /// <summary>What may make the charge and the current unreliable, besides the model's own warnings.</summary>
    public IReadOnlyList<ResultWarning> Warnings { get; init; } = [];
}
