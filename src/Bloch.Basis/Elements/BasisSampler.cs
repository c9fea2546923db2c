using Bloch.Numerics;

namespace Bloch;

/// <summary>Sums the harmonics of the basis functions one axis at a time, z, y and x, by matrix products.</summary>
internal sealed class BasisSampler(Lattice lattice, Element element, CellFunctions[] sectors, double largestWaveNumber)
    : IBasisSampler
{
    // A point on the side of the box counts as inside, however its coordinate was rounded.
    private const double Edge = 0.5 + 1e-12;

    public double LargestWaveNumber => largestWaveNumber;

    public int Components => 2 * sectors.FirstOrDefault()?.Form?.Spins ?? 1;

    public IBasisSampler Part(int[] rows)
    {
        bool IsAmong(CellFunctions sector, int s) => rows.Contains(sector.LeftSize > 0
            ? sectors[..s].Sum(other => other.LeftSize)
            : sectors.Sum(other => other.LeftSize) + sectors[..s].Sum(other => other.RightSize));
        return new BasisSampler(lattice, element, [.. sectors.Where(IsAmong)], largestWaveNumber);
    }

    public void Sample(ReadOnlySpan<double> x, ReadOnlySpan<double> y, double z, Dense values)
    {
        if (x.IsEmpty || y.IsEmpty)
        {
            return;
        }

        int[] starts = [0, sectors.Sum(sector => sector.LeftSize)];
        foreach (var sector in sectors)
        {
            using var scratch = Scratch.Open();
            int[] sizes = [sector.LeftSize, sector.RightSize];
            int n = sizes.Sum();
            int[] xs = [.. sector.Blocks.SelectMany(s => s.Functions).Select(g => g.X).Distinct()];
            int[] ys = [.. sector.Blocks.SelectMany(s => s.Functions).Select(g => g.Y).Distinct()];
            Dense plane = scratch.Real(ys.Length * xs.Length, n), lines = scratch.Real(y.Length * xs.Length, n);
            Blas.Clear(RealWaves.ByHarmonic(plane, 1));
            SumAlongZ(sector, z, xs, ys, plane);
            Dense alongY = scratch.Real(y.Length, ys.Length);
            var alongX = scratch.Real(Components * x.Length, xs.Length);
            Tabulate(y, 0, lattice.Height, ys, null, alongY);
            Blas.Multiply(alongY, RealWaves.ByHarmonic(plane, ys.Length), RealWaves.ByHarmonic(lines, y.Length));
            for (int iy = 0; iy < y.Length; iy++)
            {
                if (iy == 0 || lattice.Shear != 0)
                {
                    Tabulate(x, lattice.Shear * y[iy] / lattice.Height, lattice.Width, xs, sector.Form, alongX);
                }

                for (int node = 0; node < 2 && sizes[node] > 0; node++)
                {
                    int offset = values.Offset + (iy * values.Stride) + starts[node];
                    Blas.Multiply(alongX, lines.Block(iy * xs.Length, node * sizes[0], xs.Length, sizes[node]),
                        new Dense(values.Data, offset, -1, alongX.Rows, sizes[node], y.Length * values.Stride));
                }
            }

            starts[0] += sizes[0];
            starts[1] += sizes[1];
        }
    }

    private void Tabulate(
        ReadOnlySpan<double> points, double centre, double side, int[] harmonics, ComplexForm? form, Dense table)
    {
        for (int i = 0; i < table.Rows; i++)
        {
            double u = (points[i % points.Length] - centre) / side;
            for (int j = 0; j < harmonics.Length; j++)
            {
                table[i, j] = Math.Abs(u) > Edge && !(form is not null && lattice.IsSheet) ? 0
                    : form?.Value(harmonics[j], i / points.Length, u) ?? Harmonics.Value(harmonics[j], 2 * u);
            }
        }
    }

    // Writes row iy · xs.Length + ix of the plane for each function across.
    private void SumAlongZ(CellFunctions sector, double z, int[] xs, int[] ys, Dense plane)
    {
        double scale = 1 / Math.Sqrt(lattice.Width * lattice.Height);
        var weights = Array.ConvertAll(sector.Terms, term => Dense.AsRow(Array.ConvertAll(term.Waves.Waves.Along,
            harmonic => scale * element.Hat(term.Waves.Node, z) * term.Waves.Value(harmonic, z))));
        foreach (var (s, across) in sector.Blocks.Index())
        {
            using var scratch = Scratch.Open();
            var mixed = scratch.Real(across.Functions.Length, plane.Columns);
            Blas.Clear(mixed);
            foreach (var (((waves, _, _, _), mix, column), weight) in sector.Terms.Zip(weights))
            {
                var summed = scratch.Real(across.Functions.Length, waves.Count);
                Blas.Multiply(
                    weight, RealWaves.ByHarmonic(waves.Blocks[s], waves.Along.Length), RealWaves.ByHarmonic(summed, 1));
                Blas.Multiply(summed, mix, mixed.ColumnRange(column, mix.Columns), beta: 1);
            }

            foreach (var (i, g) in across.Functions.Index())
            {
                mixed.Row(i).CopyTo(plane.Row((Array.IndexOf(ys, g.Y) * xs.Length) + Array.IndexOf(xs, g.X)));
            }
        }
    }
}
