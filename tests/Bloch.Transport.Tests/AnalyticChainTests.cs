using System.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Bloch.Transport.Tests;

/// <summary>The chain with E = 2 − 2 cos k, in which everything has a closed form.</summary>
public class AnalyticChainTests
{
    private const double Impurity = 0.7;

    private static readonly double[] Steps = Midpoints(0, Math.PI, 25);
    private static readonly OpenSystem Flat = TightBinding.Band().Open(new double[4]);
    private static readonly OpenSystem Impure = TightBinding.Band().Open([0, 0, Impurity, 0, 0, 0, 0]);

    // The modes are real on sites −1 and 7, which lie 3 and 5 sites from the impurity.
    [Fact]
    public void The_scattering_matrix_of_an_impurity_has_the_stated_gauge() => Within(1e-10,
        from k in Steps
        let s = Impure.Scatter(EnergyAt(k)).Matrix()
        let t = Amplitude(k)
        from error in (Complex[])
            [s[1, 0] - (t * Cis(8 * k)), s[0, 1] - (t * Cis(8 * k)), s[0, 0] - ((t - 1) * Cis(6 * k)),
                s[1, 1] - ((t - 1) * Cis(10 * k))]
        select error.Magnitude);

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void The_wave_function_is_the_incoming_wave_plus_the_scattered_one(int mode)
    {
        const double K = 0.9;
        var grid = new ChargeGrid([Angstroms(-0.4), Angstroms(0.31)], [Angstroms(0.1), Angstroms(0.47), Angstroms(3)],
            Midpoints(0, 28, 21).Select(Angstroms));
        var wave = Impure.Scatter(EnergyAt(K)).WaveFunction(mode, grid);
        Complex Incoming(int site) => Cis(K * (mode == 0 ? site + 1 : 7 - site));
        double sign = Math.Sign(TightBinding.Band().StandingWave(0, Position.FromAngstroms(0.31, 0.47, 0.37 * 4)));
        Within(1e-8,
            from node in Enumerable.Range(0, grid.Count)
            let site = (int)(grid[node].Z.Angstroms / 4)
            let orbital = TightBinding.Band()
                .StandingWave(0, grid[node] with { Z = grid[node].Z - Angstroms(4 * site) })
            let exact = Incoming(site) + ((Amplitude(K) - 1) * Incoming(2) * Cis(K * Math.Abs(site - 2)))
            select (wave[node] - (sign * orbital * exact / Math.Sqrt(2 * Math.Sin(K)))).Magnitude);
    }

    [Fact]
    public void A_step_transmits_by_the_velocities_on_its_two_sides()
    {
        var system = TightBinding.Band().Open([0, 0, 0.5, 0.5]);
        static double Exact(double k, double q) =>
            double.IsNaN(q) ? 0 : Math.Sin(k) * Math.Sin(q) / Math.Pow(Math.Sin((k + q) / 2), 2);
        Within(1e-10, Steps.Select(k => Exact(k, Math.Acos(Math.Cos(k) + 0.25))),
            system.Transmission(Steps.Select(EnergyAt)).Select(p => p.Transmission));
    }

    [Fact]
    public void Deep_tunnelling_keeps_its_digits()
    {
        // With ψ_n = e^{ikn} beyond the barrier, the recursion back to the source gives 1/t.
        double[] potential = [0, .. Enumerable.Repeat(2.0, 60), 0];
        (Complex here, Complex next) = (1, Cis(0.5));
        foreach (double u in potential)
        {
            (here, next) = (((2 * Math.Cos(0.5)) + u) * here - next, here);
        }

        double exact = Math.Pow(2 * Math.Sin(0.5) / (next - (Cis(-0.5) * here)).Magnitude, 2);
        Assert.InRange(exact, 1e-80, 1e-60);
        var system = TightBinding.Band().Open(potential);
        Within(1e-9, [(system.Transmission([EnergyAt(0.5)])[0].Transmission / exact) - 1,
            (system.Scatter(EnergyAt(0.5)).Eigenchannels()[0].Transmission / exact) - 1]);
    }

