using System.Numerics;

namespace Bloch.Transport.Tests;

/// <summary>Band edges, crossings, flat bands and barely decaying modes, exactly and within rounding of them.</summary>
public class SingularEnergyTests
{
    private static readonly double[] Offsets =
        [0, .. from power in Enumerable.Range(5, 11) from sign in new[] { -1, 1 } select sign * Math.Pow(10, -power)];

    private static readonly Dictionary<string, (TightBinding Wire, int Modes)> Crossings = new()
    {
        ["at k = 0"] = (TightBinding.Dirac(0), 1),
        ["at k = 0, singular"] = (TightBinding.Dimerised(-1, 1), 1),
        ["at k = pi, singular"] = (TightBinding.Dimerised(-1, -1), 1),
        ["at both ends"] = (TightBinding.Dirac(0).Beside(TightBinding.Dimerised(-1, -1)), 2),
        ["twice at k = 0"] = (TightBinding.Dirac(0).Beside(TightBinding.Dirac(0)), 2),
        ["inside, opposed"] = (Site(0.6, -1).Beside(Site(-0.6, 1)), 2),
        ["inside, parallel"] = (Site(0.6, -1).Beside(Site(0.3, -0.5)), 2),
        ["degenerate"] = (Site(0.6, -1).Beside(Site(0.6, -1)).Beside(Site(0.6, -1)), 3),
        ["flat band in a band"] = (Site(0.6, -1).Beside(Site(0, 0)), 1),
    };

    public static TheoryData<string> Kinds => [.. Crossings.Keys];

