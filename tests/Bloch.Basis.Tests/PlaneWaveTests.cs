using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using RealVector = MathNet.Numerics.LinearAlgebra.Vector<double>;
using static Bloch.Basis.Tests.Systems;

namespace Bloch.Basis.Tests;

public class PlaneWaveTests
{
    [Theory]
    [InlineData("agnr-7")]
    [InlineData("silicon")]
    public void Energies_match_the_reference(string system)
    {
        var hamiltonian = Hamiltonian(system);
        Assert.Equal(2 * Reference.Bands(system).Number("filled_bands"), hamiltonian.Electrons);
        Assert.Equal(Reference.Bands(system).Number("cutoff_Ry"), hamiltonian.Cutoff.Rydbergs, 1e-12);
        foreach (var point in Reference.Bands(system).GetProperty("k_points").EnumerateArray())
        {
            double[] expected = point.Numbers("energies_eV");
            var states = hamiltonian.Solve(point.Number("k"), expected.Length);
            Assert.Equal(point.Number("plane_waves"), states.Waves.PlaneWaves.Count);
            AssertClose(expected, states.Energies.ElectronVolts(), 1e-3);
        }
    }

    [Theory]
    [Trait("Category", "Slow")]
    [InlineData("agnr-25")]
    [InlineData("tube-10-0")]
    [InlineData("si21h20")]
    public void Energies_of_large_systems_match_the_reference(string system) => Energies_match_the_reference(system);

    [Fact]
    public void Single_precision_gives_up_below_its_rounding_and_double_precision_goes_on()
    {
        Assert.SkipWhen(Numerics.Kernels.Current.Singles is null, "This processor has no AVX.");
        var (wire, control) = (Cheap(Crystal.ArmchairRibbon(3), rydbergs: 4), RunControl.Default);
        var space = wire.Space(0.3, Lattice.Of(wire.Crystal).Sphere(0.3, wire.Cutoff.ElectronVolts), control);
        var solver = new BandSolver(space, nonLocal: null, 8, control);
        bool Converges(bool single, double tolerance) =>
            solver.Converge(new(wire.Potential(control), space, space, PackedHamiltonian.Exact, single), tolerance);
        Assert.True(Converges(single: true, 1e-4));
        Assert.False(Converges(single: true, 1e-8));
        Assert.True(Converges(single: false, 1e-7));
        AssertClose(solver.Result().Energies, wire.Solve(0.3, 8).Energies.ElectronVolts(), 1e-6);
    }

    // Fang, Vandenberghe and Fischetti, PRB 94, 045318.
    [Theory]
    [InlineData(3, 1.19)]
    [InlineData(5, 0.43)]
    [InlineData(6, 1.03)]
    [InlineData(7, 1.70)]
    public void Ribbon_gaps_match_the_published_ones(int width, double gap)
    {
        var box = CrossSection.Rectangle(Angstroms(17.2 + (1.23 * (width - 7))), Angstroms(8.5));
        var hamiltonian = Cheap(Moved(Crystal.ArmchairRibbon(width), (x, y, z) => (x, y, z), box), rydbergs: 10);
        var energies = hamiltonian.Solve(0, ((int)hamiltonian.Electrons / 2) + 1).Energies;
        Assert.Equal(gap, (energies[^1] - energies[^2]).ElectronVolts, 0.04);
    }

    [Theory]
    [InlineData(0, 0)]
    [InlineData(0.37, 0)]
    [InlineData(1, 0)]
    [InlineData(-2.6, 2.5)]
    public void An_empty_lattice_gives_free_electrons(double k, double shear)
    {
        var crystal = new Crystal([], Angstroms(4),
            CrossSection.Parallelogram(Angstroms(9), Angstroms(9), Angstroms(shear)));
        var free = from x in Enumerable.Range(-6, 13)
                   from y in Enumerable.Range(-6, 13)
                   from z in Enumerable.Range(-6, 13)
                   select 3.80998211 * 4 * Math.PI * Math.PI
                       * (Math.Pow(x / 9.0, 2) + Math.Pow((y - (x * shear / 9)) / 9,
                           2) + Math.Pow((z + (k / 2)) / 4, 2));
        AssertClose(free.Order().Take(40), Cheap(crystal, rydbergs: 15).Solve(k, 40).Energies.ElectronVolts(), 1e-6);
    }

