using System.Numerics;
using Bloch.Numerics;

namespace Bloch;

/// <summary>A solution of a periodic wire at a real energy. From cell to cell it gains the factor exp(iπk).</summary>
/// <remarks>A channel of a contact that is not the wire itself, such as a metal, has NaN for k and velocity.</remarks>
public sealed class Mode
{
    /// <param name="channel">That of its chain.</param>
    /// <param name="radiansPerCell">The wave vector times the period.</param>
    /// <param name="slope">dE/dk over the period, eV.</param>
    /// <param name="period">That of the lead.</param>
    internal Mode(Channel channel, Complex radiansPerCell, double slope, Length period)
    {
        Channel = channel;
        WaveVector = radiansPerCell / Math.PI;
        MetresPerSecond = slope * period.Angstroms * 1e-10 / Constants.ReducedPlanck;
    }

    /// <summary>What it conserves: its parity, its spin, and its wave vector across a sheet.</summary>
    public Channel Channel { get; }

    /// <summary>k in units of π/period, with −1 &lt; Re k ≤ 1. A positive imaginary part is decay towards +z.</summary>
    public Complex WaveVector { get; }

    /// <summary>The group velocity towards +z; zero for a decaying mode.</summary>
    public double MetresPerSecond { get; }

    /// <summary>Whether the mode carries flux.</summary>
    public bool IsTravelling => MetresPerSecond != 0;

    /// <summary>The modes that come into a chain from the source, and those from the drain.</summary>
    internal static Mode[][] Into(OpenLead[] ends, Channel channel, DeviceModel model)
    {
        Mode From(Contact side, int index)
        {
            var lead = ends[(int)side];
            var period = model.WireAt(side).Crystal.Period;

            // A lead counts outward, which for the source is towards −z.
            int sign = side == Contact.Source ? -1 : 1;
            return lead.HasModes
                ? new(channel, sign * lead.Incoming.Steps[index], sign * lead.Incoming.Velocities[index], period)
                : new(channel, Complex.NaN, double.NaN, period);
        }

        Mode[] All(Contact side) => [.. Enumerable.Range(0, ends[(int)side].Channels).Select(j => From(side, j))];
        return [All(Contact.Source), All(Contact.Drain)];
    }
}
