using System.Numerics;
using Bloch.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Bloch;

/// <summary>
/// A metal in the wide-band limit. The wire goes on beneath it, and there each of its levels gains the same width Γ at
/// every energy: the lead is the bare wire at the complex energy E + iΓ/2. Immutable.
/// </summary>
public sealed class WideBandContact : IMetalContact, IKeepsMirrors, IHasSettings
{
    // eV. The broadening of a good contact.
    private const double DefaultBroadening = 0.3;

    // eV. With less broadening, decimation loses its digits.
    private const double LeastBroadening = 1e-4;

    // eV. With more broadening, nothing is left of the wire's bands.
    private const double MostBroadening = 10;

    /// <summary>A metal contact.</summary>
    /// <param name="barrierHeight">
    /// From the metal's Fermi level up to the wire's conduction edge. A simulation holds that end of its box at this
    /// potential; in a fixed potential, the barrier is the one that you give there.
    /// </param>
    /// <param name="broadening">
    /// Γ; by default 0.3 eV. A carrier of velocity v passes into the metal over a transfer length of ħv/Γ.
    /// </param>
    public WideBandContact(Energy barrierHeight, Energy? broadening = null)
    {
        BarrierHeight = barrierHeight;
        Broadening = broadening ?? Energy.FromElectronVolts(DefaultBroadening);
        if (Broadening.ElectronVolts is not (>= LeastBroadening and <= MostBroadening))
        {
            throw Guard.Bad(nameof(broadening),
                $"{Broadening} cannot be the broadening of a wire under a metal. Give {LeastBroadening} to " +
                $"{MostBroadening} eV: ħv over the transfer length, which is some tenths of an eV for a good contact.");
        }
    }

    /// <inheritdoc/>
    public Energy BarrierHeight { get; }

    /// <summary>The width Γ that the metal gives each level of the wire beneath it.</summary>
    public Energy Broadening { get; }

    /// <inheritdoc/>
    public Mirrors KeptMirrors => Mirrors.Both;

    /// <summary>Whether the barrier counts from the metal's Fermi level down to the valence edge.</summary>
    internal bool IsForHoles { get; init; }

    Settings IHasSettings.Settings => new()
    {
        { IsForHoles ? "hole_barrier_height" : "barrier_height", BarrierHeight },
        { "broadening", Broadening },
    };

    /// <inheritdoc/>
    public Matrix<Complex> SelfEnergy(Lead lead, Complex energy)
    {
        ArgumentNullException.ThrowIfNull(lead);
        using var scratch = Scratch.Open();
        var selfEnergy = scratch.Complex(lead.Size, lead.Size);
        AbsorbingLead.SelfEnergy(lead.Blocks, lead.OuterOverlap, energy, Broadening.ElectronVolts, selfEnergy);
        return selfEnergy.ToMatrix();
    }

    /// <summary>The barrier and the broadening.</summary>
    public override string ToString() => InvariantText.Of(
        $"barrier {BarrierHeight.ElectronVolts:R} eV, wire beneath broadened by {Broadening.ElectronVolts:R} eV");
}
