using Bloch.Numerics;

namespace Bloch;

/// <summary>Bloch waves as named tables of numbers, for files and messages. They are read in their order.</summary>
internal static class WaveArrays
{
    public delegate void Writer(string name, double[] values, int columns);

    public static void Write(BlochWaves states, PlaneWaveExpansion? residuals, Writer put)
    {
        put("energies", [.. states.Energies.Select(e => e.ElectronVolts)], 1);
        put("block_counts", [states.Waves.Blocks.Count, residuals?.Blocks.Count ?? 0], 1);
        put("components", [states.Waves.Components], 1);
        Write("waves", states.Waves, put);
        if (residuals is not null)
        {
            Write("residuals", residuals, put);
        }
    }

    public static BlochWaves Read(double k, Func<string, double[]> get)
    {
        double[] energies = get("energies"), blocks = get("block_counts");
        int components = (int)get("components")[0];
        var waves = Read("waves", (int)blocks[0], components, get);
        var residuals = blocks[1] > 0 ? Read("residuals", (int)blocks[1], components, get) : null;
        return new(k, energies.Select(Energy.FromElectronVolts), waves, residuals is null ? null : () => residuals);
    }

    private static void Write(string name, PlaneWaveExpansion expansion, Writer put)
    {
        put($"{name}_indices", [.. expansion.PlaneWaves.SelectMany(g => (double[])[g.X, g.Y, g.Z])], 3);
        foreach (var (b, (sector, values, functions)) in expansion.Blocks.Index())
        {
            put($"{name}_{b}_symmetry", [sector.Rows, (int)sector.Mirrors, (int)sector.Odd, sector.IsReal ? 1 : 0,
                values.IsComplex ? 1 : 0], 1);
            put($"{name}_{b}_terms",
                [.. sector.Terms.SelectMany(t => (double[])[t.Row, t.Wave, t.Weight.Real, t.Weight.Imaginary])], 4);
            put($"{name}_{b}_bands", [.. functions.Select(n => (double)n)], 1);
            foreach (var (part, plane) in Planes(values))
            {
                double[] table = new double[plane.Rows * plane.Columns];
                Blas.Copy(plane, Shaped(table, plane));
                put($"{name}_{b}_{part}", table, plane.Columns);
            }
        }
    }

    private static PlaneWaveExpansion Read(string name, int count, int components, Func<string, double[]> get)
    {
        PlaneWave[] planeWaves =
            [.. get($"{name}_indices").Chunk(3).Select(g => new PlaneWave((int)g[0], (int)g[1], (int)g[2]))];
        var blocks = new WaveBlock[count];
        for (int b = 0; b < count; b++)
        {
            int[] shape = Array.ConvertAll(get($"{name}_{b}_symmetry"), v => (int)v);
            WaveTerm[] terms =
                [.. get($"{name}_{b}_terms").Chunk(4).Select(t => new WaveTerm((int)t[0], (int)t[1], new(t[2], t[3])))];
            int[] functions = Array.ConvertAll(get($"{name}_{b}_bands"), v => (int)v);
            var values = Dense.Zeros(shape[0], functions.Length, complex: shape[4] != 0);
            foreach (var (part, plane) in Planes(values))
            {
                Blas.Copy(Shaped(get($"{name}_{b}_{part}"), plane), plane);
            }

            blocks[b] = new(new WaveSector(shape[0], terms, (Mirrors)shape[1], (Mirrors)shape[2], shape[3] != 0),
                values, functions);
        }

        return new(planeWaves, blocks, components);
    }

    private static (string Part, Dense Plane)[] Planes(Dense values) =>
        values.IsComplex ? [("real", values.RealPart), ("imaginary", values.ImaginaryPart)] : [("real", values)];

    private static Dense Shaped(double[] table, Dense like) => table.Length == like.Rows * like.Columns
        ? new(table, 0, -1, like.Rows, like.Columns, like.Columns)
        : throw new FormatException($"{table.Length} numbers cannot fill {like.Rows} rows of {like.Columns}");
}
