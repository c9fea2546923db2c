using System.Numerics;
using Bloch.Plotting;

namespace Bloch.Samples;

/// <summary>A basis function, and the bands that the two bases give beside those of the plane waves.</summary>
internal static class BandFigures
{
    private const int WaveVectors = 20;

    // The paper judges its bands up to this many eV above mid-gap.
    private const double Ceiling = 1;

    public static void Run(Study study)
    {
        BlochBasis published = study.PublishedBasis, standard = study.DefaultBasis;
        Study.Warn([.. published.Full.Warnings, .. standard.Full.Warnings]);
        int bands = standard.FilledBands + 8;
        var gamma = study.Hamiltonian.Solve(0, bands, study.Control);
        BasisFunction(study, gamma, standard.FilledBands);

        double[] k = [.. Enumerable.Range(0, WaveVectors).Select(i => i / (WaveVectors - 1.0))];
        IReadOnlyList<Energy>[] exact =
            [gamma.Energies, .. k[1..].Select(at => study.Hamiltonian.Solve(at, bands, study.Control).Energies)];
        var edges = new BandEdges(exact.Max(e => e[standard.FilledBands - 1]), exact.Min(e => e[standard.FilledBands]));
        double[] FromMidGap(IReadOnlyList<Energy> all) =>
            [.. all.Take(bands).Select(e => (e - edges.MidGap).ElectronVolts)];
        Level[] levels =
        [
            .. from i in Enumerable.Range(0, k.Length)
               from e in FromMidGap(exact[i])
                   .Zip(FromMidGap(published.Bands(k[i])), FromMidGap(standard.Bands(k[i]))).Index()
               select new Level(k[i], e.Index + 1, e.Item.First, e.Item.Second, e.Item.Third),
        ];
        study.Output.WriteCsv("band_reconstruction.csv",
            "k,band,plane_wave_eV,as_published_eV,default_eV,as_published_error_meV,default_error_meV",
            levels.Select(l => new object[]
                { l.K, l.Band, l.Exact, l.Published, l.Default, l.PublishedError, l.DefaultError }));
        Draw(study, levels);
        Tabulate(study, levels, edges, gamma.Waves.PlaneWaves.Count);
    }

    private static void Tabulate(Study study, Level[] levels, BandEdges edges, int planeWaves)
    {
        BlochBasis published = study.PublishedBasis, standard = study.DefaultBasis;
        double Rms(Func<Level, double> error, double floor = double.NegativeInfinity) =>
            Math.Sqrt(levels.Where(l => l.Exact >= floor && l.Exact <= Ceiling).Select(l => error(l) * error(l))
                .DefaultIfEmpty(double.NaN).Average());
        var window = new EnergyWindow(Energy.FromElectronVolts(-Ceiling), Energy.FromElectronVolts(Ceiling));
        int reduced = standard.Cover(window, study.Control).Size;

        study.Report.Summarise("gap_eV", published.Edges.Gap.ElectronVolts, standard.Edges.Gap.ElectronVolts);
        study.Report.Summarise("band_rms_meV", Rms(l => l.PublishedError), Rms(l => l.DefaultError));
        study.Report.Summarise("basis_ratio", (double)planeWaves / published.Full.Size, (double)planeWaves / reduced);
        study.Report.Table("bands", "Quantity | Plane waves | As published | Default",
        [
            $"Gap (eV) | {edges.Gap.ElectronVolts:F4} | {published.Edges.Gap.ElectronVolts:F4} | " +
            $"{standard.Edges.Gap.ElectronVolts:F4}",
            "Error up to 1 eV above mid-gap, rms (meV) | | " +
            $"{Rms(l => l.PublishedError):F1} | {Rms(l => l.DefaultError):F1}",
            "Error within 1 eV of mid-gap, rms (meV) | | " +
            $"{Rms(l => l.PublishedError, -Ceiling):F1} | {Rms(l => l.DefaultError, -Ceiling):F1}",
            $"Functions in a cell | {planeWaves} | {published.Full.Size} | {standard.Full.Size}",
            $"The same, reduced to within 1 eV of mid-gap | | | {reduced}",
        ]);
    }

