using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using Bloch.Numerics;

namespace Bloch;

/// <summary>
/// The fixed charge of defects whose neutral atoms have electrons above the split, as a donor has, or lack some below
/// it. The atoms' potentials are those of the neutral state, so the ion has the shape of those very carriers.
/// </summary>
/// <remarks>The split is the level that tells electrons from holes.</remarks>
internal static class DefectIons
{
    // eV. The Fermi level at which a region is neutral is found to this precision.
    private const double LevelPrecision = 5e-3;

    // eV. During that search the filling is as smooth as at room temperature.
    private const double RoomKT = Constants.Boltzmann * Reservoirs.RoomTemperature;

    // A level's tails lie beyond its region, so it counts as filled when the region holds this share of its electrons.
    private const double FilledShare = 0.9;

    // eV. The split keeps clear of a defect's levels, so a filling with this kT leaves each of them full or empty.
    private const double SharpKT = 5e-4;

    // The parts of a region's ion, by the region's first cell and then by the kT of the split.
    private static readonly ConditionalWeakTable<ChainCell, ConcurrentDictionary<double, IonPart[]>> Cache = [];

    /// <summary>Takes the ions off a density of electrons less holes. Returns their charge in each cell.</summary>
    /// <param name="density">That density.</param>
    /// <param name="device">The system.</param>
    /// <param name="width">The kT of the split into electrons and holes, eV; zero if holes are not counted.</param>
    public static double[] Subtract(CellDensities density, DeviceHamiltonian device, double width)
    {
        double[] ionCharges = new double[device.Cells];
        foreach (var region in device.Model.Regions)
        {
            var partsByWidth = Cache.GetOrCreateValue(device.Chains[0].Cells[region.First]);
            IonPart[] parts = partsByWidth.GetOrAdd(width, _ => PartsOfIon(device, region, width));
            foreach (var (carriers, factor) in parts)
            {
                for (int cell = region.First; cell < region.End; cell++)
                {
                    // The carriers' own cells start with one of the lead.
                    int ownCell = cell - region.First + 1;
                    ionCharges[cell] += factor * (carriers.Electrons[ownCell] - carriers.Holes[ownCell]);
                    for (int chain = 0; chain < device.Chains.Count; chain++)
                    {
                        Blas.Add(-factor, carriers.Density[chain, ownCell], density[chain, cell]);
                    }
                }
            }
        }

        return ionCharges;
    }

    private static IonPart[] PartsOfIon(DeviceHamiltonian device, ScatteringRegion region, double splitKT)
    {
        var model = device.Model;
        Chain[] chains = [.. device.Chains.Select(chain => BetweenLeads(chain, region, device))];
        List<IonPart> parts = [];
        if (region.ExtraElectrons != 0)
        {
            parts.Add(CarriersWhenNeutral(device, region, chains));
        }

        // The extra electrons are counted at a sharp split. The smooth one also takes a share of the levels beside it.
        if (splitKT > SharpKT && model.SplitLevel is { } splitLevel && device.Gap(0) > 0)
        {
            double split = splitLevel - model.Zero;
            var carriers = EquilibriumCharge.OfBare(chains, split, level: split, SharpKT, splitKT);
            parts.Add(new IonPart(carriers, Factor: 1));
        }

        return [.. parts];
    }

    /// <summary>The cells of a region alone, with one cell of its lead on each side.</summary>
    private static Chain BetweenLeads(Chain chain, ScatteringRegion region, DeviceHamiltonian device)
    {
        var before = chain.EndCell(device.Model.LeadOf(region.First));
        var after = chain.EndCell(device.Model.LeadOf(region.End - 1));
        var inside = chain.Cells.Take(region.First..region.End);
        return chain.Over([before, .. inside, after]);
    }

    /// <summary>The carriers of a region at the level where it is neutral, scaled to its extra electrons.</summary>
    private static IonPart CarriersWhenNeutral(DeviceHamiltonian device, ScatteringRegion region, Chain[] chains)
    {
        var model = device.Model;
        double midGap = -device.Gap(0) / 2;
        double split = model.SplitLevel is { } splitLevel ? splitLevel - model.Zero : midGap;
        MobileCharge CarriersAt(double level) => EquilibriumCharge.OfBare(chains, split, level, RoomKT, RoomKT);

        // Bisect between the split, where the region has too few carriers, and the end of the model's window.
        var windowEnd = region.ExtraElectrons > 0 ? model.Window.Highest : model.Window.Lowest;
        double tooFew = split;
        double enough = midGap + windowEnd.ElectronVolts;
        while (Math.Abs(enough - tooFew) > LevelPrecision)
        {
            double level = (tooFew + enough) / 2;
            double share = NetElectronsInRegion(CarriersAt(level)) / region.ExtraElectrons;
            if (share < FilledShare)
            {
                tooFew = level;
            }
            else
            {
                enough = level;
            }
        }

        var carriers = CarriersAt(enough);
        return new IonPart(carriers, region.ExtraElectrons / NetElectronsInRegion(carriers));
    }

    /// <summary>Electrons less holes, without the lead's cell at each end.</summary>
    private static double NetElectronsInRegion(MobileCharge charge) =>
        charge.Electrons[1..^1].Sum() - charge.Holes[1..^1].Sum();

    /// <summary>A positive charge that equals a factor times the electrons less the holes of some carriers.</summary>
    private readonly record struct IonPart(MobileCharge Carriers, double Factor);
}
