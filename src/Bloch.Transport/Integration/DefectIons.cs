using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using Bloch.Numerics;

namespace Bloch;

/// <summary>
/// The fixed charge of defects whose neutral atoms have electrons above the split, as a donor has, or lack some below
/// it. The atoms' potentials are those of the neutral state, so the ion has the shape of those very carriers.
/// </summary>
internal static class DefectIons
{
    // The neutral level is sought to this, eV, with a filling as smooth as at room temperature.
    private const double Precision = 5e-3, Smooth = Constants.Boltzmann * Reservoirs.RoomTemperature;

    // A level's tails lie beyond its region, so it counts as filled when the region holds this share of its electrons.
    private const double Filled = 0.9;

    // eV. A filling this sharp steps between any two levels that the split keeps clear of.
    private const double Sharp = 5e-4;

    // By region: the ions for each kT of the split, each as carriers and their factor.
    private static readonly ConditionalWeakTable<ChainCell, ConcurrentDictionary<double, (MobileCharge, double)[]>>
        Known = [];

    /// <summary>Takes the ions off a density of electrons less holes. Returns their charge in each cell.</summary>
    /// <param name="density">That density.</param>
    /// <param name="device">The system.</param>
    /// <param name="width">The kT of the split into electrons and holes, eV; zero if holes are not counted.</param>
    public static double[] Subtract(CellDensities density, DeviceHamiltonian device, double width)
    {
        double[] ions = new double[device.Cells];
        foreach (var region in device.Model.Regions)
        {
            foreach (var (carriers, factor) in Known.GetOrCreateValue(device.Chains[0].Cells[region.First])
                .GetOrAdd(width, _ => [.. Ions(device, region, width)]))
            {
                for (int c = region.First, own = 1; c < region.End; c++, own++)
                {
                    ions[c] += factor * (carriers.Electrons[own] - carriers.Holes[own]);
                    for (int s = 0; s < device.Chains.Count; s++)
                    {
                        Blas.Add(-factor, carriers.Density[s, own], density[s, c]);
                    }
                }
            }
        }

        return ions;
    }

    private static IEnumerable<(MobileCharge, double)> Ions(
        DeviceHamiltonian device, ScatteringRegion region, double width)
    {
        var model = device.Model;
        Chain BetweenLeads(Chain chain) => chain.Over(
        [
            chain.EndCell(model.LeadOf(region.First)),
            .. chain.Cells.Take(region.First..region.End),
            chain.EndCell(model.LeadOf(region.End - 1)),
        ]);

        Chain[] chains = [.. device.Chains.Select(BetweenLeads)];
        if (region.ExtraElectrons != 0)
        {
            yield return Neutral(device, region, chains);
        }

        // The extra electrons are counted at a sharp split. The smooth one also takes a share of the levels beside it.
        if (width > Sharp && model.SplitLevel - model.Zero is { } split && device.Gap(0) > 0)
        {
            yield return (EquilibriumCharge.OfBare(chains, split, split, (Sharp, width)), 1);
        }
    }

    /// <summary>The carriers of a region, between one cell of each lead, at the level where it is neutral.</summary>
    private static (MobileCharge, double) Neutral(
        DeviceHamiltonian device, ScatteringRegion region, Chain[] chains)
    {
        var model = device.Model;
        double middle = -device.Gap(0) / 2, split = (model.SplitLevel - model.Zero) ?? middle;
        double Count(MobileCharge charge) => charge.Electrons[1..^1].Sum() - charge.Holes[1..^1].Sum();
        MobileCharge At(double level) => EquilibriumCharge.OfBare(chains, split, level, (Smooth, Smooth));

        double near = split;
        double far = middle + (region.ExtraElectrons > 0 ? model.Window.Highest : model.Window.Lowest).ElectronVolts;
        while (Math.Abs(far - near) > Precision)
        {
            double level = (near + far) / 2;
            (near, far) = Count(At(level)) / region.ExtraElectrons < Filled ? (level, far) : (near, level);
        }

        var carriers = At(far);
        return (carriers, region.ExtraElectrons / Count(carriers));
    }
}
