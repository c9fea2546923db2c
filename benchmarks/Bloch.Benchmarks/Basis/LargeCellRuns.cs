namespace Bloch.Benchmarks;

/// <summary>Perfect wires whose cells are large or lack symmetry, from their atoms.</summary>
internal static class LargeCellRuns
{
    /// <summary>The reduction beside the plane waves, for a 25-wide ribbon with a vacancy in every cell.</summary>
    public static int PrintVacancy()
    {
        var ribbon = Crystal.ArmchairRibbon(25);
        var gone = ribbon.Atoms.Where(atom => atom.Element == "C").MinBy(a => Math.Abs(a.Position.X.Angstroms - 5));
        var crystal = new Crystal(ribbon.Atoms.Where(atom => atom != gone), ribbon.Period, ribbon.CrossSection);
        var wire = new PlaneWaveHamiltonian(
            crystal, PseudopotentialSet.Kurokawa, new() { Cutoff = Energy.FromRydbergs(8) });
        var clock = new StageClock();
        var cell = BlochBasis.Compute(wire, null, clock.Control)
            .Cover(new(Energy.FromElectronVolts(-1.15), Energy.FromElectronVolts(1.15)), clock.Control);
        Console.WriteLine($"{crystal.Atoms.Count} atoms, {cell.Size} functions; {clock}");
        return 0;
    }

    /// <summary>
    /// Two bands on each side of the gap of Si21H20, from its basis at some cutoffs, against plane waves at the last.
    /// </summary>
    public static int PrintLevels(double[] rydbergs)
    {
        static PlaneWaveHamiltonian Wire(double cutoff) => new(Crystal.SiliconWire(WireDirection.Along100, 2),
            PseudopotentialSet.Zunger, new() { Cutoff = Energy.FromRydbergs(cutoff) });
        var best = Wire(rydbergs[^1]);
        int filled = (int)best.Electrons / 2;
        double[] Near(Func<double, IReadOnlyList<Energy>> bands) => [.. ((double[])[0, 0.25, 0.75])
            .SelectMany(k => bands(k).Skip(filled - 2).Take(4)).Select(e => 1000 * e.ElectronVolts)];
        double[] exact = Near(k => best.Solve(k, filled + 2).Energies);
        foreach (double cutoff in rydbergs[..^1])
        {
            var basis = BlochBasis.Compute(Wire(cutoff));
            double[] errors = [.. Near(basis.Bands).Zip(exact, (a, b) => a - b)];
            Console.WriteLine(
                $"{cutoff} Ry: gap {basis.Edges.Gap}, bands {errors.Min():F1} to {errors.Max():F1} meV too high");
        }

        return 0;
    }
}