    [Theory]
    [MemberData(nameof(Kinds))]
    public void A_crossing_transmits_all_its_modes(string kind)
    {
        var (plain, modes) = Crossings[kind];
        Within(1e-8,
            from wire in Disguises(plain)
            from green in new[] { false, true }
            let system = wire.Open(new double[3], new() { Solver = new BlockElimination(green) })
            from point in system.Transmission(EVs(Offsets))
            select Math.Abs(point.Transmission - modes) + point.Reflection + Math.Abs(point.Modes - modes));
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Transmission_through_a_barrier_is_smooth_across_a_crossing(string kind)
    {
        double[] potential = [0, 0.5, 0.9, 0.2, 0];
        var plain = Crossings[kind].Wire;
        double below = new DenseInverse(plain, potential, -1e-3).Transmission,
            above = new DenseInverse(plain, potential, 1e-3).Transmission;
        Within(1e-5,
            from wire in Disguises(plain)
            from point in wire.Open(potential).Transmission(EVs(Offsets))
            select point.Transmission - ((below + above) / 2) - (point.Energy.ElectronVolts * (above - below) / 2e-3));
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void The_complex_bands_at_a_crossing_travel(string kind) => Assert.All(
        Disguises(Crossings[kind].Wire).Select(wire => wire.Basis()), basis => Assert.All(Offsets, offset =>
            Assert.Equal(Crossings[kind].Modes, ComplexBands.At(basis, EV(offset)).Count(mode => mode.IsTravelling))));

    // Each case has one more open mode on the side of the given sign.
    [Theory]
    [InlineData("bottom", 0, 0, 1)]
    [InlineData("top", 4, 0, -1)]
    [InlineData("dimerised", 0, 0, 1)]
    [InlineData("dimerised", -1, 0, -1)]
    [InlineData("second band", 0, 1, 1)]
    public void A_band_edge_transmits_the_modes_of_one_of_its_sides(string kind, double edge, int closed, int side)
    {
        var plain = kind switch
        {
            "dimerised" => TightBinding.Dimerised(-1, -1.5),
            "second band" => TightBinding.Band(0).Beside(Site(0.6, -1)),
            _ => TightBinding.Band(),
        };
        List<double> errors = [];
        foreach (var system in Disguises(plain).Select(wire => wire.Open(new double[3])))
        {
            foreach (double offset in Offsets)
            {
                var point = system.At(edge + offset);
                int expected = closed + (side * offset > 0 ? 1 : 0);
                Assert.InRange(point.Modes, Math.Abs(offset) > 5e-11 ? expected : closed,
                    Math.Abs(offset) > 5e-11 ? expected : closed + 1);
                Assert.True(system.Scatter(EV(edge + offset)).Matrix().ForAll(Complex.IsFinite));
                Assert.All(system.LocalDensityOfStates([EV(edge + offset)])[0], d => Assert.InRange(d, 0, 1e9));
                errors.Add(point.Transmission + point.Reflection - point.Modes);

                // Nearer to the edge, the rounding of the matrices is itself a barrier.
                errors.Add(Math.Abs(offset) > 5e-11 ? point.Reflection : 0);
            }
        }

        Within(1e-8, errors);
    }

    [Theory]
    [InlineData("gap", -0.3)]
    [InlineData("surface state", -0.5)]
    [InlineData("flat band", 0)]
    [InlineData("uncoupled", 0)]
    [InlineData("far above", 20)]
    public void With_no_open_mode_everything_is_zero(string kind, double energy)
    {
        var plain = kind switch
        {
            "flat band" => TightBinding.Orthogonal(new double[,] { { 0, 1, 1 }, { 1, 0, 0 }, { 1, 0, 0 } },
                new double[,] { { 0, 0, 0 }, { 1, 0, 0 }, { 0, 0, 0 } }),
            "uncoupled" => Site(0, 0),
            _ => TightBinding.Dimerised(-1, -1.5),
        };
        var grid = new ChargeGrid([Angstroms(0.5)], [Angstroms(0.5)], [Angstroms(1)]);
        foreach (var system in Disguises(plain).Select(wire => wire.Open(new double[3])))
        {
            foreach (double e in Offsets.Select(offset => energy + offset))
            {
                var (point, scattering) = (system.At(e), system.Scatter(EV(e)));
                Assert.Equal((0, 0, 0), (point.Transmission, point.Reflection, point.Modes));
                Assert.Equal(0,
                    scattering.Matrix().RowCount + scattering.Eigenchannels().Count + scattering.Transmissions.Count);
                Assert.Equal([Complex.Zero], scattering.WaveFunction([], grid));
                Assert.Equal([0, 0, 0], system.LocalDensityOfStates([EV(e)])[0]);
                Assert.DoesNotContain(ComplexBands.At(system.Hamiltonian.Basis, EV(e)), mode => mode.IsTravelling);
            }
        }
    }

    [Fact]
    public void A_closed_drain_reflects_everything()
    {
        var scattering = TightBinding.Band().Open([0, 1]).Scatter(EV(0.5));
        Assert.Empty(scattering.DrainModes);
        Assert.Equal(0, scattering.Eigenchannels().Single().Transmission);
        Within(1e-12, [scattering.Reflections.Single() - 1, scattering.Matrix()[0, 0].Magnitude - 1]);
        Assert.Empty(TightBinding.Band().Open([1, 0]).Scatter(EV(0.5)).Eigenchannels());
    }

    // The gap is 2e-6 eV wide, and in its middle |λ| = 1 − 1e-6.
    [Theory]
    [InlineData(-1, -0.999999)]
    [InlineData(-0.999999, -1)]
    [InlineData(-1, 0.999999)]
    public void A_mode_that_barely_decays_is_no_channel(double inner, double outer)
    {
        List<double> decays = [], transmissions = [];
        foreach (var wire in Disguises(TightBinding.Dimerised(inner, outer).Beside(Site(0.6, -1))))
        {
            var system = wire.Open(new double[3]);
            foreach (double x in (double[])[-3, -1.1, -0.9, -0.5, 0, 0.3, 0.9, 1.1, 3])
            {
                var (point, modes) = (system.At((x - 1) * 1e-6), Math.Abs(x) < 1 ? 1 : 2);
                Assert.Equal(modes, point.Modes);
                transmissions.Add(point.Transmission - modes);
                double decay =
                    Math.PI * ComplexBands.At(system.Hamiltonian.Basis, point.Energy)[1].WaveVector.Imaginary;
                decays.Add((decay / 1e-6) - Math.Sqrt(Math.Max(1 - (x * x), 0)));
            }
        }

        Within(1e-8, transmissions);
        Within(1e-4, decays);
    }

    [Fact]
    public void A_singular_coupling_has_only_as_many_modes_as_its_rank() => Assert.All(Enumerable.Range(1, 20), seed =>
    {
        Assert.Equal(2, ComplexBands.At(TightBinding.Random(seed, 5, rank: 2).Basis(), EV(0.1 * seed)).Count);
        Assert.Single(ComplexBands.At(TightBinding.Dimerised(-1, -1.5).Mixed(seed).Basis(), EV(0.1 * seed)));
    });

    [Theory]
    [InlineData("degenerate")]
    [InlineData("at k = 0")]
    [InlineData("at k = pi, singular")]
    [InlineData("twice at k = 0")]
    public void Amplitudes_are_continuous_in_energy(string kind)
    {
        // The slope across the wire mixes the modes.
        var system = new OpenSystem(DeviceHamiltonian.InPotential(Crossings[kind].Wire.Mixed(1).Basis(), 4,
            at => EV(at.Z.Angstroms is > 5 and < 11 ? 0.3 + at.X.Angstroms + (0.5 * at.Y.Angstroms) : 0)));
        var matrices = Enumerable.Range(-50, 101).Select(i => system.Scatter(EV(i * 1e-3)).Matrix()).ToArray();
        Within(0.05, matrices.Zip(matrices.Skip(1), (a, b) => (a - b).FrobeniusNorm()));
    }

    private static TightBinding Site(double onsite, double hopping) =>
        TightBinding.Orthogonal(new[,] { { onsite } }, new[,] { { hopping } });

    private static TightBinding[] Disguises(TightBinding wire) => [wire, .. Enumerable.Range(1, 4).Select(wire.Mixed)];
}
