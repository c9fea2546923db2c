using System.Runtime.CompilerServices;

namespace Bloch.Numerics;

/// <summary>Real reflections 1 - tau v v^T.</summary>
internal static class Householder
{
    /// <summary>Replaces x by the v, with v[0] = 1, whose reflection takes x to (head, 0, ...); returns tau.</summary>
    [MethodImpl(Kernels.Hot)]
    public static double Make(Span<double> x, out double head)
    {
        double first = x[0], rest = Blas.Dot(x[1..], x[1..]);
        x[0] = 1;

        // Callers scale their matrices to order one, so what underflows here is far below rounding.
        if (rest < Kernels.SafeMinimum)
        {
            head = first;
            return 0;
        }

        head = -Math.CopySign(Math.Sqrt((first * first) + rest), first);
        double scale = 1 / (first - head);
        foreach (ref double element in x[1..])
        {
            element *= scale;
        }

        return (head - first) / head;
    }

    /// <summary>a = (1 - tau v v^T) a, for v given as a row.</summary>
    public static void FromLeft(Dense v, double tau, Dense a)
    {
        using var scratch = Scratch.Open();
        var w = scratch.Product(v, a);
        Blas.Multiply(v, w, a, -tau, 1, Op.Transpose);
    }

    /// <summary>a = a (1 - tau v v^T), for v given as a row.</summary>
    public static void FromRight(Dense v, double tau, Dense a)
    {
        using var scratch = Scratch.Open();
        var w = scratch.Real(a.Rows, 1);
        Blas.Multiply(a, v, w, opB: Op.Transpose);
        Blas.Multiply(w, v, a, -tau, 1);
    }

    /// <summary>The power of two that brings the largest element to order one. Refuses NaN and infinity.</summary>
    public static double UnitScale(Dense a)
    {
        double most = Blas.MaxAbs(a);
        return !double.IsFinite(most)
            ? throw Guard.Refusal($"A {a.Rows} x {a.Columns} matrix holds {most}. Check the input that it came from.")
            : Math.ScaleB(1, most == 0 ? 0 : -Math.Clamp(Math.ILogB(most), -1000, 1000));
    }
}
