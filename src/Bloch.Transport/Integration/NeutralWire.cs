using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using Bloch.Numerics;

namespace Bloch;

/// <summary>The bare wire with its Fermi level at mid-gap, which is neutral by definition.</summary>
/// <remarks>
/// Electrons less holes are ∫ (f − t) D(E) dE, where f is the Fermi function and t the one that splits electrons from
/// holes. It is cheap to let t keep its room-temperature width when f sharpens. But if the states D are not even about
/// mid-gap, the cold bare wire then holds a false charge. So t is narrowed until little of that is left, and the rest
/// is taken off every cell. A split that has been moved off mid-gap, to keep clear of a defect's levels, also gives a
/// false charge, which is taken off with it.
/// </remarks>
internal static class NeutralWire
{
    // A gap of this many kT leaves under 1e-9 carriers in a cell.
    private const double WideGapInKT = 40;

    // Electrons per nm. A drift of more is warned of: it is a twentieth of the reference transistor's doping.
    private const double NotableCharge = 0.01;

    // K. The lowest temperature that the integrals are built for stands for zero.
    private const double ColdestTemperature = 1;

    // Electrons in a cell. A larger false charge also responds falsely to a potential, which can make a lead unstable.
    private const double HarmlessCharge = 2e-4;

    // K. The cost of the charge grows as the inverse of the split's temperature, so it is lowered no further than this.
    private const double LeastSplitTemperature = 10;

    // Each trial narrows the split by this factor.
    private const double Narrowing = 3;

    // The charge of a bare cell, by the lead's end cell and then by how it was counted.
    private static readonly ConditionalWeakTable<ChainCell, ConcurrentDictionary<Counting, MobileCharge>> Cache = [];

    /// <summary>The kT of the split into electrons and holes, eV: the widest that does no harm.</summary>
    public static double SplitEnergy(DeviceHamiltonian device, Reservoirs reservoirs)
    {
        bool IsHarmful(Contact side, double trialKT)
        {
            var falseCharge = BareCharge(device, side, reservoirs.ThermalEnergy, trialKT, isSplitMoved: false);
            return Math.Abs(NetElectrons(falseCharge)) > HarmlessCharge;
        }

        double splitKT = reservoirs.SmoothEnergy;
        double leastKT = Math.Max(reservoirs.ThermalEnergy, Constants.Boltzmann * LeastSplitTemperature);
        while (splitKT > leastKT && (IsHarmful(Contact.Source, splitKT) || IsHarmful(Contact.Drain, splitKT)))
        {
            splitKT = Math.Max(splitKT / Narrowing, leastKT);
        }

        return splitKT;
    }

    /// <summary>Takes the bare wire's false charge off the carriers of a device.</summary>
    public static void Subtract(
        MobileCharge charge, DeviceHamiltonian device, Reservoirs reservoirs, CarrierWeights carriers)
    {
        double splitKT = SplitEnergy(device, reservoirs);
        bool isSplitMoved = device.Model.SplitLevel is not null;

        // If both leads are the same wire, its cells are corrected only once.
        foreach (var side in Enum.GetValues<Contact>().DistinctBy(device.Model.WireAt))
        {
            var falseCharge = BareCharge(device, side, reservoirs.ThermalEnergy, splitKT, isSplitMoved);
            if (falseCharge is not null)
            {
                SubtractFromWire(charge, falseCharge, device, side, carriers);
            }
        }
    }

