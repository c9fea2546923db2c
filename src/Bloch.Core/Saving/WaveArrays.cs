using System.Numerics;
using Bloch.Numerics;

namespace Bloch;

/// <summary>
/// Bloch waves as named tables of numbers, for a file or for other ranks. They are read in the order of writing.
/// </summary>
internal static class WaveArrays
{
    public delegate void Writer(string name, double[] values, int columns);

    private delegate Dense BlockReader(string name, int rows, int columns, bool complex);

    public static void Write(BlochWaves states, PlaneWaveExpansion? residuals, Writer put) =>
        Write(states, residuals, put, (name, values) =>
        {
            foreach (var (part, plane) in Planes(values))
            {
                put($"{name}_{part}", Table([.. Enumerable.Range(0, plane.Rows)], plane.Columns,
                    (i, row) => plane.Row(i).CopyTo(row)), plane.Columns);
            }
        });

    public static BlochWaves Read(double k, Func<string, double[]> get) => Read(k, get, (name, rows, columns, complex) =>
    {
        var values = Dense.Zeros(rows, columns, complex);
        foreach (var (part, plane) in Planes(values))
        {
            double[] table = get($"{name}_{part}");
            for (int i = 0; i < rows; i++)
            {
                table.AsSpan(i * columns, columns).CopyTo(plane.Row(i));
            }
        }

        return values;
    });

    /// <summary>The waves and their residuals for other ranks. The coefficients are not copied.</summary>
    public static Parcel Pack(BlochWaves states)
    {
        var (lists, matrices) = (new List<double[]>(), new List<Dense>());
        Write(states, states.Residuals(), (_, values, _) => lists.Add(values), (_, values) => matrices.Add(values));
        return new([.. lists], [.. matrices]);
    }

    public static BlochWaves Unpack(double k, Parcel parcel)
    {
        int list = 0, matrix = 0;
        return Read(k, _ => parcel.Lists[list++], (_, _, _, _) => parcel.Matrices[matrix++]);
    }

    private static void Write(BlochWaves states, PlaneWaveExpansion? residuals, Writer put, Action<string, Dense> putBlock)
    {
        put("energies", [.. states.Energies.Select(e => e.ElectronVolts)], 1);
        put("block_counts", [states.Waves.Blocks.Count, residuals?.Blocks.Count ?? 0], 1);
        Write("waves", states.Waves, put, putBlock);
        if (residuals is not null)
        {
            Write("residuals", residuals, put, putBlock);
        }
    }

    private static BlochWaves Read(double k, Func<string, double[]> get, BlockReader getBlock)
    {
        double[] energies = get("energies"), blocks = get("block_counts");
        var waves = Read("waves", (int)blocks[0], get, getBlock);
        var residuals = blocks[1] > 0 ? Read("residuals", (int)blocks[1], get, getBlock) : null;
        return new(k, energies.Select(Energy.FromElectronVolts), waves, residuals is null ? null : () => residuals);
    }

    private static void Write(string name, PlaneWaveExpansion expansion, Writer put, Action<string, Dense> putBlock)
    {
        put($"{name}_indices",
            Table(expansion.PlaneWaves, 3, (g, row) => (row[0], row[1], row[2]) = (g.X, g.Y, g.Z)), 3);
        foreach (var (b, (sector, values, functions)) in expansion.Blocks.Index())
        {
            put($"{name}_{b}_symmetry", [sector.Rows, (int)sector.Mirrors, (int)sector.Odd, sector.IsReal ? 1 : 0,
                values.IsComplex ? 1 : 0], 1);
            put($"{name}_{b}_terms", Table(sector.Terms, 4, (t, row) =>
                (row[0], row[1], row[2], row[3]) = (t.Row, t.Wave, t.Weight.Real, t.Weight.Imaginary)), 4);
            put($"{name}_{b}_bands", [.. functions.Select(n => (double)n)], 1);
            putBlock($"{name}_{b}", values);
        }
    }

    private static PlaneWaveExpansion Read(string name, int count, Func<string, double[]> get, BlockReader getBlock)
    {
        PlaneWave[] planeWaves = Rows(get($"{name}_indices"), 3, g => new PlaneWave((int)g[0], (int)g[1], (int)g[2]));
        var blocks = new WaveBlock[count];
        for (int b = 0; b < count; b++)
        {
            int[] shape = Array.ConvertAll(get($"{name}_{b}_symmetry"), v => (int)v);
            WaveTerm[] terms =
                Rows(get($"{name}_{b}_terms"), 4, t => new WaveTerm((int)t[0], (int)t[1], new Complex(t[2], t[3])));
            int[] functions = Array.ConvertAll(get($"{name}_{b}_bands"), v => (int)v);
            var values = getBlock($"{name}_{b}", shape[0], functions.Length, shape[4] != 0);
            blocks[b] = new(new WaveSector(shape[0], terms, (Mirrors)shape[1], (Mirrors)shape[2], shape[3] != 0),
                values, functions);
        }

        return new(planeWaves, blocks);
    }

    private static (string Part, Dense Plane)[] Planes(Dense values) =>
        values.IsComplex ? [("real", values.RealPart), ("imaginary", values.ImaginaryPart)] : [("real", values)];

    private static double[] Table<T>(IReadOnlyList<T> items, int columns, Action<T, Span<double>> fill)
    {
        double[] table = new double[items.Count * columns];
        for (int i = 0; i < items.Count; i++)
        {
            fill(items[i], table.AsSpan(i * columns, columns));
        }

        return table;
    }

    private static T[] Rows<T>(double[] table, int columns, Func<ReadOnlySpan<double>, T> read) =>
        [.. Enumerable.Range(0, table.Length / columns).Select(i => read(table.AsSpan(i * columns, columns)))];
}
