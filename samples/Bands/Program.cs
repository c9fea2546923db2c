using Bloch;
using Bloch.Plotting;
using Bloch.Samples;

const string Purpose = """
    The bands of a wire, in plane waves and in the Bloch basis. Writes bands.csv: k,band,plane_wave_eV,bloch_eV,
    for every filled band and 8 empty ones, and bands.png. Energies count from the vacuum level.
    """;
Option[] options = [.. Wire.Options, new("--k", "LIST", "wave vectors in units of pi/period", "0:1:0.1")];

return Sample.Run("Bands", Purpose, options, args, sample =>
{
    var wire = new Wire(sample.Options);
    double[] waveVectors = sample.Options.List("--k", limit: 1000);
    using var output = sample.OpenOutput();
    sample.Display.Print($"{wire}");

    var basis = BlochBasis.Compute(wire.Hamiltonian, control: sample.Control);
    sample.Display.Warn(basis.Full.Warnings);
    sample.Display.Print($"{basis.FilledBands} filled bands, a gap of {basis.Edges.Gap.ElectronVolts:F3} eV");

    int bands = basis.FilledBands + 8;
    var exact = waveVectors.Select(k => wire.Hamiltonian.Solve(k, bands, sample.Control).Energies).ToArray();
    var bloch = waveVectors.Select(basis.Bands).ToArray();
    var rows =
        from k in waveVectors.Index()
        from band in Enumerable.Range(0, bands)
        select new object[] { k.Item, band + 1, exact[k.Index][band].ElectronVolts, bloch[k.Index][band].ElectronVolts };
    sample.Display.Print($"Wrote {output.WriteCsv("bands.csv", "k,band,plane_wave_eV,bloch_eV", rows)}");

    // The picture shows the bands about the gap. The basis is cheap, so its lines have wave vectors of their own.
    double first = Math.Min(waveVectors.Min(), 0), last = Math.Max(waveVectors.Max(), 1);
    double[] fine = [.. Enumerable.Range(0, 41).Select(i => double.Lerp(first, last, i / 40.0))];
    var solved = new Curve("Plane waves",
        waveVectors.Zip(exact).SelectMany(k => k.Second.Select(e => (k.First, e.ElectronVolts))), CurveStyle.Points);
    output.Draw("bands.png", Figure.Bands(fine, ("Bloch basis", fine.Select(k => basis.Bands(k).Take(bands))))
        .WithCurves(solved)
        .WithYRange(basis.Edges.Valence.ElectronVolts - 2, basis.Edges.Conduction.ElectronVolts + 2)
        .WithTitle(wire.Name));
});
