using System.Numerics;
using System.Runtime.CompilerServices;

namespace Bloch.Numerics;

/// <summary>
/// Arithmetic on <see cref="Dense"/> views, real or complex. Every method runs on the calling thread, writes only
/// inside its target, and allocates nothing unless it returns a matrix.
/// </summary>
internal static unsafe partial class Blas
{
    /// <summary>to = op(from). The two must not overlap.</summary>
    public static void Copy(Dense from, Dense to, Op op = Op.None)
    {
        RequireShape(from, op, to.Rows, to.Columns);
        RequireRoom(to, from.IsComplex);
        if (IsEmpty(to))
        {
            return;
        }

        Kernels.Current.Copy(from, to, op != Op.None, 1);
        if (from.IsComplex)
        {
            Kernels.Current.Copy(from.ImaginaryPart, to.ImaginaryPart, op != Op.None, op == Op.Adjoint ? -1 : 1);
        }
        else if (to.IsComplex)
        {
            Clear(to.ImaginaryPart);
        }
    }

    /// <summary>Copies into a complex matrix of the same shape.</summary>
    public static void Copy(MathNet.Numerics.LinearAlgebra.Matrix<Complex> from, Dense to)
    {
        RequireShape(to, Op.None, from.RowCount, from.ColumnCount);
        foreach (var (i, j, value) in from.EnumerateIndexed())
        {
            to.Set(i, j, value);
        }
    }

    public static Dense Clone(Dense a, Op op = Op.None)
    {
        var copy = op == Op.None
            ? Dense.Zeros(a.Rows, a.Columns, a.IsComplex)
            : Dense.Zeros(a.Columns, a.Rows, a.IsComplex);
        Copy(a, copy, op);
        return copy;
    }

    public static void Clear(Dense a)
    {
        for (int i = 0; i < a.Rows && a.Columns > 0; i++)
        {
            a.Row(i).Clear();
            if (a.IsComplex)
            {
                a.ImaginaryRow(i).Clear();
            }
        }
    }

    public static void SetIdentity(Dense a)
    {
        Clear(a);
        for (int i = 0; i < Math.Min(a.Rows, a.Columns); i++)
        {
            a[i, i] = 1;
        }
    }

    /// <summary>a *= factor. A factor of zero clears a, whatever it held.</summary>
    public static void Scale(Dense a, Complex factor)
    {
        if (factor == Complex.Zero)
        {
            Clear(a);
        }
        else if (factor != Complex.One)
        {
            Combine(factor, a, 0, a, a);
        }
    }

    /// <summary>y += alpha op(x).</summary>
    public static void Add(Complex alpha, Dense x, Dense y, Op op = Op.None)
    {
        if (op == Op.None)
        {
            Combine(alpha, x, 1, y, y);
            return;
        }

        using var scratch = Scratch.Open();
        var turned = scratch.Take(x.Columns, x.Rows, x.IsComplex);
        Copy(x, turned, op);
        Combine(alpha, turned, 1, y, y);
    }

    /// <summary>result = alpha x + beta y, where result may be x or y. A term whose factor is 0 is not read.</summary>
    public static void Combine(Complex alpha, Dense x, Complex beta, Dense y, Dense result)
    {
        RequireShape(x, Op.None, result.Rows, result.Columns);
        RequireShape(y, Op.None, result.Rows, result.Columns);
        bool realFactors = alpha.Imaginary == 0 && beta.Imaginary == 0;
        RequireRoom(result, x.IsComplex || y.IsComplex || !realFactors);
        if (IsEmpty(result) || (alpha == Complex.Zero && beta == Complex.Zero))
        {
            Clear(result);
            return;
        }

        x = alpha == Complex.Zero ? y : x;
        y = beta == Complex.Zero ? x : y;
        if (result.IsComplex)
        {
            Kernels.Current.Combine(alpha, x, beta, y, result);
        }
        else
        {
            Kernels.Current.Combine(alpha.Real, x, beta.Real, y, result);
        }
    }

    /// <summary>The sum of conj(a_ij) b_ij.</summary>
    public static Complex Dot(Dense a, Dense b)
    {
        RequireShape(a, Op.None, b.Rows, b.Columns);
        return new(
            PlaneDot(a, b) + (a.IsComplex && b.IsComplex ? PlaneDot(a.ImaginaryPart, b.ImaginaryPart) : 0),
            (b.IsComplex ? PlaneDot(a, b.ImaginaryPart) : 0) - (a.IsComplex ? PlaneDot(a.ImaginaryPart, b) : 0));
    }

    /// <summary>The Frobenius norm.</summary>
    public static double Norm(Dense a) =>
        Math.Sqrt(PlaneDot(a, a) + (a.IsComplex ? PlaneDot(a.ImaginaryPart, a.ImaginaryPart) : 0));

    /// <summary>The largest modulus of an element; NaN if there is one.</summary>
    public static double MaxAbs(Dense a)
    {
        double square = Kernels.Current.LargestSquare(a), most = 0;
        if (square is > Kernels.SafeMinimum and < 1 / Kernels.SafeMinimum)
        {
            return Math.Sqrt(square);
        }

        for (int i = 0; i < a.Rows; i++)
        {
            for (int j = 0; j < a.Columns; j++)
            {
                most = Math.Max(most, a.Get(i, j).Magnitude);
            }
        }

        return most;
    }

    /// <summary>y += alpha x.</summary>
    public static void Axpy(double alpha, ReadOnlySpan<double> x, Span<double> y)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(x.Length, y.Length);
        fixed (double* p = x, q = y)
        {
            Kernels.Current.Axpy(alpha, p, q, x.Length);
        }
    }

    public static double Dot(ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(x.Length, y.Length);
        fixed (double* p = x, q = y)
        {
            return Kernels.Current.Dot(p, q, x.Length);
        }
    }

    public static void RequireSquare(in Dense a) => RequireShape(a, Op.None, a.Rows, a.Rows);

    /// <summary>Checks the shape of op(a), since the kernels check no bounds.</summary>
    [MethodImpl(Kernels.Inline)]
    public static void RequireShape(in Dense a, Op op, int rows, int columns)
    {
        if (op == Op.None ? a.Rows != rows || a.Columns != columns : a.Columns != rows || a.Rows != columns)
        {
            throw WrongShape(a, op, rows, columns);
        }
    }

    /// <summary>Checks that a complex result has an imaginary plane to go to.</summary>
    [MethodImpl(Kernels.Inline)]
    public static void RequireRoom(in Dense target, bool complex)
    {
        if (complex && !target.IsComplex)
        {
            throw new ArgumentException("A complex result does not fit a real matrix.", nameof(target));
        }
    }

    private static ArgumentException WrongShape(in Dense a, Op op, int rows, int columns) =>
        Guard.Bad(nameof(a), $"A {a.Rows} x {a.Columns} matrix (op: {op}) was given where {rows} x {columns} fits.");

    private static bool IsEmpty(in Dense a) => a.Rows == 0 || a.Columns == 0;

    private static double PlaneDot(in Dense a, in Dense b) => IsEmpty(a) ? 0 : Kernels.Current.Dot(a, b);
}
