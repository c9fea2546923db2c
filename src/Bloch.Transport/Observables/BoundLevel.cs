using Bloch.Numerics;

namespace Bloch;

/// <summary>A level that a defect or a potential binds. Immutable.</summary>
public sealed class BoundLevel
{
    // eV. Levels nearer than this to a band edge reach too far into the leads to be found.
    private const double EdgeMargin = 3 * LevelCount.Resolution;

    private BoundLevel(DeviceHamiltonian device, OpenChainSolver solver, int chain, double energy, int states)
    {
        // Near the level, G is ψ ψ† / (E − level).
        var density = new CellDensities(device.Chains, complex: true);
        double[] perCell = new double[device.Cells];
        solver.VisitGreensFunction(device.Chains[chain], new(energy, LevelCount.Resolution), (cell, green) =>
        {
            green.AddSpectralPart(-LevelCount.Resolution, density[chain, cell]);
            perCell[cell] = -LevelCount.Resolution * green.Trace().Imaginary;
        });
        Energy = Energy.FromElectronVolts(energy);
        Channel = device.Chains[chain].Channel;
        States = states;
        Density = new CarrierDensity(device, density, perCell, device.Warnings(energy));
    }

    /// <summary>Its energy, on the scale of its device.</summary>
    public Energy Energy { get; }

    /// <summary>What it conserves. In a sheet, a defect's band is a level at each wave vector across.</summary>
    public Channel Channel { get; }

    /// <summary>The number of its states: for one spin, unless they are spinors.</summary>
    public int States { get; }

    /// <summary>|ψ|², summed over those states. What it lacks of their number lies in the leads.</summary>
    public CarrierDensity Density { get; }

    internal static BoundLevel[] Between(
        DeviceHamiltonian device, OpenChainSolver solver, EnergyWindow range, RunControl control)
    {
        control.Report(Stage.Charge, "Looking for bound levels");
        var levels = new List<BoundLevel>[device.Chains.Count];
        control.For(levels.Length, chain => levels[chain] = InChain(device, solver, chain, range));
        return [.. levels.SelectMany(chain => chain).OrderBy(level => level.Energy)];
    }

    /// <summary>The levels of one chain. Each gap that its two leads have in common is searched in turn.</summary>
    private static List<BoundLevel> InChain(
        DeviceHamiltonian device, OpenChainSolver solver, int index, EnergyWindow range)
    {
        var chain = device.Chains[index];
        LeadBands[] leads = [.. Enum.GetValues<Contact>().Select(side => LeadBands.Of(chain.Lead(side)))];
        double lowest = range.Lowest.ElectronVolts;
        double highest = range.Highest.ElectronVolts;
        double[] cuts = [lowest, .. leads.SelectMany(lead => lead.Edges(lowest, highest)).Order(), highest];
        List<BoundLevel> levels = [];
        for (int cut = 1; cut < cuts.Length; cut++)
        {
            double low = cuts[cut - 1] + EdgeMargin;
            double high = cuts[cut] - EdgeMargin;
            bool isGap = high > low && !leads.Any(lead => lead.IsOpen((low + high) / 2));
            if (!isGap)
            {
                continue;
            }

            foreach (var (energy, states) in LevelCount.BoundLevels(chain.Blocks, low, high))
            {
                levels.Add(new BoundLevel(device, solver, index, energy, states));
            }
        }

        return levels;
    }
}
