using MathNet.Numerics.RootFinding;
using static Bloch.Tests.Fets;

namespace Bloch.Tests;

/// <summary>A long gate round the band E = 2 − 2 cos ka, whose body screens so well that it is at one potential.</summary>
public class AnalyticLimitTests
{
    private const double Radius = 7, Oxide = 8, ThermalEnergy = 300 * Boltzmann;

    /// <summary>The oxide's capacitance, in electrons per eV and Å.</summary>
    private static readonly double Coaxial = 2 * Math.PI * 3.9 / Coulomb / Math.Log((Radius + Oxide) / Radius);

    [Fact]
    [Trait("Category", "Slow")]
    public void A_long_gate_has_the_thermal_swing_and_no_barrier_lowering()
    {
        var figures = Long(30, body: 3.9).Build().Characterise(Supply with { OffCurrent = Current.FromAmperes(1e-11) });
        Within(0.01, new[] { figures.Swing, figures.SwingAtOff }.Select(s => (s.Volts / (ThermalEnergy * Math.Log(10))) - 1));

        // What is left is the drain's own emission at 50 mV, which takes a share exp(−eV/kT) off the current.
        double backflow = -ThermalEnergy * Math.Log(1 - Math.Exp(-0.05 / ThermalEnergy)) / 0.35;
        Within(0.002, [figures.Dibl - backflow]);
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void The_gate_holds_the_charge_of_the_oxide_in_series_with_the_band()
    {
        // The difference between two lengths is free of the fringes.
        BiasPoint[] points = [Long(20).Solve(0.3, 0), Long(32).Solve(0.3, 0)];
        double expected = 120 * Electrons(TopOfBarrier(0.3, 0), 0);
        Within(0.02, [((points[1].GateCharges![0] - points[0].GateCharges![0]) / expected) - 1]);
        Within(0.02, [((points[0].ChannelCharge - points[1].ChannelCharge) / expected) - 1]);

        // Over the oxide alone, that charge drops the voltage of a coaxial capacitor.
        double surface = points[1].PotentialAt(Position.FromAngstroms(0, Radius, points[1].Device.Length.Angstroms / 2)).ElectronVolts;
        Within(0.01, [((points[1].GateCharges![0] - points[0].GateCharges![0]) / 120 / (surface + 0.3) / Coaxial) - 1]);
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void The_figures_are_those_of_the_top_of_the_barrier_model()
    {
        var options = Supply with { Supply = Volts(0.3), Steps = 6 };
        var figures = Long(30).Build().Characterise(options);
        static double Amperes(double gate, double drain)
        {
            double top = TopOfBarrier(gate, drain);
            double Supplied(double level) => Math.Log(1 + Math.Exp((level - top) / ThermalEnergy));
            return Quantum * ThermalEnergy * (Supplied(0) - Supplied(-drain));
        }

        double off = Bisection.FindRoot(gate => Amperes(gate, 0.3) - 1e-9, -0.5, 0, 1e-15);
        double on = off + 0.3;
        Within(0.003, [figures.OffGate.Volts - off]);
        Within(0.05, [(figures.OnCurrent.Amperes / Amperes(on, 0.3)) - 1]);
        Within(0.05, [(figures.Transconductance * 0.05 / (Amperes(on, 0.3) - Amperes(on - 0.05, 0.3))) - 1]);
        Within(0.05, [(2 * figures.ContactResistance!.Value * Amperes(on, 0.05) / 0.05) - 1]);
    }

    [Theory]
    [InlineData(77)]
    [InlineData(300)]
    public void A_metal_obeys_the_law_of_Wiedemann_and_Franz(double kelvins)
    {
        const double Lorenz = Math.PI * Math.PI / 3 * Boltzmann * Boltzmann;
        var open = TightBinding.Band().Open(new double[4]).LinearResponse(EV(1.5), Kelvins(kelvins));
        Within(1e-5, [(open.Conductance / Quantum) - 1, (open.ThermalConductance / (Lorenz * kelvins * Quantum)) - 1]);
        Within(1e-9, [open.SeebeckCoefficient]);

        // One site that is raised by U transmits v²/(v² + U²), where v² = E (4 − E). Mott's formula then gives S.
        static double LogT(double e) => Math.Log(e * (4 - e) / ((e * (4 - e)) + 1));
        var scattering = TightBinding.Band().Open([0, 0, 1, 0, 0]).LinearResponse(EV(1.2), Kelvins(kelvins));
        double mott = -Lorenz * kelvins * (LogT(1.201) - LogT(1.199)) / 0.002;
        Within(2e-3, [(scattering.ThermalConductance / (Lorenz * kelvins * scattering.Conductance)) - 1]);
        Within(0.01, [(scattering.SeebeckCoefficient / mott) - 1]);
    }

    [Theory]
    [InlineData(-0.3, -1)]
    [InlineData(-0.7, -1)]
    [InlineData(-1.7, 1)]
    public void Below_a_band_edge_the_response_is_that_of_thermal_emission(double level, int carriers)
    {
        // With one mode above an edge, x = (E − μ)/kT has the mean η + 1 and the variance 1.
        var response = TightBinding.Dirac(2).Open(new double[4]).LinearResponse(EV(level), Kelvins(300));
        double eta = (carriers < 0 ? -level : level + 2) / ThermalEnergy;
        Within(1e-4, [(response.Conductance / (Quantum * Math.Exp(-eta))) - 1]);
        Within(1e-4, [(response.SeebeckCoefficient / (carriers * Boltzmann * (eta + 1))) - 1]);
        Within(1e-3, [(response.ThermalConductance / (Boltzmann * Boltzmann * 300 * response.Conductance)) - 1]);
    }

    private static SimulationBuilder Long(double nanometres, double body = 300) => Stages(
        new()
        {
            GateLength = Nanometres(nanometres),
            LeadLength = Nanometres(8),
            LeadDoping = Doping.PerNanometre(1),
            Gate = GateShape.Cylindrical,
            BodyThickness = Angstroms(2 * Radius),
            BodyPermittivity = body,
            EquivalentOxideThickness = Angstroms(Oxide),
        },
        TightBinding.Band());

    /// <summary>The electrons in 1 Å, if each contact fills the half of the band that leaves it.</summary>
    private static double Electrons(double edge, double drain) => Midpoints(0, Math.PI, 4000)
        .Select(ka => edge + 2 - (2 * Math.Cos(ka)))
        .Average(energy => Filling(energy, 0, 300) + Filling(energy, -drain, 300)) / TightBinding.Period;

    /// <summary>The band edge at which the oxide holds those electrons: U = −V + n/C.</summary>
    private static double TopOfBarrier(double gate, double drain) =>
        Bisection.FindRoot(edge => edge + gate - (Electrons(edge, drain) / Coaxial), -1, 1, 1e-10);
}
