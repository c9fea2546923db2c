using System.Runtime.InteropServices;

namespace Bloch.IO;

/// <summary>
/// Waves in a .dat file. It is a row of Fortran records, each between two copies of its length in bytes: the wave
/// vector and the spin, the counts, the reciprocal lattice, the Miller indices, and then one record for each band.
/// </summary>
internal sealed class FortranWaveFile(string path, RunSummary run, WaveHeader expected) : WaveFile(path, run, expected)
{
    // The bytes of the two lengths around a record.
    private const int Marks = 2 * sizeof(int);

    // The first record holds the wave vector's number, its three parts, the spin, a flag and a factor.
    private const int FirstRecordBytes = (3 * sizeof(int)) + (4 * sizeof(double));

    // The second holds the largest index of a plane wave, and the numbers of plane waves, components and bands.
    private const int Counts = 4;

    // The first three records, of which the last holds the nine numbers of the reciprocal lattice.
    private const int HeaderBytes = FirstRecordBytes + (Counts * sizeof(int)) + (9 * sizeof(double)) + (3 * Marks);

    private int NumbersPerBand => 2 * Expected.Components * Expected.PlaneWaves;

    protected override WaveHeader ReadHeader()
    {
        using var stream = File.OpenRead(Name);
        var first = Record<byte>(stream, FirstRecordBytes).AsSpan(sizeof(int));
        var k = MemoryMarshal.Cast<byte, double>(first);
        int spin = BitConverter.ToInt32(first[(3 * sizeof(double))..]);
        int[] counts = Record<int>(stream, Counts);
        var header = new WaveHeader(new(k[0], k[1], k[2]), spin, counts[1], counts[2], counts[3]);
        long length = StartOfBand(Expected.Bands);
        if (header.DifferenceFrom(Expected) is null && stream.Length != length)
        {
            throw Error($"The file has {stream.Length} bytes, and its waves take {length}. It may be truncated.");
        }

        return header;
    }

    protected override int[] ReadIndices()
    {
        using var stream = File.OpenRead(Name);
        stream.Position = HeaderBytes;
        return Record<int>(stream, 3 * Expected.PlaneWaves);
    }

    protected override IEnumerable<double[]> ReadBands(int first, int count)
    {
        using var stream = File.OpenRead(Name);
        stream.Position = StartOfBand(first);
        for (int band = 0; band < count; band++)
        {
            yield return Record<double>(stream, NumbersPerBand);
        }
    }

    private long StartOfBand(int band)
    {
        long indexBytes = (3L * sizeof(int) * Expected.PlaneWaves) + Marks;
        long bandBytes = ((long)sizeof(double) * NumbersPerBand) + Marks;
        return HeaderBytes + indexBytes + (band * bandBytes);
    }

    /// <summary>The next record, which must hold so many values.</summary>
    private T[] Record<T>(FileStream stream, int count)
        where T : unmanaged
    {
        var values = new T[count];
        var bytes = MemoryMarshal.AsBytes(values.AsSpan());
        if (stream.Length - stream.Position < bytes.Length + Marks)
        {
            throw Error($"The file ends after {stream.Length} bytes, so it is truncated.");
        }

        int[] lengths = new int[2];
        stream.ReadExactly(MemoryMarshal.AsBytes(lengths.AsSpan(0, 1)));
        stream.ReadExactly(bytes);
        stream.ReadExactly(MemoryMarshal.AsBytes(lengths.AsSpan(1, 1)));
        if (lengths[0] != bytes.Length || lengths[1] != bytes.Length)
        {
            throw Error($"This is no wave file of pw.x, or a damaged one: a record lacks its {bytes.Length} bytes.");
        }

        return values;
    }
}