    // Each seed makes a crystal with its own mix of mirrors, operations that reverse z, and shear.
    [Theory]
    [MemberData(nameof(Seeds))]
    public void States_and_residuals_match_a_dense_matrix(int seed)
    {
        var random = new Random(seed);
        var crystal = RandomCrystal(random, seed);
        double k = seed % 3 == 0 ? random.Next(2) : random.NextDouble();
        var hamiltonian = Cheap(crystal, rydbergs: 4);
        var states = hamiltonian.Solve(k, 1 + random.Next(40));
        var waves = states.Waves.PlaneWaves;
        var exact = DenseHamiltonian(crystal, k, waves, waves).Evd(Symmetricity.Hermitian).EigenValues;
        AssertClose(exact.Select(e => e.Real).Take(states.Waves.Count), states.Energies.ElectronVolts(), 1e-6);

        // The potential ends along z at twice the sphere's radius, which no row of these can tell.
        var residuals = states.Residuals()!;
        int reach = Lattice.Of(crystal).Reach(4 * hamiltonian.Cutoff.ElectronVolts).Z - waves.Max(g => Math.Abs(g.Z));
        int[] rows = [.. Enumerable.Range(0, residuals.PlaneWaves.Count)
            .Where(i => Math.Abs(residuals.PlaneWaves[i].Z) <= reach)];
        Matrix<Complex> p = states.Waves.Coefficients(), r = residuals.Coefficients();
        var image = DenseHamiltonian(crystal, k, [.. rows.Select(i => residuals.PlaneWaves[i])], waves) * p;
        Assert.Equal(waves, residuals.PlaneWaves.Take(waves.Count));
        Assert.Contains(rows, i => i >= waves.Count);
        Assert.All(image.EnumerateIndexed(), e => Assert.True((e.Item3 - r[rows[e.Item1], e.Item2]
            - (rows[e.Item1] < waves.Count
                ? states.Energies[e.Item2].ElectronVolts * p[rows[e.Item1], e.Item2] : 0)).Magnitude < 1e-6));
    }

    public static TheoryData<int> Seeds() => [.. Enumerable.Range(0, 20)];

    [Theory]
    [InlineData(3, 0, 4)]
    [InlineData(3, 0.3, 4)]
    [InlineData(4, 1, 2)]
    public void The_symmetric_path_agrees_with_the_general_one(int width, double k, int sectors)
    {
        BlochWaves split = Cheap(Narrow(width)).Solve(k, 30);
        BlochWaves whole = Cheap(Narrow(width), symmetry: false).Solve(k, 30);
        Assert.Equal(sectors, split.Waves.Blocks.Count(b => !b.Values.IsComplex));
        Assert.True(Assert.Single(whole.Waves.Blocks).Values.IsComplex);
        AssertClose(whole.Energies.ElectronVolts(), split.Energies.ElectronVolts(), 1e-6);
    }

    [Fact]
    public void Symmetries_survive_rounding_but_not_a_displacement()
    {
        var random = new Random(1);
        Crystal Shaken(double size) => Moved(Narrow(), (x, y, z) =>
            (x + (size * random.NextDouble()), y + (size * random.NextDouble()),
                z + 0.3 + (size * random.NextDouble())));
        static CrystalSymmetry Find(Crystal crystal) =>
            CrystalSymmetry.Find(Lattice.Of(crystal), CrystalSymmetry.SitesOf(crystal), _ => true);
        Assert.True(Find(Shaken(1e-5)) is { Mirrors: Mirrors.Both, Flip: not null });
        Assert.True(Find(Shaken(1e-3)) is { Mirrors: Mirrors.None, Flip: null });
    }

    [Fact]
    public void Turning_shifting_reordering_or_shearing_by_a_whole_side_changes_no_energy()
    {
        var crystal = Narrow();
        var box = crystal.CrossSection;
        double[] expected = Cheap(crystal).Solve(0.4, 20).Energies.ElectronVolts();
        Crystal[] copies =
        [
            Moved(crystal, (x, y, z) => (-y, x, z), CrossSection.Rectangle(box.Height, box.Width)),
            Moved(crystal, (x, y, z) => (x + 0.31, y - 0.17, z + 5.9)),
            Moved(crystal, (x, y, z) => (x, y, z), CrossSection.Parallelogram(box.Width, box.Height, box.Width)),
            new(crystal.Atoms.Reverse(), crystal.Period, box),
        ];
        Assert.All(copies, copy => AssertClose(expected, Cheap(copy).Solve(0.4, 20).Energies.ElectronVolts(), 1e-6));
    }

    [Fact]
    public void A_doubled_cell_folds_the_bands()
    {
        var cell = Narrow();
        var twice = new Crystal([.. cell.Atoms, .. Moved(cell, (x, y, z) => (x, y, z + 4.26)).Atoms], 2 * cell.Period,
            cell.CrossSection);
        var folded = ((double[])[0.2, 0.8]).SelectMany(k => Cheap(cell).Solve(k, 30).Energies.ElectronVolts()).Order()
            .Take(30);
        AssertClose(folded, Cheap(twice).Solve(0.4, 30).Energies.ElectronVolts(), 1e-6);
    }

