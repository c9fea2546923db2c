using Bloch.Numerics;

namespace Bloch;

/// <summary>
/// Sums the harmonics of the basis functions one axis at a time, z, y and x, each by matrix products.
/// </summary>
internal sealed class BasisSampler(Lattice lattice, BasisSector[] sectors, double largestWaveNumber) : IBasisSampler
{
    // A point on the side of the box counts as inside, however its coordinate was rounded.
    private const double Edge = 0.5 + 1e-12;

    public double LargestWaveNumber => largestWaveNumber;

    public void Sample(ReadOnlySpan<double> x, ReadOnlySpan<double> y, double z, Dense values)
    {
        if (x.IsEmpty || y.IsEmpty)
        {
            return;
        }

        int start = 0;
        foreach (var sector in sectors)
        {
            using var scratch = Scratch.Open();
            int n = sector.Chain.Size;
            int[] xs = [.. sector.Strips.SelectMany(s => s.Functions).Select(g => g.X).Distinct()];
            int[] ys = [.. sector.Strips.SelectMany(s => s.Functions).Select(g => g.Y).Distinct()];
            Dense plane = scratch.Real(ys.Length * xs.Length, 2 * n), lines = scratch.Real(y.Length * xs.Length, 2 * n);
            Blas.Clear(RealWaves.ByHarmonic(plane, 1));
            SumAlongZ(sector, z / lattice.Period, xs, ys, plane);
            Dense alongY = scratch.Real(y.Length, ys.Length), alongX = scratch.Real(x.Length, xs.Length);
            Tabulate(y, 0, lattice.Height, ys, alongY);
            Blas.Multiply(alongY, RealWaves.ByHarmonic(plane, ys.Length), RealWaves.ByHarmonic(lines, y.Length));
            for (int iy = 0; iy < y.Length; iy++)
            {
                if (iy == 0 || lattice.Shear != 0)
                {
                    Tabulate(x, lattice.Shear * y[iy] / lattice.Height, lattice.Width, xs, alongX);
                }

                for (int node = 0; node < 2; node++)
                {
                    int offset = values.Offset + (iy * values.Stride) + (node * values.Columns / 2) + start;
                    Blas.Multiply(alongX, lines.Block(iy * xs.Length, node * n, xs.Length, n),
                        new Dense(values.Data, offset, -1, x.Length, n, y.Length * values.Stride));
                }
            }

            start += n;
        }
    }

    private static void Tabulate(ReadOnlySpan<double> points, double centre, double side, int[] harmonics, Dense table)
    {
        for (int i = 0; i < points.Length; i++)
        {
            double u = (points[i] - centre) / side;
            for (int j = 0; j < harmonics.Length; j++)
            {
                table[i, j] = Math.Abs(u) <= Edge ? Harmonics.Value(harmonics[j], 2 * u) : 0;
            }
        }
    }

    // Writes row iy · xs.Length + ix of the plane for each function across, with the left node's columns first.
    private void SumAlongZ(BasisSector sector, double t, int[] xs, int[] ys, Dense plane)
    {
        var weights = Array.ConvertAll(sector.Waves, waves =>
        {
            var table = Dense.Real(2, waves.Along.Length);
            for (int j = 0; j < 2 * table.Columns; j++)
            {
                int node = j % 2;
                table[node, j / 2] = CellIntegrals.Hat(node, t) * Harmonics.Value(waves.Along[j / 2],
                    t - node) / Math.Sqrt(lattice.Volume);
            }

            return table;
        });
        int n = sector.Chain.Size;
        foreach (var (s, strip) in sector.Strips.Index())
        {
            using var scratch = Scratch.Open();
            int count = strip.Functions.Length, first = 0;
            var mixed = scratch.Real(2 * count, n);
            foreach (var (g, waves) in sector.Waves.Index())
            {
                var summed = scratch.Real(2 * count, waves.Count);
                Blas.Multiply(weights[g], RealWaves.ByHarmonic(waves.Strips[s], waves.Along.Length),
                    RealWaves.ByHarmonic(summed, 2));
                Blas.Multiply(summed, sector.Mix.RowRange(first, waves.Count), mixed, beta: g == 0 ? 0 : 1);
                first += waves.Count;
            }

            foreach (var (i, g) in strip.Functions.Index())
            {
                var row = plane.Row((Array.IndexOf(ys, g.Y) * xs.Length) + Array.IndexOf(xs, g.X));
                mixed.Row(i).CopyTo(row);
                mixed.Row(count + i).CopyTo(row[n..]);
            }
        }
    }
}
