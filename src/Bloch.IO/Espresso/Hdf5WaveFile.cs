using PureHDF;
using PureHDF.Selections;

namespace Bloch.IO;

/// <summary>
/// Waves in a .hdf5 file: the header as attributes, a table of Miller indices, and a row for each band.
/// </summary>
internal sealed class Hdf5WaveFile(string path, RunSummary run, WaveHeader expected) : WaveFile(path, run, expected)
{
    private const string Indices = "MillerIndices", Coefficients = "evc";

    private int NumbersPerBand => 2 * Expected.Components * Expected.PlaneWaves;

    protected override WaveHeader ReadHeader() => Reading(file =>
    {
        int Count(string name) => file.Attribute(name).Read<int>();

        // The wave vector is one value whose type is an array.
        double[] k = file.Attribute("xk").Read<double[][]>()[0];
        var header = new WaveHeader(new(k[0], k[1], k[2]), Count("ispin"), Count("igwx"), Count("npol"), Count("nbnd"));
        if (header.DifferenceFrom(Expected) is null)
        {
            // The last band lies at the end of the file, so reading it shows that the file is whole.
            RequireShape(file.Dataset(Indices), Expected.PlaneWaves, 3);
            RequireShape(file.Dataset(Coefficients), Expected.Bands, NumbersPerBand);
            Band(file, Expected.Bands - 1);
        }

        return header;
    });

    protected override int[] ReadIndices() => Reading(file => file.Dataset(Indices).Read<int[]>());

    protected override IEnumerable<double[]> ReadBands(int first, int count) =>
        Reading(file => Enumerable.Range(first, count).Select(band => Band(file, band)).ToArray());

    private void RequireShape(IH5Dataset table, int rows, int columns)
    {
        if (!table.Space.Dimensions.SequenceEqual([(ulong)rows, (ulong)columns]))
        {
            throw Error($"The table {table.Name} should have {rows} rows of {columns} numbers, and has not.");
        }
    }

    private double[] Band(IH5Group file, int band)
    {
        var row = new HyperslabSelection(rank: 2, starts: [(ulong)band, 0], blocks: [1, (ulong)NumbersPerBand]);
        return file.Dataset(Coefficients).Read<double[]>(fileSelection: row, memoryDims: [(ulong)NumbersPerBand]);
    }

    // The library meets a broken file with exceptions of many kinds.
    private T Reading<T>(Func<IH5Group, T> read)
    {
        using var stream = File.OpenRead(Name);
        try
        {
            using var file = H5File.Open(stream, leaveOpen: true);
            return read(file);
        }
        catch (Exception error) when (error is not StructureFormatException)
        {
            throw Error($"This is no wave file of pw.x, or a truncated or damaged one ({error.Message}).");
        }
    }
}