    [Fact]
    public void The_convergence_check_tells_a_low_cutoff_from_a_tight_box()
    {
        static PlaneWaveConvergence Check(double vacuum, double rydbergs) => new PlaneWaveHamiltonian(
            Crystal.Nanotube(3, 3).WithVacuum(Angstroms(vacuum)), PseudopotentialSet.Mayer,
                new() { Cutoff = Energy.FromRydbergs(rydbergs) })
            .CheckConvergence();
        PlaneWaveConvergence good = Check(10, 18), blunt = Check(10, 5), tight = Check(2.5, 18);
        Assert.True(good.CutoffError.ElectronVolts < 5e-3 && good.VacuumError.ElectronVolts < 5e-3, good.ToString());
        Assert.True(blunt.CutoffError.ElectronVolts > 0.02, blunt.ToString());
        Assert.True(tight.VacuumError.ElectronVolts > 0.1 && tight.CutoffError.ElectronVolts < 5e-3, tight.ToString());
    }

    [Fact]
    public void Bad_input_is_refused_with_its_value_and_a_cure()
    {
        string missing = Assert.Throws<ArgumentException>(() =>
            new PlaneWaveHamiltonian(Narrow(), PseudopotentialSet.Mayer)).Message;
        Assert.Matches("Atom 2 is H.*no potential.*With", missing);
        Assert.Contains("cutoff",
            Assert.Throws<InsufficientMemoryException>(() => Cheap(Narrow(), rydbergs: 1e6)).Message);
        Assert.Contains("Raise the cutoff",
            Assert.Throws<ArgumentException>(() => Cheap(Narrow(), rydbergs: 0.2).Solve(0, 50)).Message);
        Assert.Throws<ArgumentException>(() => Cheap(Narrow(), rydbergs: -1));
        Assert.Throws<ArgumentException>(() => Cheap(Narrow()).Solve(double.NaN, 5));
        Assert.Throws<ArgumentException>(() => Cheap(Narrow()).Solve(0, 0));
        Assert.ThrowsAny<OperationCanceledException>(() =>
            Cheap(Narrow()).Solve(0, 5, new() { Cancellation = new(canceled: true) }));
    }

    private static Crystal RandomCrystal(Random random, int seed)
    {
        double Next() => 0.5 + random.NextDouble();
        List<(string Element, double X, double Y, double Z)> atoms = [("C", Next(), Next(), Next() / 2),
            ("H", Next(), Next(), 1 + (Next() / 3))];
        if (seed / 5 % 2 == 1)
        {
            atoms.AddRange([.. atoms.Select(a => a with { X = -a.X })]);
        }

        if (seed / 10 == 1)
        {
            atoms.AddRange([.. atoms.Select(a => a with { Y = -a.Y })]);
        }

        if (seed % 5 < 4)
        {
            atoms.AddRange([.. atoms.Select(a =>
                (a.Element, seed % 5 % 2 == 0 ? a.X : -a.X, seed % 5 < 2 ? a.Y : -a.Y, -a.Z))]);
        }

        double z = 3 * random.NextDouble(), x = seed < 5 ? random.NextDouble() : 0;
        return new(atoms.Select(a => new Atom(a.Element, Position.FromAngstroms(a.X + x, a.Y, a.Z + z))),
            Angstroms(3.6),
            CrossSection.Parallelogram(Angstroms(7), Angstroms(6), Angstroms(seed is 0 or 3 or 4 ? 1.3 : 0)));
    }

    private static Matrix<Complex> DenseHamiltonian(Crystal crystal, double k, IReadOnlyList<PlaneWave> rows,
        IReadOnlyList<PlaneWave> columns)
    {
        var box = crystal.CrossSection;
        double width = box.Width.Angstroms, height = box.Height.Angstroms, period = crystal.Period.Angstroms;
        RealVector G(PlaneWave g) => 2 * Math.PI * CreateVector.Dense(
            [g.X / width, (g.Y - (g.X * box.Shear.Angstroms / width)) / height, (g.Z + (k / 2)) / period]);
        RealVector[] left = [.. rows.Select(G)], right = [.. columns.Select(G)];
        var known = new Dictionary<PlaneWave, Complex>();
        Complex Potential(RealVector q) =>
            crystal.Atoms.Aggregate(Complex.Zero, (sum, a) => sum + Complex.FromPolarCoordinates(
            PseudopotentialSet.Kurokawa.Potentials[a.Element].FormFactor(q.L2Norm()) / (width * height * period),
            -((q[0] * a.Position.X.Angstroms) + (q[1] * a.Position.Y.Angstroms) + (q[2] * a.Position.Z.Angstroms))));
        return Matrix<Complex>.Build.Dense(rows.Count, columns.Count, (i, j) =>
        {
            var step = new PlaneWave(rows[i].X - columns[j].X, rows[i].Y - columns[j].Y, rows[i].Z - columns[j].Z);
            var v = known.TryGetValue(step, out var found) ? found : known[step] = Potential(left[i] - right[j]);
            return v + (step == default ? Constants.Kinetic * (left[i] * left[i]) : 0);
        });
    }
}
