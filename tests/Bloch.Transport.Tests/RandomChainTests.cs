using System.Numerics;
using Bloch.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Bloch.Transport.Tests;

/// <summary>Seeded non-orthogonal chains in random potentials, with unlike contacts.</summary>
public class RandomChainTests
{
    private static readonly double[] Energies = Midpoints(-3, 3, 12);

    /// <summary>The rank that the coupling lacks, and the factor that stands in for its zeros.</summary>
    public static TheoryData<int,
        double> Couplings => new() { { 0, 0 }, { 1, 0 }, { 3, 0 }, { 2, 1e-5 }, { 2, 1e-9 }, { 2, 1e-13 } };

    [Theory]
    [MemberData(nameof(Couplings))]
    public void The_scattering_matrix_is_unitary_and_symmetric(int lacking, double rest)
    {
        var matrices = Cases(lacking, rest, 20).Select(c => c.Wire.Open(c.Potential))
            .SelectMany(system => Energies.Select(e => system.Scatter(EV(e)).Matrix()))
                .Where(s => s.RowCount > 0).ToArray();
        Assert.InRange(matrices.Length, 60, 240);
        Within(1e-8, matrices.Select(s =>
            ((s.ConjugateTranspose() * s) - CreateMatrix.DenseIdentity<Complex>(s.RowCount)).FrobeniusNorm()));
        Within(1e-8, matrices.Select(s => (s - s.Transpose()).FrobeniusNorm()));
    }

    [Theory]
    [MemberData(nameof(Couplings))]
    public void Transmission_is_that_of_a_dense_inverse_by_either_route(int lacking, double rest)
    {
        List<(double Exact, TransmissionPoint Modes, TransmissionPoint Green)> points = [];
        foreach (var (wire, potential) in Cases(lacking, rest, 8))
        {
            var modes = wire.Open(potential);
            var green = wire.Open(potential, new() { Solver = new BlockElimination(true) });
            points.AddRange(
                Energies.Select(e => (new DenseInverse(wire, potential, e).Transmission, modes.At(e), green.At(e))));
        }

        Assert.Contains(points, p => p.Exact > 0.5);
        Within(1e-7, points.Select(p => p.Exact - p.Modes.Transmission));
        Within(1e-9, points.Select(p => p.Green.Transmission - p.Modes.Transmission));
        Within(1e-8, points.Select(p => p.Modes.Transmission + p.Modes.Reflection - p.Modes.Modes));
        Assert.All(points, p => Assert.InRange(p.Modes.Transmission, 0, p.Modes.Modes));
        Assert.All(points, p => Assert.Equal(p.Modes.Modes, p.Green.Modes));
        Assert.DoesNotContain(points.SelectMany(p => p.Modes.Warnings),
            w => w.Message.Contains("number of modes", StringComparison.Ordinal));
    }