    [Fact]
    public void Modes_have_their_wave_numbers_and_velocities()
    {
        const double Hbar = 6.62607015e-34 / 2 / Math.PI / 1.602176634e-19;
        var basis = TightBinding.Band().Basis();
        Within(1e-9,
            from k in Steps
            let scattering = Flat.Scatter(EnergyAt(k))
            from mode in new[] { (ComplexBands.At(basis, EnergyAt(
                k)).Single(), 1), (scattering.SourceModes.Single(), 1), (scattering.DrainModes.Single(), -1) }
            let speed = mode.Item2 * 2 * Math.Sin(k) * 4e-10 / Hbar
            select (mode.Item1.WaveVector - (mode.Item2 * k / Math.PI)).Magnitude
                + Math.Abs((mode.Item1.MetresPerSecond / speed) - 1));
        double decay = Math.Acosh(1.25) / Math.PI;
        Mode below = ComplexBands.At(basis, EV(-0.5)).Single(), above = ComplexBands.At(basis, EV(4.5)).Single();
        Within(1e-12, [(below.WaveVector - new Complex(0, decay)).Magnitude,
            (above.WaveVector - new Complex(1, decay)).Magnitude]);
        Assert.False(below.IsTravelling || above.IsTravelling);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1e-4)]
    [InlineData(0.05)]
    public void The_density_of_states_is_one_over_the_velocity(double broadening) => Within(1e-7,
        from row in Flat.LocalDensityOfStates(Steps.Select(EnergyAt), EV(broadening)).Zip(Steps)
        let z = new Complex(-2 * Math.Cos(row.Second), broadening)
        from cell in row.First
        select (cell * Math.PI / 2 / (1 / Complex.Sqrt(4 - (z * z))).Real) - 1);

    // In the middle of the band every finite piece of the lead has a level, which is the worst case for decimation.
    [Fact]
    public void The_self_energy_is_right_however_near_the_real_axis()
    {
        var contacts = new LeadCatcher();
        TightBinding.Band().Open(new double[2], new() { SelfEnergy = contacts }).At(1);
        Within(1e-5,
            from energy in new[] { -0.5, 1, 2, 3.3 }
            from damping in new[] { 0, 1e-12, 1e-9, 1e-7, 1e-6, 1e-5, 1e-2 }
            let z = new Complex(energy - 2, damping)
            let exact = (z - (Complex.Sqrt(z - 2) * Complex.Sqrt(z + 2))) / 2
            select (new ModeSelfEnergy().SelfEnergy(contacts.Lead!, z + 2)[0, 0] - exact).Magnitude);
    }

    [Theory]
    [InlineData(0.3, 0.1, 300)]
    [InlineData(0.1, 0.3, 300)]
    [InlineData(-0.6, -0.8, 300)]
    [InlineData(0.5, -0.5, 4)]
    [InlineData(0.0005, 0, 4)]
    [InlineData(0.3, 0.299999, 77)]
    [InlineData(0.2, -0.2, 1000)]
    public void An_open_band_carries_the_Landauer_current(double source, double drain, double kelvins)
    {
        double kT = Boltzmann * kelvins;
        double Supply(double x) =>
            kT * (x > 30 * kT ? x / kT : x < -15 * kT ? Math.Exp(x / kT) : Math.Log(1 + Math.Exp(x / kT)));
        Within(2e-5, [(Flat.Current(Levels(source, drain, kelvins)).Amperes / Quantum / (Supply(source)
            - Supply(drain))) - 1]);
    }

    [Fact]
    public void The_spectral_current_is_the_transmission_times_the_difference_of_the_fillings()
    {
        double[] steps = Midpoints(0, 0.8, 20);
        Within(1e-9,
            from row in Impure.SpectralCurrent(Levels(0.1, 0.3), steps.Select(EnergyAt)).Zip(steps)
            let e = EnergyAt(row.Second).ElectronVolts
            from cell in row.First
            select (cell / Quantum / Math.Pow(Amplitude(row.Second).Magnitude,
                2) / (Filling(e, 0.1, 300) - Filling(e, 0.3, 300))) - 1);
    }

    // With orthogonal sites, the bond from c to c + 1 carries (2e/ħ) Im ρ(c + 1, c).
    [Theory]
    [InlineData(0.4, 0.1)]
    [InlineData(0.1, 0.4)]
    [InlineData(0.4, 0.4)]
    public void The_density_matrix_carries_the_current(double source, double drain)
    {
        double exact = Quantum * Math.PI / 2000 * Midpoints(0, Math.PI, 2000)
            .Sum(k => 2 * Math.Sin(k) * Math.Pow(Amplitude(k).Magnitude, 2)
            * (Filling(EnergyAt(k).ElectronVolts, source, 300) - Filling(EnergyAt(k).ElectronVolts, drain, 300)));
        var density = Impure.Electrons(Levels(source, drain));
        double[] bonds =
            [.. Enumerable.Range(0, 7).Select(c => 2 * Math.PI * Quantum * density.DensityMatrix(c)[1, 0].Imaginary)];
        Within(2e-5, bonds.Append(Impure.Current(Levels(source, drain)).Amperes)
            .Select(amperes => (amperes - exact) / (0.1 * Quantum)));
    }

    // Simpson's rule adds up the states of both contacts, so their currents have to cancel.
    [Fact]
    public void The_two_contacts_currents_cancel_at_zero_bias()
    {
        var simpson = new SimpsonIntegrator(Concentration.FromPerCubicCentimetre(1e15));
        var system = TightBinding.Band().Open([0, 0.3, 0.1, -0.1, -0.1], new() { Integrator = simpson });
        CarrierDensity still = system.Electrons(Levels(0.4, 0.4)), driven = system.Electrons(Levels(0.4, -1));
        Within(1e-9, Enumerable.Range(0, 5)
            .Select(c => still.DensityMatrix(c)[1, 0].Imaginary / driven.DensityMatrix(c)[1, 0].Imaginary));
    }

    private static Energy EnergyAt(double k) => EV(2 - (2 * Math.Cos(k)));

    private static Complex Amplitude(double k) => 1 / new Complex(1, Impurity / (2 * Math.Sin(k)));

    private static Complex Cis(double angle) => Complex.FromPolarCoordinates(1, angle);

    private sealed class LeadCatcher : IContactSelfEnergy
    {
        public Lead? Lead { get; private set; }

        public Matrix<Complex> SelfEnergy(Lead lead, Complex energy) =>
            new ModeSelfEnergy().SelfEnergy(Lead = lead, energy);
    }
}
