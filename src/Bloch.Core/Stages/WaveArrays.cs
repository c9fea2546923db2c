using Bloch.Numerics;

namespace Bloch;

/// <summary>Bloch waves as named tables of numbers, for files and messages. They are read in their order.</summary>
internal static class WaveArrays
{
    // A plane wave is a row of its X, Y and Z.
    private const int IndexColumns = 3;

    // A term is a row of its sector's row, its plane wave, and the real and imaginary parts of its weight.
    private const int TermColumns = 4;

    public delegate void Writer(string name, double[] values, int columns);

    public static void Write(BlochWaves states, PlaneWaveExpansion? residuals, Writer put)
    {
        put("energies", [.. states.Energies.Select(e => e.ElectronVolts)], 1);
        put("block_counts", [states.Waves.Blocks.Count, residuals?.Blocks.Count ?? 0], 1);
        put("components", [states.Waves.Components, states.IsAugmented ? 1 : 0], 1);
        Write("waves", states.Waves, put);
        if (residuals is not null)
        {
            Write("residuals", residuals, put);
        }
    }

    public static BlochWaves Read(double k, Func<string, double[]> get)
    {
        double[] energies = get("energies");
        double[] blocks = get("block_counts");

        // The number of components, and whether the waves are augmented.
        double[] kind = get("components");
        int components = (int)kind[0];
        var waves = Read("waves", (int)blocks[0], components, get);
        var residuals = blocks[1] > 0 ? Read("residuals", (int)blocks[1], components, get) : null;
        var levels = energies.Select(Energy.FromElectronVolts);
        return new(k, levels, waves, isAugmented: kind is [_, 1], residuals is null ? null : () => residuals);
    }

    private static void Write(string name, PlaneWaveExpansion expansion, Writer put)
    {
        double[] indices = [.. expansion.PlaneWaves.SelectMany(wave => (double[])[wave.X, wave.Y, wave.Z])];
        put($"{name}_indices", indices, IndexColumns);
        foreach (var (number, block) in expansion.Blocks.Index())
        {
            WriteBlock($"{name}_{number}", block, put);
        }
    }

    private static void WriteBlock(string name, WaveBlock block, Writer put)
    {
        var (sector, values, functions) = block;
        int realSector = sector.IsReal ? 1 : 0;
        int complexValues = values.IsComplex ? 1 : 0;
        double[] symmetry = [sector.Rows, (int)sector.Mirrors, (int)sector.Odd, realSector, complexValues];
        put($"{name}_symmetry", symmetry, 1);
        put($"{name}_terms", [.. sector.Terms.SelectMany(RowOf)], TermColumns);
        put($"{name}_bands", [.. functions.Select(band => (double)band)], 1);
        foreach (var (part, plane) in Planes(values))
        {
            double[] table = new double[plane.Rows * plane.Columns];
            Blas.Copy(plane, Shaped(table, plane));
            put($"{name}_{part}", table, plane.Columns);
        }
    }

    private static PlaneWaveExpansion Read(string name, int count, int components, Func<string, double[]> get)
    {
        var indices = get($"{name}_indices").Chunk(IndexColumns);
        PlaneWave[] planeWaves = [.. indices.Select(row => new PlaneWave((int)row[0], (int)row[1], (int)row[2]))];
        var blocks = new WaveBlock[count];
        for (int number = 0; number < count; number++)
        {
            blocks[number] = ReadBlock($"{name}_{number}", get);
        }

        return new(planeWaves, blocks, components);
    }

    private static WaveBlock ReadBlock(string name, Func<string, double[]> get)
    {
        int[] symmetry = Array.ConvertAll(get($"{name}_symmetry"), value => (int)value);
        int rows = symmetry[0];
        var mirrors = (Mirrors)symmetry[1];
        var odd = (Mirrors)symmetry[2];
        bool hasRealHamiltonian = symmetry[3] != 0;
        bool hasComplexValues = symmetry[4] != 0;

        WaveTerm[] terms = [.. get($"{name}_terms").Chunk(TermColumns).Select(TermOf)];
        int[] functions = Array.ConvertAll(get($"{name}_bands"), value => (int)value);
        var values = Dense.Zeros(rows, functions.Length, hasComplexValues);
        foreach (var (part, plane) in Planes(values))
        {
            Blas.Copy(Shaped(get($"{name}_{part}"), plane), plane);
        }

        return new(new WaveSector(rows, terms, mirrors, odd, hasRealHamiltonian), values, functions);
    }

    private static double[] RowOf(WaveTerm term) => [term.Row, term.Wave, term.Weight.Real, term.Weight.Imaginary];

    private static WaveTerm TermOf(double[] row) => new((int)row[0], (int)row[1], new(row[2], row[3]));

    private static (string Part, Dense Plane)[] Planes(Dense values) =>
        values.IsComplex ? [("real", values.RealPart), ("imaginary", values.ImaginaryPart)] : [("real", values)];

    /// <summary>A view of a table as a real matrix with the shape of another.</summary>
    private static Dense Shaped(double[] table, Dense like)
    {
        if (table.Length != like.Rows * like.Columns)
        {
            throw new FormatException($"{table.Length} numbers cannot fill {like.Rows} rows of {like.Columns}");
        }

        return new(table, 0, -1, like.Rows, like.Columns, like.Columns);
    }
}
