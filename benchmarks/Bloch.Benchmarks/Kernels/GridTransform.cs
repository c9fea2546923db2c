using System.Numerics;
using BenchmarkDotNet.Attributes;
using Bloch.Numerics;

namespace Bloch.Benchmarks;

/// <summary>A 3-D transform on one thread: on a ribbon's grid, and on FftSharp's best, powers of two.</summary>
[MemoryDiagnoser]
public class GridTransform
{
    private Complex[] input = [], data = [];
    private int nx, ny, nz;

    [Params("192 x 48 x 24", "128 x 64 x 32")]
    public string Grid { get; set; } = "";

    [GlobalSetup]
    public void Setup()
    {
        int[] sides = [.. Grid.Split('x').Select(int.Parse)];
        (nx, ny, nz) = (sides[0], sides[1], sides[2]);
        input = Inputs.Grid(nx * ny * nz);
        data = [.. input];
    }

    [Benchmark(Baseline = true)]
    public void Ours()
    {
        input.CopyTo(data, 0);
        Fft3D.Transform(data, nx, ny, nz, -1);
    }

    [Benchmark]
    public void WithFftSharp()
    {
        input.CopyTo(data, 0);
        TransformAxis(nz, 1);
        TransformAxis(ny, nz);
        TransformAxis(nx, ny * nz);
    }

    private void TransformAxis(int n, int step)
    {
        var line = new Complex[n];
        for (int l = 0; l < data.Length / n; l++)
        {
            int start = (l / step * step * n) + (l % step);
            for (int i = 0; i < n; i++)
            {
                line[i] = data[start + (i * step)];
            }

            if (BitOperations.IsPow2(n))
            {
                FftSharp.FFT.Forward(line);
            }
            else
            {
                FftSharp.Bluestein.Forward(line);
            }

            for (int i = 0; i < n; i++)
            {
                data[start + (i * step)] = line[i];
            }
        }
    }
}
