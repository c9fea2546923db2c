using System.Numerics;
using Bloch.IO;
using MathNet.Numerics.LinearAlgebra;

namespace Bloch.Tests;

/// <summary>Graphene against the Dirac equation, and sheets against their own supercells.</summary>
public class SheetTests
{
    private static readonly PlaneWaveOptions Cheap = new() { Cutoff = Energy.FromRydbergs(12) };

    private static readonly Lazy<PlaneWaveHamiltonian> Armchair = new(() => Of(Crystal.Graphene((1, 2))));

    private static readonly Lazy<CellBasis> Cone = new(
        () => SheetBasis.Compute(Armchair.Value).Cover(Window(-0.45, 0.45)));

    /// <summary>ħv in eV Å, from the plane waves.</summary>
    private static double Slope => Armchair.Value.AtTransverse(2.0 / 3).Solve(0.01, 3).Energies is var e
        ? (e[2] - e[1]).ElectronVolts / (0.02 * Math.PI / 4.26) : 0;

    private static double Width => Armchair.Value.Crystal.CrossSection.Width.Angstroms;

    [Theory]
    [InlineData(1, 2, 4, 4.26)]
    [InlineData(1, 0, 4, 2.4595)]
    [InlineData(-2, -4, 4, 4.26)]
    [InlineData(3, 1, 28, 6.5073)]
    public void The_least_rectangular_cell_is_built(int u, int v, int atoms, double period)
    {
        var sheet = Crystal.Graphene((u, v));
        Assert.Equal(atoms, sheet.Atoms.Count);
        Within(1e-3, [period, 2.6194],
            [sheet.Period.Angstroms, sheet.Period.Angstroms * sheet.CrossSection.Width.Angstroms / atoms]);
        Assert.Empty(Of(sheet).Warnings);
    }

    [Fact]
    public void A_film_is_saturated_and_is_read_back_from_its_file()
    {
        var film = Crystal.SiliconFilm(5, (1, 1));
        Assert.Empty(new PlaneWaveHamiltonian(film, PseudopotentialSet.For(film)).Warnings);
        string path = Path.Combine(Path.GetTempPath(), $"{Guid.NewGuid()}.xyz");
        StructureFile.Write(path, film);
        var read = StructureFile.ReadSheet(path, (0, 1));
        Refuses<StructureFormatException>(() => StructureFile.Read(path));
        File.Delete(path);
        Assert.Equal((10, 8), (read.Atoms.Count("Si"), read.Atoms.Count("H")));
        Within(1e-9, [5.43, 5.43], [read.Period.Angstroms, read.CrossSection.Width.Angstroms]);
    }

