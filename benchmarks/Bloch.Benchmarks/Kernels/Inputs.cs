using System.Numerics;
using Bloch.Numerics;

namespace Bloch.Benchmarks;

/// <summary>Seeded inputs for the kernels' benchmarks, and the check that two codes gave one answer.</summary>
internal static class Inputs
{
    public static Dense Random(int rows, int columns, bool complex, int seed = 1)
    {
        var random = new Random(seed);
        var a = Dense.Zeros(rows, columns, complex);
        for (int i = 0; i < a.Rows; i++)
        {
            for (int j = 0; j < a.Columns; j++)
            {
                a[i, j] = random.NextDouble() - 0.5;
                if (complex)
                {
                    a.ImaginaryRow(i)[j] = random.NextDouble() - 0.5;
                }
            }
        }

        return a;
    }

    public static Dense Symmetric(int n, bool complex, bool hermitian)
    {
        var a = Random(n, n, complex);
        Blas.Mirror(a, hermitian);
        return a;
    }

    public static Complex[] Grid(int points)
    {
        var random = new Random(1);
        return [.. Enumerable.Range(0, points).Select(_ => new Complex(random.NextDouble(), random.NextDouble()))];
    }

    public static string Kind(bool complex) => complex ? "complex" : "real";

    public static void RequireSame(string work, double[] ours, double[] theirs)
    {
        double error = ours.Zip(theirs, (a, b) => Math.Abs(a - b)).Aggregate(Math.Max) / theirs.Max(Math.Abs);
        if (!(error <= 1e-10))
        {
            throw new InvalidOperationException($"{work}: the two answers differ by {error} of the largest element.");
        }
    }
}