    private static void Draw(Study study, Level[] levels)
    {
        Axis k = new("Wave vector (π/period)"), energy = new("Energy from mid-gap (eV)");
        IEnumerable<Curve> Bands(string label, Func<Level, double> value, CurveStyle style) =>
            levels.GroupBy(l => l.Band).Select(band => new Curve(label, band.Select(l => (l.K, value(l))), style));
        study.Output.Draw("band_reconstruction.png", Figure.Lines(k, energy,
        [
            .. Bands("Default", l => l.Default, CurveStyle.Line),
            .. Bands("As published", l => l.Published, CurveStyle.Dashed),
            .. Bands("Plane waves", l => l.Exact, CurveStyle.Points),
        ]).WithYRange(-2, 2));

        // At the basis's own wave vectors the error can be zero, which a logarithmic axis cannot show.
        Curve Errors(string label, Func<Level, double> error) =>
            new(label, levels.Where(l => error(l) > 1e-2).Select(l => (l.Exact, error(l))), CurveStyle.Points);
        study.Output.Draw("band_error.png", Figure.Lines(energy, new("Error of the bands (meV)", logarithmic: true),
            Errors("Default", l => l.DefaultError), Errors("As published", l => l.PublishedError)));
    }

    /// <summary>
    /// The lowest empty wave at Γ, the hats, and their products, along a line 0.5 Å above a row of atoms.
    /// </summary>
    private static void BasisFunction(Study study, BlochWaves gamma, int band)
    {
        const int Cells = 4, PerCell = 48;
        const double Height = 0.5;
        var crystal = study.Device.Crystal;
        var terms = gamma.Waves.PlaneWaves.Zip(gamma.Waves.Coefficients().Column(band)).ToArray();
        double width = crystal.CrossSection.Width.Angstroms, height = crystal.CrossSection.Height.Angstroms;
        double period = crystal.Period.Angstroms;
        Complex Wave(double x, double z) => terms.Aggregate(Complex.Zero, (sum, t) => sum + (t.Second *
            Complex.FromPolarCoordinates(1,
                Math.Tau * ((t.First.X * x / width) + (t.First.Y * Height / height) + (t.First.Z * z / period)))));

        // The wave is real but for one phase, and is scaled to 1 over the atom where it is largest.
        var (row, peak) = crystal.Atoms
            .Select(a => (X: a.Position.X.Angstroms, Value: Wave(a.Position.X.Angstroms, a.Position.Z.Angstroms)))
            .MaxBy(a => a.Value.Magnitude);
        double[] wave = [.. Enumerable.Range(0, PerCell).Select(i => (Wave(row, i * period / PerCell) / peak).Real)];
        var points = (
            from node in Enumerable.Range(0, Cells + 1)
            from i in Enumerable.Range(0, (Cells * PerCell) + 1)
            let hat = Math.Max(0, 1 - Math.Abs(((double)i / PerCell) - node))
            select (Node: node, Z: i * period / PerCell / 10, Wave: wave[i % PerCell], Hat: hat)).ToArray();
        study.Output.WriteCsv("basis_function.csv", "node,z_nm,bloch_wave,shape_function,basis_function",
            points.Select(p => new object[] { p.Node, p.Z, p.Wave, p.Hat, (p.Wave * p.Hat) + 0.0 }));
        var middle = points.Where(p => p.Node == Cells / 2).ToArray();
        study.Output.Draw("basis_function.png", Figure.Lines(new("z (nm)"), new("Amplitude (arbitrary units)"),
            new Curve("Basis function", middle.Select(p => (p.Z, p.Wave * p.Hat))),
            new Curve("Bloch wave", middle.Select(p => (p.Z, p.Wave)), CurveStyle.Dashed),
            new Curve("Shape function", middle.Select(p => (p.Z, p.Hat)))));
    }

    /// <summary>One band at one wave vector, in eV from mid-gap; its errors are in meV.</summary>
    private sealed record Level(double K, int Band, double Exact, double Published, double Default)
    {
        public double PublishedError => 1000 * Math.Abs(Published - Exact);

        public double DefaultError => 1000 * Math.Abs(Default - Exact);
    }
}