    [Fact]
    public void Graphene_has_the_modes_and_the_electrons_of_two_cones()
    {
        var system = new OpenSystem(DeviceHamiltonian.InPotential(Cone.Value, 3, _ => default));
        double slope = Slope;
        Within(0.02, system.Transmission(EVs(-0.1, 0.02, 0.05, 0.1))
            .Select(p => (p.Transmission / Width / (2 * Math.Abs(p.Energy.ElectronVolts) / (Math.PI * slope))) - 1));

        // Electrons less holes, to which the split makes no difference.
        double exact = Midpoints(0, 1, 2000)
            .Sum(e => e * (Filling(e, 0.1, 300) - Filling(e, -0.1, 300)) / 2000) * 2 / (Math.PI * slope * slope);
        Within(0.03, [(-system.NetCharge(Levels(0.1, 0.1))[1] / (Width * 4.26 * exact)) - 1]);
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void Along_the_zigzag_direction_graphene_has_the_same_modes()
    {
        var sheet = Of(Crystal.Graphene((1, 0)));
        var system = new OpenSystem(
            DeviceHamiltonian.InAxialPotential(SheetBasis.Compute(sheet).Cover(Window(-0.2, 0.2)), 3, _ => default));
        double perEnergy = 2 * sheet.Crystal.CrossSection.Width.Angstroms / (Math.PI * Slope);
        Within(0.03, system.Transmission(EVs(-0.1, 0.02, 0.05, 0.1))
            .Select(p => (p.Transmission / (perEnergy * Math.Abs(p.Energy.ElectronVolts))) - 1));
    }

    [Fact]
    public void A_smooth_junction_in_graphene_has_Klein_tunnelling()
    {
        // In a field F, T = exp(−π ħv k²/F) about each of the two cones (Cheianov and Fal'ko, PRB 74, 041403).
        const double Field = 0.008;
        var point = new OpenSystem(DeviceHamiltonian.InAxialPotential(
            Cone.Value, 28, z => EV(Field * Math.Clamp(z.Angstroms - (14 * 4.26), -50, 50)))).At(0);
        Within(0.03, [(point.Transmission / Width / (Math.Sqrt(Field / Slope) / Math.PI)) - 1]);
        Within(1e-3, [point.ByWaveVector.Max(k => k.Transmission) - 1]);
    }

    [Fact]
    public void A_wave_vector_across_a_sheet_is_part_of_its_double_width_supercell()
    {
        PlaneWaveHamiltonian sheet = Unmirrored(1), doubled = Unmirrored(2);
        (double T, double Electrons) Solve(PlaneWaveHamiltonian hamiltonian, double kx)
        {
            var (device, level) = Barrier(hamiltonian, kx, 6);
            var system = new OpenSystem(device);
            return (system.At(level).Transmission, system.LocalDensityOfStates([EV(level)])[0].Sum());
        }

        var (first, second, both) = (Solve(sheet, 0.1), Solve(sheet, -0.9), Solve(doubled, 0.2));
        Assert.InRange(both.T, 0.5, 4);
        Within(0.01, [first.T + second.T - both.T, ((first.Electrons + second.Electrons) / both.Electrons) - 1]);
    }

    [Fact]
    public void What_one_contact_injects_at_opposite_wave_vectors_is_that_of_a_dense_solution()
    {
        // Three widths at kx = 0 hold 0 and ±2/3, of which the last two inject different densities.
        static double[] Injected(int widths, double kx)
        {
            var (device, level) = Barrier(Unmirrored(widths), kx, 2);
            return [.. new OpenSystem(device, new() { Integrator = new OneEnergy(EV(level)) })
                .Holes(Levels(level - 1, level - 1)).PerCell];
        }

        double[] both = Injected(1, 2.0 / 3), whole = Injected(3, 0);
        Assert.InRange(both[0] / whole[0], 0.1, 0.5);
        Within(0.01, Injected(1, 0).Select((own, c) => (own + (2 * both[c]) - whole[c]) / whole.Max()));

        // A chain stands for both signs, and gives the mean of their densities. Here each has a basis of its own.
        double[] ahead = DenseInjection(2.0 / 3), behind = DenseInjection(-2.0 / 3);
        Assert.InRange(ahead.Zip(behind, (a, b) => Math.Abs((a / b) - 1)).Max(), 0.02, 1);
        Within(1e-3, both.Select((own, c) => ((ahead[c] + behind[c]) / (2 * own)) - 1));
    }

    [Fact]
    public void A_gate_fills_graphene_as_a_capacitor_does()
    {
        // Far from the contacts, the field in the dielectric is that of the sheet's charge.
        var sheet = Armchair.Value.Crystal;
        var device = Device.Transistor(sheet, new() { Cells = 24, ChannelCells = 22, DonorsPerNanometre = 0 });
        var point = Simulation.Of(device).UseBlochBasisOf(Armchair.Value, new() { Sheet = new() { Tolerance = 0.2 } })
            .UseTransport().UseFiniteElementPoisson().UseSelfConsistency(Models.Coarse).Solve(0.2, 0);
        double electrons = -new OpenSystem(point).NetCharge(point.Reservoirs)[12] / (Width * 4.26);
        double Potential(double y) => point.PotentialAt(Position.FromAngstroms(0.4, y, 12.5 * 4.26)).ElectronVolts;
        Assert.InRange(electrons, 1e-5, 1e-3);
        Within(0.03, [((Potential(6) - Potential(9)) / 3 / (180.95 * electrons / (2 * 3.9))) - 1]);
    }

    [Fact]
    public void A_path_through_the_zone_meets_the_cone_which_has_no_mass()
    {
        var path = Armchair.Value.BandsAlong([(0, 1), (0, 0), (2.0 / 3, 0)], 3, step: 0.4);
        Within(1e-4, [(Math.PI / 4.26) + (2 * Math.PI / (3 * Width)), 0],
            [path[^1].Distance, (path[^1].Energies[2] - path[^1].Energies[1]).ElectronVolts]);
        Assert.Equal(6, path.Count);
        Refuses<ArgumentException>(() => Armchair.Value.EffectiveMass(2, (2.0 / 3, 0)), "no parabola");

        // Beside the cone, the mass along its side is ħk/v. The two sides are warped oppositely, and what is left of
        // that in their mean goes as k², which two distances remove.
        double Inverse(double offset) => 1 / Armchair.Value.EffectiveMass(2, ((2.0 / 3) + offset, 0));
        double Ratio(double offset) =>
            (Inverse(offset) + Inverse(-offset)) / 2 * 7.62 * (offset * Math.PI / Width) / Slope;
        Within(0.005, [(((4 * Ratio(0.03)) - Ratio(0.06)) / 3) - 1]);
    }

    [Fact]
    public void Wave_vectors_that_are_left_out_carry_nothing()
    {
        // The flux at each energy is summed over every chain.
        var system = new OpenSystem(DeviceHamiltonian.InAxialPotential(
            Cone.Value, 6, z => EV(0.03 * Math.Pow(double.SinPi(Math.Clamp((z.Angstroms - 5) / 15, 0, 1)), 2))));
        var contacts = Levels(0.06, 0.05);
        Energy[] energies = [.. Midpoints(-0.25, 0.35, 600).Select(EV)];
        double current = system.SpectralCurrent(contacts, energies).Sum(row => row[0]) * 1e-3;
        Within(5e-3, [(system.Current(contacts).Amperes / current) - 1]);
    }

    [Fact]
    public void What_sheets_lack_is_refused_by_name()
    {
        var sheet = Armchair.Value.Crystal;
        Refuses<ArgumentException>(() => WireStretch.Join(sheet, Crystal.Graphene((1, 0))), "width");
        Refuses<ArgumentException>(() => BlochBasis.Compute(Armchair.Value), "AtTransverse");
        Refuses<ArgumentException>(
            () => new Device(sheet, 4, Electrostatics.In(Box(5, 10, 0, 4 * sheet.Period.Angstroms), 1)),
            "uniform across");
        Refuses<ArgumentException>(
            () => DeviceHamiltonian.InPotential(Cone.Value, 3, r => EV(0.01 * r.X.Angstroms)), "varies across");
    }

    private static PlaneWaveHamiltonian Of(Crystal sheet) => new(sheet, PseudopotentialSet.Mayer, Cheap);

    /// <summary>Zigzag graphene with a moved atom, which leaves no mirror, so the chains at k and −k differ.</summary>
    private static PlaneWaveHamiltonian Unmirrored(int widths)
    {
        var graphene = Crystal.Graphene((1, 0));
        var box = graphene.CrossSection;
        Atom[] atoms = [.. graphene.Atoms.Select((a, i) =>
            i > 0 ? a : a with { Position = new(
                a.Position.X + Angstroms(0.1), Angstroms(0.1), a.Position.Z + Angstroms(0.07)) })];
        return Of(new(
            Enumerable.Range(0, widths).SelectMany(i =>
                atoms.Select(a => a with { Position = a.Position with { X = a.Position.X + (i * box.Width) } })),
            graphene.Period, CrossSection.OfSheet(widths * box.Width, box.Height)));
    }

    /// <summary>A barrier at one wave vector, and the energy so far above the bottom of the bands, eV.</summary>
    private static (DeviceHamiltonian Device, double Level) Barrier(PlaneWaveHamiltonian sheet, double kx, double above)
    {
        var basis = BlochBasis.Compute(
            sheet.AtTransverse(kx), new() { Reduce = false, Bands = (int)sheet.Electrons * 2 });
        return (DeviceHamiltonian.InAxialPotential(
                basis.Full, 8, z => EV(0.3 * Math.Pow(double.SinPi(Math.Clamp((z.Angstroms - 3) / 13, 0, 1)), 2))),
            (Armchair.Value.Solve(0, 1).Energies[0] - basis.Edges.Conduction).ElectronVolts + above);
    }

    /// <summary>The states per eV that the source injects into each cell: G Γ G† from the whole inverse.</summary>
    private static double[] DenseInjection(double kx)
    {
        var (device, level) = Barrier(Unmirrored(1), kx, 2);
        var (chain, n, contacts) = (device.Chains.Single(), device.Basis.Size, new ModeSelfEnergy());
        var source = contacts.SelfEnergy(chain.Lead(Contact.Source), level);
        var matrix = Matrix<Complex>.Build.Dense(n * chain.Nodes, n * chain.Nodes);
        for (int node = 0; node < chain.Nodes; node++)
        {
            var own = (level * chain.OnsiteOverlap(node)) - chain.Onsite(node);
            matrix.SetSubMatrix(n * node, n * node, node == 0 ? own - source
                : node == device.Cells ? own - contacts.SelfEnergy(chain.Lead(Contact.Drain), level) : own);
            if (node < device.Cells)
            {
                var hop = (level * chain.HoppingOverlap(node)) - chain.Hopping(node);
                matrix.SetSubMatrix(n * node, n * (node + 1), hop);
                matrix.SetSubMatrix(n * (node + 1), n * node, hop.ConjugateTranspose());
            }
        }

        var green = matrix.Solve(Matrix<Complex>.Build.DenseIdentity(matrix.RowCount, n));
        var broadening = Complex.ImaginaryOne * (source - source.ConjugateTranspose());
        return [.. chain.Cells.Select((cell, c) =>
        {
            var g = green.SubMatrix(n * c, 2 * n, 0, n);
            return chain.Channel.Weight * (g.ConjugateTranspose() * cell.Overlap() * g * broadening).Trace().Real
                / (2 * Math.PI);
        })];
    }

    /// <summary>Counts the states per eV that the source injects at one energy.</summary>
    private sealed class OneEnergy(Energy energy) : IDensityIntegrator
    {
        public void Integrate(DensityIntegral integral) => integral.AddInjected(Contact.Source, [(energy, EV(1))]);
    }
}
