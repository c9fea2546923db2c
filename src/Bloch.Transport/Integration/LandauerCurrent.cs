namespace Bloch;

/// <summary>I = (2e/h) ∫ flux(E) (f_s − f_d) dE, for each element of a vector of fluxes from the source.</summary>
/// <param name="Amperes">The current of each flux.</param>
/// <param name="ByChain">Each chain's part of the first current.</param>
/// <param name="Lowest">The lowest energy that the integral needed, eV.</param>
/// <param name="Highest">The highest energy that it needed, eV.</param>
/// <param name="Device">The device with as many channels as it needed.</param>
internal sealed record LandauerCurrent(
    double[] Amperes, double[] ByChain, double Lowest, double Highest, DeviceHamiltonian Device)
{
    // The channels are not refined for a smaller current (A), which is too near the negligible one.
    private const double UnresolvedCurrent = 100 * LandauerIntegral.NegligibleCurrent;

    // The share of a current's relative error that a panel may have. The integral costs little beside a charge.
    private const double PanelShare = 2e-3;

    // Where the sum over the channels has an error, the panels may have this share of that.
    private const double PanelShareOfChannelSum = 0.02;

    /// <summary>The relative error of a panel, given that which a device's current may have.</summary>
    public static double Tolerance(DeviceModel model, double relativeError) =>
        model.HasAllChannels ? PanelShare * relativeError : PanelShareOfChannelSum * model.Sum.Tolerance;

    /// <summary>The currents of a device, with as many channels as they need.</summary>
    public static LandauerCurrent Of(DeviceHamiltonian device, LandauerIntegral integral, RunControl control)
    {
        IEnumerable<int> Unresolved(DeviceHamiltonian trial, LandauerCurrent current)
        {
            // A current that needs a wider window is of no use, however many channels it has.
            bool isCovered = trial.Model.Window.Contains(trial.WindowFor(current.Lowest, current.Highest));
            return isCovered
                ? ChannelRefinement.ForCurrent(trial, current.ByChain, UnresolvedCurrent, integral.ThermalEnergy)
                : [];
        }
        return ChannelRefinement.Converge(device, trial => integral.Over(trial, control), Unresolved, control).Result;
    }
}
