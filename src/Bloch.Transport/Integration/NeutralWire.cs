using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using Bloch.Numerics;

namespace Bloch;

/// <summary>The bare wire with its Fermi level at mid-gap, which is neutral by definition.</summary>
/// <remarks>
/// Electrons less holes are ∫ (f − t) D(E) dE. It is cheap to let the split t keep its room-temperature width when the
/// Fermi function f sharpens. But if the states D are not even about mid-gap, the cold bare wire then holds a false
/// charge. So t is narrowed until little of that is left, and the rest is taken off every cell. So is
/// the charge that comes of a split which has been moved off mid-gap, to keep clear of a defect's levels.
/// </remarks>
internal static class NeutralWire
{
    // A gap of this many kT leaves under 1e-9 carriers in a cell.
    private const double WideGap = 40;

    // Electrons per nm: a twentieth of the reference transistor's doping.
    private const double NotableCharge = 0.01;

    // K. The lowest temperature that the integrals are built for stands for zero.
    private const double Cold = 1;

    // Electrons in a cell. A larger false charge also answers a potential falsely, which can make a lead unstable.
    private const double HarmlessCharge = 2e-4;

    // K. The cost of the charge grows as the inverse of the split's temperature, so it stops here.
    private const double NarrowestSplit = 10;

    private static readonly ConditionalWeakTable<ChainCell, ConcurrentDictionary<(double, double, double), MobileCharge>>
        Known = [];

    /// <summary>The kT of the split into electrons and holes, eV: the widest that does no harm.</summary>
    public static double SplitEnergy(DeviceHamiltonian device, Reservoirs reservoirs)
    {
        double split = reservoirs.SmoothEnergy;
        double least = Math.Max(reservoirs.ThermalEnergy, Constants.Boltzmann * NarrowestSplit);
        while (split > least && Enum.GetValues<Contact>().Any(side =>
            Math.Abs(Net(Excess(device, side, reservoirs.ThermalEnergy, split, moved: false))) > HarmlessCharge))
        {
            split = Math.Max(split / 3, least);
        }

        return split;
    }

    /// <summary>Takes the bare wire's false charge off the carriers of a device.</summary>
    public static void Subtract(
        MobileCharge charge, DeviceHamiltonian device, Reservoirs reservoirs, CarrierWeights carriers)
    {
        double split = SplitEnergy(device, reservoirs);
        bool moved = device.Model.SplitLevel is not null;
        foreach (var side in Enum.GetValues<Contact>().DistinctBy(device.Model.WireAt))
        {
            if (Excess(device, side, reservoirs.ThermalEnergy, split, moved) is not { } bare)
            {
                continue;
            }

            // Either kind of carrier could make up for it. The one that gains is taken, so no count turns negative.
            double excess = Net(bare), factor = excess > 0 ? carriers.Holes : -carriers.Electrons;
            var wire = device.Model.WireAt(side);
            bool RepeatsLead(int cell) => device.Model.Cells[cell].IsPerfect && device.Model.Cells[cell].Wire == wire;
            foreach (int c in Enumerable.Range(0, device.Cells).Where(RepeatsLead))
            {
                (excess > 0 ? charge.Holes : charge.Electrons)[c] += Math.Abs(excess);
                for (int s = 0; s < device.Chains.Count; s++)
                {
                    Blas.Add(factor, bare.Density[s, 0], charge.Density[s, c]);
                }
            }
        }
    }

    /// <summary>The true neutral level moves with temperature, which is left out. This says if that matters.</summary>
    public static IEnumerable<ResultWarning> Warnings(DeviceHamiltonian device, Reservoirs reservoirs)
    {
        double gained = Enum.GetValues<Contact>().Select(side =>
            -Net(Excess(device, side, Constants.Boltzmann * Cold, reservoirs.ThermalEnergy, moved: false))
            / device.Model.WireAt(side).Crystal.Period.Nanometres).MaxBy(Math.Abs);
        if (Math.Abs(gained) > NotableCharge)
        {
            yield return new(WarningKind.NeutralLevelDrift,
                $"The states lie unevenly about the neutral Fermi level, so at {reservoirs.Temperature} that level " +
                $"would have to move to shed {gained:G2} electrons per nm. It is held where it is at 0 K, which acts " +
                $"as so much doping. Add as many acceptors to undo that.", ("electrons_per_nm", gained));
        }
    }

    private static double Net(MobileCharge? bare) => bare?.Electrons[0] - bare?.Holes[0] ?? 0;

    /// <summary>
    /// The charge of one bare cell of a lead at kT, with a split of a higher kT (eV), at mid-gap unless it is moved;
    /// null if that is nothing.
    /// </summary>
    private static MobileCharge? Excess(
        DeviceHamiltonian device, Contact side, double thermal, double higher, bool moved)
    {
        var (model, end) = (device.Model, side == Contact.Source ? 0 : device.Cells - 1);
        double level = model.WireAt(side).Edges.MidGap.ElectronVolts - model.Zero;
        double split = moved ? model.SplitLevel!.Value - model.Zero : level;
        bool clear = device.Gap(end) - (2 * Math.Abs(split - level)) > WideGap * higher;
        return clear || (thermal >= higher && split == level) ? null
            : Known.GetOrCreateValue(device.Chains[0].Cells[end]).GetOrAdd((thermal, higher, split), _ =>
                EquilibriumCharge.OfBare(
                    [.. device.Chains.Select(c => c.Over([c.Cells[end]]))],
                    split, level, (thermal, higher)));
    }
}
