using Bloch;
using Bloch.Samples;

const string Purpose = """
    The bands of a wire, in plane waves and in the Bloch basis. Writes bands.csv: k,band,plane_wave_eV,bloch_eV,
    for every filled band and 8 empty ones. Energies count from the vacuum level.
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
    var rows = new List<object?[]>();
    foreach (double k in waveVectors)
    {
        var exact = wire.Hamiltonian.Solve(k, bands, sample.Control).Energies;
        var bloch = basis.Bands(k);
        for (int band = 0; band < bands; band++)
        {
            rows.Add([k, band + 1, exact[band].ElectronVolts, bloch[band].ElectronVolts]);
        }
    }

    sample.Display.Print($"Wrote {output.WriteCsv("bands.csv", "k,band,plane_wave_eV,bloch_eV", rows)}");
});
