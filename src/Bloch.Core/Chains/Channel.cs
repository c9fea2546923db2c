namespace Bloch;

/// <summary>The spin of the states of a chain.</summary>
public enum Spin
{
    /// <summary>The Hamiltonian does not act on spin, so each state holds an electron of either spin.</summary>
    Both,

    /// <summary>Each state holds one electron, of spin up.</summary>
    Up,

    /// <summary>Each state holds one electron, of spin down.</summary>
    Down,

    /// <summary>The states are spinors, as with spin-orbit coupling, and each holds one electron.</summary>
    Mixed,
}

/// <summary>What is conserved along a chain, and how much the chain counts in a charge or a current.</summary>
public sealed record Channel
{
    /// <summary>The electrons that a state holds if the Hamiltonian does not act on spin.</summary>
    internal const double BothSpins = 2;

    /// <summary>The wave vector across a sheet, in units of π/width. A wire has none.</summary>
    public double? WaveVector
    {
        get;
        init => field = value is { } given ? Guard.Finite(given, "a wave vector", nameof(WaveVector)) : null;
    }

    /// <summary>The spin of the states.</summary>
    public Spin Spin { get; init; }

    /// <summary>The mirrors of the device under which the states change sign.</summary>
    public Mirrors Odd { get; internal init; }

    /// <summary>The weight of the wave vector in the mean over the zone. The default, 1, is that of a wire.</summary>
    public double Share
    {
        get;
        init => field = value is >= 0 and <= 1 ? value : throw Guard.Bad(nameof(Share),
            $"{value} cannot be a channel's share of the zone. Give a value from 0 to 1.");
    } = 1;

    /// <summary>
    /// Whether the chain also stands for the opposite wave vector, whose states follow from its own by time reversal.
    /// Half of the <see cref="Share"/> then belongs to each.
    /// </summary>
    public bool IncludesOpposite { get; internal init; }

    /// <summary>The electrons that a state adds to a sum over the chains: those it holds, times the share.</summary>
    public double Weight => ElectronsPerState * Share;

    internal double ElectronsPerState => Spin == Spin.Both ? BothSpins : 1;

    /// <summary>The weight in a result that is given for one spin, as a transmission is.</summary>
    internal double WeightPerSpin => Weight / BothSpins;

    /// <summary>Refuses any spin but up and down.</summary>
    internal static void RequireUpOrDown(Spin spin)
    {
        if (spin is not (Spin.Up or Spin.Down))
        {
            throw Guard.Bad(nameof(spin), $"{spin} is not one spin. Give Spin.Up or Spin.Down.");
        }
    }

    /// <summary>
    /// The share of the chain's carriers that have a spin. Spinors are refused, since they keep none.
    /// </summary>
    internal double ShareOf(Spin spin)
    {
        RequireUpOrDown(spin);
        return Spin switch
        {
            Spin.Both => 1 / BothSpins,
            Spin.Mixed => throw Guard.Refusal(
                $"With spin-orbit coupling no spin is conserved, so results do not split into up and down. " +
                $"TransmissionBySpin tells the spins in the leads apart."),
            _ => Spin == spin ? 1 : 0,
        };
    }
}
