using System.Runtime.CompilerServices;

namespace Bloch.Numerics;

internal abstract partial class Kernels
{
    public abstract void Convolve(GridConvolution grid, in Dense waves, in Dense result);
}

// Each lane of a vector carries one band.
internal sealed unsafe partial class Kernels<TS, TV>
{
    public override void Convolve(GridConvolution grid, in Dense waves, in Dense result)
    {
        int longest = Math.Max(grid.X.Length, Math.Max(grid.Y.Length, grid.Z.Length));
        using var scratch = Scratch.Open();
        fixed (double* lines = scratch.Numbers(checked(2 * Width * grid.LinePoints)))
        fixed (double* plane = scratch.Numbers(2 * Width * grid.PlaneRow * grid.Y.Length))
        fixed (double* work = scratch.Numbers(2 * Width * 3 * longest))
        {
            for (int x = 0; x < grid.X.Length; x++)
            {
                ((Pair*)lines)[(x * WaveLayout.Group) + WaveLayout.Zeros] = default;
            }

            for (int y = 0; y < grid.Y.Length; y++)
            {
                ((Pair*)plane)[(y * grid.PlaneRow) + WaveLayout.Zeros] = default;
            }

            for (int band = 0; band < waves.Columns; band += Width)
            {
                int count = Math.Min(Width, waves.Columns - band);
                SpreadLines(grid, waves.ColumnRange(band, count), (Pair*)lines, (Pair*)work);
                ConvolvePlanes(grid, (Pair*)lines, (Pair*)plane, (Pair*)work);
                CollectLines(grid, (Pair*)lines, result.ColumnRange(band, count), (Pair*)work);
            }
        }
    }

    [MethodImpl(Hot)]
    private static void SpreadLines(GridConvolution grid, in Dense waves, Pair* lines, Pair* line)
    {
        var layout = grid.Input;
        TV mask = TS.Mask(waves.Columns);
        fixed (double* data = waves.Data)
        fixed (int* inOrder = grid.X.InOrder, along = grid.AlongLine)
        {
            for (int l = 0; l < layout.Lines; l++)
            {
                FetchAhead(grid, layout, l, lines, Panel.Of(waves, data));
                new Span<Pair>(line, grid.X.Length).Clear();
                for (int i = layout.LineStarts[l]; i < layout.LineStarts[l + 1]; i++)
                {
                    double* row = data + ((nint)layout.Rows[i] * waves.Stride);
                    *Place(line, layout.PlacesInLine[i]) +=
                        new Pair(TS.Load(row + waves.Offset, mask), TS.Load(row + waves.ImaginaryOffset, mask));
                }

                Pair* target = Place(lines, layout.LinePlace(WaveLayout.Spare + l));
                Transform(grid.X, line, inOrder, target, along, 1, line + grid.X.Length);
            }
        }
    }

    [MethodImpl(Hot)]
    private static void ConvolvePlanes(GridConvolution grid, Pair* lines, Pair* plane, Pair* line)
    {
        int ny = grid.Y.Length, nz = grid.Z.Length;
        fixed (double* potential = grid.Potential)
        fixed (int* inY = grid.Input.AlongY, inZ = grid.Input.AlongZ, down = grid.DownPlane)
        fixed (int* outY = grid.Output.AlongY, outZ = grid.Output.AlongZ, inOrder = grid.Z.InOrder)
        {
            double* weights = potential;
            for (int x = 0; x < grid.X.Length; x++, lines += WaveLayout.Group)
            {
                for (int layer = 0; layer < grid.Input.Layers; layer++)
                {
                    Transform(grid.Y, lines, inY + (layer * ny), plane + WaveLayout.Spare + layer, down, 1, line);
                }

                Pair* row = plane;
                for (int y = 0; y < ny; y++, row += grid.PlaneRow, weights += nz)
                {
                    // The lines do not fit the cache, so each row fetches its share of the next plane's points.
                    for (int slot = y * grid.Slots / ny, end = (y + 1) * grid.Slots / ny; slot < end; slot++)
                    {
                        Prefetch(Place(lines + WaveLayout.Group, grid.Input.LinePlace(slot)), 1);
                    }

                    Transform(grid.Z, row, inZ, line, inOrder, 1, line + nz);
                    Transform(grid.Z, line, inOrder, row, outZ, -1, line + nz, weights);
                }

                for (int layer = 0; layer < grid.Output.Layers; layer++)
                {
                    Transform(grid.Y, plane + WaveLayout.Spare + layer, down, lines, outY + (layer * ny), -1, line);
                }
            }
        }
    }

    [MethodImpl(Hot)]
    private static void CollectLines(GridConvolution grid, Pair* lines, in Dense result, Pair* line)
    {
        var layout = grid.Output;
        TV mask = TS.Mask(result.Columns), scale = Number(1.0 / grid.Potential.Length);
        fixed (double* data = result.Data)
        fixed (int* inOrder = grid.X.InOrder, along = grid.AlongLine)
        {
            for (int l = 0; l < layout.Lines; l++)
            {
                FetchAhead(grid, layout, l, lines, Panel.Of(result, data));
                Pair* source = Place(lines, layout.LinePlace(WaveLayout.Spare + l));
                Transform(grid.X, source, along, line, inOrder, -1, line + grid.X.Length);
                for (int i = layout.LineStarts[l]; i < layout.LineStarts[l + 1]; i++)
                {
                    double* row = data + ((nint)layout.Rows[i] * result.Stride);
                    Pair* point = Place(line, layout.PlacesInLine[i]);
                    TS.Store(row + result.Offset, mask, TS.Mul(scale, point->Re));
                    TS.Store(row + result.ImaginaryOffset, mask, TS.Mul(scale, point->Im));
                }
            }
        }
    }

    /// <summary>During a line's transform, fetches the next one's waves and a share of the next group.</summary>
    [MethodImpl(Hot)]
    private static void FetchAhead(GridConvolution grid, WaveLayout layout, int line, Pair* lines, in Panel waves)
    {
        Prefetch(lines + ((nint)(WaveLayout.Spare + line + WaveLayout.Group) * grid.X.Length), grid.X.Length);
        int end = layout.LineStarts[Math.Min(line + 2, layout.Lines)];
        for (int i = layout.LineStarts[line + 1]; i < end; i++)
        {
            Prefetch(waves.At(layout.Rows[i], 0));
            Prefetch(waves.At(layout.Rows[i], 0) + waves.Imaginary);
        }
    }

    [MethodImpl(Inline)]
    private static void Prefetch(Pair* points, int count)
    {
        for (byte* p = (byte*)points; p < points + count; p += 64)
        {
            Prefetch(p);
        }
    }
}
