using Bloch.IO;
using static Bloch.Tests.Fets;

namespace Bloch.Tests;

public class SharedBasisTests
{
    [Fact]
    public void Devices_of_two_lengths_solve_the_waves_once_and_carry_the_currents_of_their_own_bases()
    {
        var ribbon = new PlaneWaveHamiltonian(Crystal.ArmchairRibbon(3), PseudopotentialSet.Kurokawa, Stretches.Cheap);
        var shared = new SharedBasis(ribbon);
        foreach (double nanometres in (double[])[3, 4.1])
        {
            var stages = Stages(Device.Fet(ribbon.Crystal, Short with { GateLength = Nanometres(nanometres) }));
            HashSet<Stage> work = [];
            var point = stages.UseSharedBasis(shared).Build()
                .Solve(Biased(0, 0.2), new() { Progress = r => work.Add(r.Stage) });
            Assert.Equal(nanometres == 3, work.Contains(Stage.PlaneWaves));
            Within(1e-6, [(point.Current / stages.UseBlochBasisOf(ribbon).Solve(0, 0.2).Current) - 1]);
        }

        Refuses<InvalidOperationException>(
            () => Stages(Device.RibbonTransistor(5)).UseSharedBasis(shared), "one crystal");
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void A_stretch_with_longer_leads_carries_the_current_of_its_own_basis_and_goes_on_from_its_points()
    {
        var atoms = new StretchHamiltonian(
            Stretches.Ribbon(5).Notched(21).Extended(2, 3), PseudopotentialSet.Kurokawa, Stretches.Cheap);
        var stages = Stages(Device.FetOn(atoms.Stretch, Short with { GateOffset = Nanometres(1) }));
        var folder = Directory.CreateTempSubdirectory();
        var own = stages.UseStretchBasisOf(atoms).SaveTo(folder.FullName).Solve(0.1, 0.2);
        var resumed = stages.UseSharedBasis(new(atoms)).SaveTo(folder.FullName).Solve(0.1, 0.2);
        folder.Delete(recursive: true);
        Within(1e-3, [(stages.UseSharedBasis(new(atoms)).Solve(0.1, 0.2).Current / own.Current) - 1]);
        Assert.Equal(own.Elapsed, resumed.Elapsed);
        Assert.Equal(own.GateCharges, resumed.GateCharges);
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void A_sheets_curves_tables_and_conductances_are_per_micrometre()
    {
        var sheet = new PlaneWaveHamiltonian(GappedSheet.Crystal, GappedSheet.Potentials(0.02), Stretches.Cheap);
        var device = Device.Fet(
            sheet.Crystal, Short with { LeadLength = Nanometres(2), LeadDoping = Doping.PerSquareCentimetre(1e13) });
        var folder = Directory.CreateTempSubdirectory();
        BiasPoint[] points = [.. Stages(device).UseSharedBasis(new(sheet)).SaveTo(folder.FullName).Build()
            .SweepGate([Volts(0), Volts(0.1)], Volts(0.002))];
        string[] files = [Path.Combine(folder.FullName, "solved.csv"), Path.Combine(folder.FullName, "saved.csv")];
        Export.Csv(files[0], points);
        Export.Csv(files[1], SavedSweep.Read(folder.FullName).Points);
        string[][][] tables = [.. files.Select(file => File.ReadLines(file).Select(line => line.Split(',')).ToArray())];
        folder.Delete(recursive: true);

        double cells = 1e4 / sheet.Crystal.CrossSection.Width.Angstroms;
        double amperes = cells * points[1].Current.Amperes;
        var curve = TransferCurve.Of(points);
        Assert.True(curve.IsPerMicrometre);
        Assert.All(tables, table => Assert.Equal("current (A/um)", table[0][2]));
        var written = tables.Select(
            table => double.Parse(table[2][2], System.Globalization.CultureInfo.InvariantCulture));
        Within(1e-9, written.Append(curve.Points[1].Current.Amperes).Select(value => (value / amperes) - 1));

        var wide = points[1].Covering(EV(-0.6), EV(0.6));
        double siemens = new OpenSystem(wide).LinearResponse(EV(-0.001), Kelvins(300)).Conductance;
        Within(0.02, [(siemens * 0.002 / amperes) - 1]);

        // The gate's charge, like the current, is that of one cell's width.
        double leads = device.Length.Angstroms - 80;
        double donors = 1e-3 * leads * sheet.Crystal.CrossSection.Width.Angstroms;
        double carriers = new OpenSystem(points[1]).NetCharge(points[1].Reservoirs).Sum();
        Within(0.02, [((donors + carriers) / points[1].GateCharges![0]) + 1]);
    }

    private static SimulationBuilder Stages(Device device) => Simulation.Of(device)
        .UseTransport().UseFiniteElementPoisson().UseSelfConsistency(new() { GridSpacing = Angstroms(1.5) });
}