    /// <summary>The true neutral level moves with temperature, which is left out. This says if that matters.</summary>
    public static IEnumerable<ResultWarning> Warnings(DeviceHamiltonian device, Reservoirs reservoirs)
    {
        double ElectronsGainedPerNanometre(Contact side)
        {
            // A cold filling with a split at the contacts' temperature counts minus what warming up adds.
            double coldKT = Constants.Boltzmann * ColdestTemperature;
            var lostOnCooling = BareCharge(device, side, coldKT, reservoirs.ThermalEnergy, isSplitMoved: false);
            return -NetElectrons(lostOnCooling) / device.Model.WireAt(side).Crystal.Period.Nanometres;
        }

        double gained = Enum.GetValues<Contact>().Select(ElectronsGainedPerNanometre).MaxBy(Math.Abs);
        if (Math.Abs(gained) > NotableCharge)
        {
            yield return new ResultWarning(WarningKind.NeutralLevelDrift,
                $"The states lie unevenly about the neutral Fermi level, so at {reservoirs.Temperature} that level " +
                $"would have to move to shed {gained:G2} electrons per nm. It is held where it is at 0 K, which acts " +
                $"as so much doping. Add as many acceptors to undo that.", ("electrons_per_nm", gained));
        }
    }

    /// <summary>Takes the false charge of a lead's bare cell off every perfect cell of the same wire.</summary>
    private static void SubtractFromWire(
        MobileCharge charge, MobileCharge falseCharge, DeviceHamiltonian device, Contact side, CarrierWeights carriers)
    {
        // Either kind of carrier could make up for it. The one that gains is taken, so no count turns negative.
        double falseElectrons = NetElectrons(falseCharge);
        bool addsHoles = falseElectrons > 0;
        double[] counts = addsHoles ? charge.Holes : charge.Electrons;
        double densityFactor = addsHoles ? carriers.Holes : -carriers.Electrons;
        var wire = device.Model.WireAt(side);
        for (int cell = 0; cell < device.Cells; cell++)
        {
            if (!device.Model.Cells[cell].IsPerfect || device.Model.Cells[cell].Wire != wire)
            {
                continue;
            }

            counts[cell] += Math.Abs(falseElectrons);
            for (int chain = 0; chain < device.Chains.Count; chain++)
            {
                Blas.Add(densityFactor, falseCharge.Density[chain, 0], charge.Density[chain, cell]);
            }
        }
    }

    /// <summary>The electrons less the holes of a bare cell.</summary>
    private static double NetElectrons(MobileCharge? bare) => bare is null ? 0 : bare.Electrons[0] - bare.Holes[0];

    /// <summary>The charge of one bare cell of a lead, filled to mid-gap; null if it is known to be nothing.</summary>
    /// <param name="device">The system.</param>
    /// <param name="side">The lead.</param>
    /// <param name="contactKT">The kT of the filling, eV.</param>
    /// <param name="splitKT">The higher kT of the split, eV.</param>
    /// <param name="isSplitMoved">Whether the split lies at the model's own level for it, and not at mid-gap.</param>
    private static MobileCharge? BareCharge(
        DeviceHamiltonian device, Contact side, double contactKT, double splitKT, bool isSplitMoved)
    {
        var model = device.Model;
        int endCell = side == Contact.Source ? 0 : device.Cells - 1;
        double midGap = model.WireAt(side).Edges.MidGap.ElectronVolts - model.Zero;
        double split = isSplitMoved ? model.SplitLevel!.Value - model.Zero : midGap;

        // f − t holds no charge if it dies out within the gap, or if f and t are the same function.
        double gapAboutSplit = device.Gap(endCell) - (2 * Math.Abs(split - midGap));
        bool diesOutInGap = gapAboutSplit > WideGapInKT * splitKT;
        bool fillingIsSplit = contactKT >= splitKT && split == midGap;
        if (diesOutInGap || fillingIsSplit)
        {
            return null;
        }

        var known = Cache.GetOrCreateValue(device.Chains[0].Cells[endCell]);
        return known.GetOrAdd(new Counting(contactKT, splitKT, split), _ =>
        {
            Chain[] oneCell = [.. device.Chains.Select(chain => chain.Over([chain.Cells[endCell]]))];
            return EquilibriumCharge.OfBare(oneCell, split, level: midGap, contactKT, splitKT);
        });
    }

    /// <summary>The widths of the filling and of the split, and the level of the split, eV.</summary>
    private readonly record struct Counting(double ContactKT, double SplitKT, double Split);
}
