namespace Bloch;

/// <summary>
/// How a device in equilibrium answers a small voltage or a small difference of temperature. The conductances of a
/// sheet are for a micrometre of width. Immutable.
/// </summary>
/// <remarks>
/// All follow from the moments Lₙ = (2e²/h) ∫ T(E) xⁿ (−∂f/∂E) dE, where x = (E − μ)/kT.
/// </remarks>
public sealed class LinearResponse
{
    // The contacts' Fermi levels lie this many kT apart. Their fillings then differ by −∂f/∂E times that, to 1e-6.
    private const double Bias = 4e-3;

    // The relative error of a panel. Deep in a gap L₂ and L₁²/L₀ nearly cancel, which costs three digits.
    private const double Tolerance = 1e-7;

    private LinearResponse(Energy fermiLevel, Temperature temperature, double[] moments)
    {
        FermiLevel = fermiLevel;
        Temperature = temperature;
        Conductance = moments[0];

        // The mean and the variance of x among the carriers that conduct.
        double mean = moments[1] / moments[0];
        double variance = (moments[2] / moments[0]) - (mean * mean);

        // In eV/K, Boltzmann's constant is also k/e in V/K.
        SeebeckCoefficient = -Constants.Boltzmann * mean;
        ThermalConductance = Math.Pow(Constants.Boltzmann, 2) * temperature.Kelvins * Conductance * variance;
    }

    /// <summary>The Fermi level μ of both contacts.</summary>
    public Energy FermiLevel { get; }

    /// <summary>Their mean temperature.</summary>
    public Temperature Temperature { get; }

    /// <summary>The electrical conductance G = L₀, in siemens.</summary>
    public double Conductance { get; }

    /// <summary>S = −(k/e) L₁/L₀, in V/K. It is negative for electrons, and NaN if nothing conducts.</summary>
    public double SeebeckCoefficient { get; }

    /// <summary>
    /// The heat that the electrons conduct while no current flows, κ = (k/e)² T (L₂ − L₁²/L₀), in W/K. That of the
    /// lattice is not in it.
    /// </summary>
    public double ThermalConductance { get; }

    /// <summary>S² G, in W/K².</summary>
    public double PowerFactor => SeebeckCoefficient * SeebeckCoefficient * Conductance;

    internal static LinearResponse Of(
        DeviceHamiltonian device, OpenChainSolver solver, Energy fermiLevel, Temperature temperature,
        RunControl control)
    {
        double kT = Constants.Boltzmann * Reservoirs.Checked(temperature).Kelvins;
        var half = Energy.FromElectronVolts(Bias * kT / 2);
        var reservoirs = new Reservoirs(fermiLevel + half, fermiLevel - half, temperature);
        device.Require(reservoirs.Lowest, reservoirs.Highest);
        double Excess(double energy) => (energy - fermiLevel.ElectronVolts) / kT;
        double[] Fluxes(Chain chain, Numerics.ScatteringStates states)
        {
            double transmission = Densities.Transmission(chain, states)[0];
            double x = Excess(states.Energy);
            return [transmission, transmission * x, transmission * x * x];
        }

        control.Report(Stage.Current, $"Finding the conductances at a Fermi level of {fermiLevel}");
        var integral = new LandauerIntegral(reservoirs, solver, 3, Fluxes, Tolerance)
        {
            FluxOfOpenChannel = energy => Math.Max(1, Math.Pow(Excess(energy), 2)),
        };
        var currents = LandauerCurrent.Of(device, integral, control);
        device.Require(currents.Lowest, currents.Highest);
        double perVolt = device.Basis.Crystal.ReportedCells / (Bias * kT);
        return new(fermiLevel, temperature, Array.ConvertAll(currents.Amperes, amperes => perVolt * amperes));
    }
}
