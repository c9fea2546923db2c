using MathNet.Numerics.RootFinding;
using static Bloch.Tests.Fets;
using static Bloch.Tests.TopOfBarrier;

namespace Bloch.Tests;

public class AnalyticLimitTests
{
    [Fact]
    [Trait("Category", "Slow")]
    public void A_long_gate_has_the_thermal_swing_and_no_barrier_lowering()
    {
        var options = Supply with { Supply = Volts(0.2), OffCurrent = Current.FromAmperes(1e-11), Steps = 2 };
        var figures = new TopOfBarrier(3.9, BodyPermittivity: 30).Build(50).Characterise(options);
        double limit = ThermalEnergy * Math.Log(10);
        Within(0.01, [(figures.Swing.Volts / limit) - 1, (figures.SwingAtOff.Volts / limit) - 1]);

        // What is left is the drain's own emission at 50 mV, which takes a share exp(−eV/kT) off the current.
        double backflow = -ThermalEnergy * Math.Log(1 - Math.Exp(-0.05 / ThermalEnergy)) / 0.15;
        Within(0.002, [figures.Dibl - backflow]);
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void The_gate_holds_the_charge_of_the_oxide_in_series_with_the_band()
    {
        // The difference between two lengths, 120 Å, is free of the fringes.
        TopOfBarrier model = new(3.9);
        var shorter = model.Build(40).Solve(Biased(0.3, 0));
        var longer = model.Build(52).Solve(Biased(0.3, 0));
        double onGate = (longer.GateCharges![0] - shorter.GateCharges![0]) / 120;
        double inChannel = (shorter.ChannelCharge - longer.ChannelCharge) / 120;
        double expected = Electrons(model.Edge(0.3, 0), 0);
        Within(0.02, [(onGate / expected) - 1, (inChannel / expected) - 1]);

        // From the middle of the oxide to the gate, that charge drops the voltage of a coaxial capacitor.
        const double Middle = (BodyRadius + GateRadius) / 2;
        var inOxide = Position.FromAngstroms(0, Middle, longer.Device.Length.Angstroms / 2);
        double drop = longer.PotentialAt(inOxide).ElectronVolts + 0.3;
        Within(0.01, [(onGate / drop / Coaxial(3.9, Middle, GateRadius)) - 1]);
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void The_figures_are_those_of_the_top_of_the_barrier_model()
    {
        // The model needs a flat channel, and so an oxide of much more capacitance than the band has. It also needs
        // smooth edges, which reflect nothing, and so a body that screens better still.
        TopOfBarrier model = new(OxidePermittivity: 100, BodyPermittivity: 2000);
        var figures = model.Build(45).Characterise(Supply with { Supply = Volts(0.3), Steps = 3 });
        double off = Bisection.FindRoot(gate => model.Amperes(gate, 0.3) - 1e-9, -0.5, 0, 1e-15);
        double on = off + 0.3;
        double transconductance = (model.Amperes(on, 0.3) - model.Amperes(on - 0.1, 0.3)) / 0.1;
        Within(0.001, [figures.OffGate.Volts - off]);
        Within(0.01, [(figures.OnCurrent.Amperes / model.Amperes(on, 0.3)) - 1]);
        Within(0.01, [(figures.Transconductance / transconductance) - 1]);
        Within(0.01, [(2 * figures.ContactResistance!.Value * model.Amperes(on, 0.05) / 0.05) - 1]);
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void A_drain_that_reaches_far_under_the_gate_takes_no_carriers_from_the_top_of_the_barrier()
    {
        TopOfBarrier model = new(3.9);
        Within(0.01, [(model.Build(70).Solve(Biased(-0.0965, 0.3)).Current.Amperes / model.Amperes(-0.0965, 0.3)) - 1]);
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
}
