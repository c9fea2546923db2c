namespace Bloch.Tests;

/// <summary>A slab in whose plane the electrons move freely. The shallower well of spin down stays empty.</summary>
public class HalfMetallicSheetTests
{
    // The side of a cell and the height of its box in Å, and ħ²/2m in eV Å².
    private const double Side = 3.2, Height = 12, Kinetic = 3.80998;

    // With one electron of one spin to a cell, k_F² = 4π / a².
    private const double FermiEnergy = Kinetic * 4 * Math.PI / (Side * Side);

    // A cell's width holds k a / π modes.
    private static readonly double Modes = Math.Sqrt(FermiEnergy / Kinetic) * Side / Math.PI;

    private static readonly EnergyWindow AboutFermiLevel = Window(-0.2, 0.2);

    private static readonly GroundState Run = HalfMetal();

    [Fact]
    public void Only_spin_up_has_modes_and_draws_charge()
    {
        var basis = SheetBasis.Compute(PlaneWaveHamiltonian.ImportSheet(Run, (0, 1)));
        var point = new OpenSystem(DeviceHamiltonian.InAxialPotential(basis.Cover(AboutFermiLevel), 3, _ => default))
            .At(0);
        Within(5e-3, [Modes, 0], [point.TransmissionOf(Spin.Up), point.TransmissionOf(Spin.Down)]);

        // One spin has a² / (4π K) states per eV in a cell.
        var lowered = DeviceHamiltonian.InAxialPotential(basis.Cover(Window(-0.7, 0.7)), 3, _ => EV(-0.1));
        double charge = new OpenSystem(lowered).NetCharge(Levels(0, 0))[1];
        Within(0.01, [(-charge / (0.1 / FermiEnergy)) - 1]);
    }

    [Theory]
    [Trait("Category", "Slow")]
    [InlineData(true)]
    [InlineData(false)]
    public void Parallel_leads_pass_all_modes_and_antiparallel_ones_none(bool areParallel)
    {
        var joined = StretchHamiltonian.ImportSheet(Run, (0, 1), Run, areParallel ? Run : Run.WithSpinsReversed());
        var model = StretchBasis.Compute(joined).Cover(AboutFermiLevel);
        var point = new OpenSystem(model.InAxialPotential(_ => default)).At(0);
        Within(5e-3, [areParallel ? Modes : 0, 0], [point.TransmissionOf(Spin.Up), point.TransmissionOf(Spin.Down)]);
    }

    private static GroundState HalfMetal()
    {
        var up = Slab(depth: 16);
        var down = Slab(depth: 7);
        return up with
        {
            FermiLevel = up.Levels[0].Energies[0] + EV(FermiEnergy),
            Magnetism = new() { SpinDownPotential = down.Potential, SpinDownLevels = down.Levels },
        };
    }

    /// <summary>A Gaussian well across the sheet, of a depth in eV, with its lowest level.</summary>
    private static GroundState Slab(double depth)
    {
        double[] potential =
        [
            .. from z in Enumerable.Range(-24, 48)
               from _ in Enumerable.Range(0, 16 * 16)
               select -depth * Math.Exp(-Math.Pow(z * Height / 48, 2) / 2),
        ];
        var slab = new GroundState
        {
            Lattice =
            [
                Position.FromAngstroms(Side, 0, 0),
                Position.FromAngstroms(0, Side, 0),
                Position.FromAngstroms(0, 0, Height),
            ],
            Atoms = [(new Atom("Na", Position.FromAngstroms(0, 0, Height / 2)), new IonCore(valence: 1, [], []))],
            Cutoff = Energy.FromRydbergs(4),
            Grid = (16, 16, 48),
            Potential = potential,
        };
        var sheet = PlaneWaveHamiltonian.ImportSheet(slab, (0, 1));
        return slab with { Levels = [(default, [sheet.Solve(0, 1).Energies[0] + sheet.Imported!.VacuumLevel])] };
    }
}