    [Theory]
    [MemberData(nameof(Couplings))]
    public void Standing_waves_give_the_states_of_pivoted_elimination_for_any_coupling(int lacking, double rest)
    {
        OpenChainSolver standing = new(new()), travelling = new(new() { Solver = new OwnSolver() });
        List<double> waves = [], determinants = [];
        foreach (var chain in Cases(lacking, rest, 8).Select(c => c.Wire.Open(c.Potential).Hamiltonian.Chains[0]))
        {
            foreach (var states in from side in Enum.GetValues<Contact>()
                                   from energy in Energies[1..]
                                   let states = standing.Inject(chain, side, energy, StateUse.Reported)
                                   where states.Channels > 0
                                   select states)
            {
                var exact = travelling.Inject(chain, (Contact)states.From, states.Energy, StateUse.Reported);
                waves.Add((states.Waves.ToMatrix() - exact.Waves.ToMatrix()).FrobeniusNorm() / Blas.Norm(exact.Waves));
                determinants.Add((Complex.Exp(states.LogDeterminant - exact.LogDeterminant) - 1).Magnitude);
            }
        }

        Within(1e-9, waves);
        Within(1e-9, determinants);

        // An energy that fell back to the complex elimination has its determinant to the last bit. Most must not have.
        Assert.InRange(determinants.Count(difference => difference > 0), 0.9 * determinants.Count, determinants.Count);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Standing_waves_give_the_states_of_complex_elimination(bool hermitian)
    {
        OpenChainSolver real = new(new()), complex = new(new() { Solver = new OwnSolver() });
        (ScatteringStates Real, ScatteringStates Complex)[] pairs =
        [
            .. from seed in Enumerable.Range(0, 20)
               let chain = RandomChain.Of(seed, complex: hermitian).Build()
               from side in Enum.GetValues<Contact>()
               from energy in Energies
               let states = real.Inject(chain, side, energy, StateUse.Reported)
               where states.Channels > 0
               select (states, complex.Inject(chain, side, energy, StateUse.Reported)),
        ];
        double[] errors = [.. pairs.Select(p =>
            (p.Real.Waves.ToMatrix() - p.Complex.Waves.ToMatrix()).FrobeniusNorm() / Blas.Norm(p.Complex.Waves))];
        Within(1e-10, errors);
        Within(1e-10, pairs.Select(p => (Complex.Exp(p.Real.LogDeterminant - p.Complex.LogDeterminant) - 1).Magnitude));

        // An energy that fell back to complex elimination agrees to a few bits. Most must not have.
        Assert.InRange(pairs.Count(p => p.Real.LogDeterminant != p.Complex.LogDeterminant), pairs.Length / 2, 480);
    }

    [Theory]
    [InlineData(0.3)]
    [InlineData(4)]
    public void Decimation_of_a_large_node_may_go_on_with_its_slow_modes_alone(double energy)
    {
        // Three orbitals have bands within 3 eV. The others lie far above, and all are mixed a little.
        const int Size = 80;
        var random = new Random(1);
        Dense Noise() => Dense.From(
            CreateMatrix.Dense(Size, Size, (_, _) => (Complex)(0.04 * (random.NextDouble() - 0.5)))).RealPart;
        Dense onsite = Noise(), hopping = Noise();
        Blas.Mirror(onsite, hermitian: false);
        for (int i = 0; i < Size; i++)
        {
            (onsite[i, i], hopping[i, i]) = (i < 3 ? 0.4 * i : 6 + (0.2 * i), -1);
        }

        var lead = new PeriodicChain(onsite, hopping, Blas.Identity(Size), Dense.Real(Size, Size));
        Dense own = Dense.Complex(Size, Size), reversed = Dense.Complex(Size, Size);
        Decimation.SelfEnergy(lead, new(energy, 1e-5), own, reversed, rough: true);
        var (d, b) = ((new Complex(energy, 1e-5) * lead.S0.ToMatrix()) - onsite.ToMatrix(), -hopping.ToMatrix());
        Within(1e-6,
        [
            (own.ToMatrix() - DoublingSelfEnergy.Of(d, b, b.Transpose())).FrobeniusNorm(),
            (reversed.ToMatrix() - DoublingSelfEnergy.Of(d, b.Transpose(), b)).FrobeniusNorm(),
        ]);
    }

    [Fact]
    public void Standing_waves_keep_the_digits_of_a_tiny_transmission_between_long_leads()
    {
        OpenChainSolver standing = new(new()), travelling = new(new() { Solver = new OwnSolver() });
        double[] barrier = [.. Enumerable.Range(0, 330).Select(c => c is >= 150 and < 180 ? 15.0 : 0)];
        (double Standing, double Exact)[] pairs =
        [
            .. from c in Cases(0, 0, 6)
               let chain = c.Wire.Open(barrier).Hamiltonian.Chains[0]
               from energy in Energies[1..]
               let states = standing.Inject(chain, Contact.Source, energy, StateUse.Reported)
               where states.Channels > 0
               select (states.Transmission,
                   travelling.Inject(chain, Contact.Source, states.Energy, StateUse.Reported).Transmission),
        ];
        Assert.Contains(pairs, p => p.Exact < 1e-30 && p.Standing != p.Exact);
        Within(1e-8, pairs.Select(p => (p.Standing / p.Exact) - 1));
    }

    [Theory]
    [InlineData(0, false)]
    [InlineData(0, true)]
    [InlineData(0.01, false)]
    public void The_density_of_states_is_that_of_a_dense_inverse(double broadening, bool greensFunction) => Within(1e-7,
        from c in Cases(1, 0, 6)
        from row in c.Wire.Open(c.Potential, new() { Solver = new BlockElimination(greensFunction) })
            .LocalDensityOfStates(EVs(Energies), EV(broadening)).Zip(Energies)
        from cell in row.First.Zip(new DenseInverse(c.Wire, c.Potential, new(row.Second, broadening)).DensityOfStates)
        select (cell.First - cell.Second) / (1 + cell.Second));

    [Fact]
    public void A_flat_potential_transmits_one_for_each_band_that_crosses_the_energy()
    {
        List<double> errors = [];
        foreach (var (wire, _) in Cases(0, 0, 10))
        {
            var system = wire.Open([0.3, 0.3, 0.3]);
            double[][] bands = [.. Enumerable.Range(0, 201).Select(i => Bands(wire, Math.PI * i / 200))];
            foreach (double e in Energies)
            {
                int crossings = bands.Zip(bands.Skip(1))
                    .Sum(p => p.First.Zip(p.Second).Count(b => (b.First < e) != (b.Second < e)));
                var point = system.At(e + 0.3);
                Assert.Equal(crossings, point.Modes);
                errors.AddRange([point.Transmission - crossings, point.Reflection]);
            }
        }

        Within(1e-10, errors);
    }

    [Fact]
    public void Eigenchannels_diagonalise_the_transmission()
    {
        List<double> errors = [];
        int most = 0;
        foreach (var (wire, potential) in Cases(0, 0, 10))
        {
            var system = wire.Open(potential);
            foreach (var scattering in EVs(Energies).Select(system.Scatter))
            {
                var (channels, m) = (scattering.Eigenchannels(), scattering.SourceModes.Count);
                var exact = new DenseInverse(wire, potential,
                    scattering.Energy.ElectronVolts).Channels.Evd().EigenValues;
                Assert.Equal(m, channels.Count);
                errors.AddRange(exact.Select(v => v.Real).OrderDescending()
                    .Zip(channels, (t, c) => t - c.Transmission));
                errors.AddRange(channels.Select(c => c.Transmission
                    - (scattering.Matrix() * CreateVector.Dense([.. c.Amplitudes])).Skip(m)
                        .Sum(a => a.Magnitude * a.Magnitude)));
                errors.AddRange(scattering.Transmissions.Zip(scattering.Reflections, (t, r) => t + r - 1));
                errors.AddRange([scattering.Transmissions.Take(m).Sum() - exact.Sum().Real,
                    scattering.Transmissions.Skip(m).Sum() - exact.Sum().Real]);
                most = Math.Max(most, m);
            }
        }

        Assert.True(most > 1);
        Within(1e-7, errors);
    }

    [Fact]
    public void The_current_is_the_same_through_every_cell() => Within(1e-6,
        from c in Cases(1, 0, 6)
        let system = c.Wire.Open(c.Potential)
        let total = system.Current(Levels(0.9, -0.9))
        from cell in system.CurrentThroughCells(Levels(0.9, -0.9))
        where cell != default || total != default
        select (cell / total) - 1);

    [Fact]
    public void Every_complex_wave_number_solves_the_wire()
    {
        List<double> errors = [];
        foreach (var (wire, _) in Cases(0, 0, 10))
        {
            var basis = wire.Basis();
            foreach (double e in Energies)
            {
                var modes = ComplexBands.At(basis, EV(e));
                Assert.Equal(wire.Size, modes.Count);
                Assert.Equal(modes.OrderBy(m => m.WaveVector.Imaginary)
                    .ThenByDescending(m => m.MetresPerSecond), modes);
                Assert.All(modes,
                    m => Assert.True(m.IsTravelling ? m.MetresPerSecond > 0 : m.WaveVector.Imaginary > 0));
                Assert.All(modes, m => Assert.True(m.WaveVector.Real is > -1 and <= 1));
                errors.AddRange(modes.Select(m => BlochSum((e * wire.M) - wire.H, Math.PI * m.WaveVector))
                    .Select(a => a.Svd(false).S[^1].Real / (1 + a.FrobeniusNorm())));
            }
        }

        Within(1e-9, errors);
    }

    private static IEnumerable<(TightBinding Wire, double[] Potential)> Cases(int lacking, double rest, int count) =>
        from seed in Enumerable.Range(1, count)
        let size = lacking + 1 + (seed % (6 - lacking))
        let random = new Random(seed)
        select (TightBinding.Random(seed, size, size - lacking, rest),
            Enumerable.Range(0, 1 + (seed % 7)).Select(_ => 0.6 * (random.NextDouble() - 0.5)).ToArray());

    private static Matrix<Complex> BlochSum(Matrix<double> cell, Complex k)
    {
        int n = cell.RowCount / 2;
        Matrix<Complex> Part(int i, int j) => cell.SubMatrix(i * n, n, j * n, n).ToComplex();
        var lambda = Complex.Exp(Complex.ImaginaryOne * k);
        return Part(0, 0) + Part(1, 1) + (lambda * Part(0, 1)) + (Part(1, 0) / lambda);
    }

    private static double[] Bands(TightBinding wire, double k) =>
        [.. BlochSum(wire.M, k).Solve(BlochSum(wire.H, k))
            .Evd(Symmetricity.Asymmetric).EigenValues.Select(e => e.Real).Order()];

    /// <summary>The complex elimination, as a user's stage for which no other sweep stands in.</summary>
    private sealed class OwnSolver : IBlockTridiagonalSolver
    {
        public (Matrix<Complex> Solution, Complex LogDeterminant) Solve(
            BlockTridiagonalMatrix matrix, Contact side, Matrix<Complex> source) =>
            new BlockElimination().Solve(matrix, side, source);

        public BlockTridiagonalMatrix Invert(BlockTridiagonalMatrix matrix) => new BlockElimination().Invert(matrix);
    }
}
