using System.Runtime.CompilerServices;

namespace Bloch.Numerics;

internal static unsafe partial class Blas
{
    /// <summary>c = alpha op(a) op(b) + beta c. With beta = 0, c is not read. It must not overlap a or b.</summary>
    public static void Multiply(
        Dense a, Dense b, Dense c, double alpha = 1, double beta = 0, Op opA = Op.None, Op opB = Op.None) =>
        Multiply(a, b, c, alpha, beta, opA, opB, lowerOnly: false);

    /// <summary>
    /// The same at about half the cost, for a result known to be symmetric, or Hermitian when an op is the adjoint.
    /// </summary>
    public static void MultiplySymmetric(
        Dense a, Dense b, Dense c, double alpha = 1, double beta = 0, Op opA = Op.None, Op opB = Op.None)
    {
        RequireSquare(c);
        Multiply(a, b, c, alpha, beta, opA, opB, lowerOnly: true);
        Mirror(c, hermitian: opA == Op.Adjoint || opB == Op.Adjoint);
    }

    /// <summary>Completes a symmetric or Hermitian matrix from its lower triangle.</summary>
    public static void Mirror(Dense a, bool hermitian)
    {
        RequireSquare(a);
        Kernels.Current.Mirror(a, 1);
        if (a.IsComplex)
        {
            var imaginary = a.ImaginaryPart;
            Kernels.Current.Mirror(imaginary, hermitian ? -1 : 1);
            for (int i = 0; hermitian && i < a.Rows; i++)
            {
                imaginary[i, i] = 0;
            }
        }
    }

    [MethodImpl(Kernels.Hot)]
    private static void Multiply(
        in Dense a, in Dense b, in Dense c, double alpha, double beta, Op opA, Op opB, bool lowerOnly)
    {
        int depth = opA == Op.None ? a.Columns : a.Rows;
        RequireShape(a, opA, c.Rows, depth);
        RequireShape(b, opB, depth, c.Columns);
        RequireRoom(c, a.IsComplex || b.IsComplex);
        if (depth == 0 || IsEmpty(c))
        {
            Scale(c, beta);
            return;
        }

        bool fewColumns = c.Columns <= 4 && c.Rows > 8 && depth > 8;
        if (fewColumns && opA != Op.None && opB == Op.None)
        {
            MultiplyTurned(a, b, c, alpha, beta, opA);
            return;
        }

        fixed (double* left = a.Data, right = b.Data, result = c.Data)
        {
            Product p = default;
            p.A = Panel.Of(a, left, opA);
            p.B = Panel.Of(b, right, opB);
            p.C = Panel.Of(c, result);
            (p.Rows, p.Columns, p.Depth, p.Alpha, p.Beta) = (c.Rows, c.Columns, depth, alpha, beta);
            (p.IsComplex, p.LowerOnly) = (a.IsComplex && b.IsComplex, lowerOnly);
            (p.ConjugateA, p.ConjugateB) = (p.IsComplex && opA == Op.Adjoint, p.IsComplex && opB == Op.Adjoint);
            var kernels = Kernels.Current;
            kernels.Multiply(p);
            if (a.IsComplex != b.IsComplex)
            {
                // With one real factor the imaginary plane is a second real product.
                (p.A, p.B, p.C) = (p.A.ImaginaryPart, p.B.ImaginaryPart, p.C.ImaginaryPart);
                p.Alpha = (a.IsComplex ? opA : opB) == Op.Adjoint ? -alpha : alpha;
                kernels.Multiply(p);
            }
            else if (c.IsComplex && !p.IsComplex)
            {
                Scale(c.ImaginaryPart, beta);
            }
        }
    }

    /// <summary>op(a) b = op(op(b) a), whose long rows fill the vectors when b has few columns.</summary>
    private static void MultiplyTurned(in Dense a, in Dense b, in Dense c, double alpha, double beta, Op op)
    {
        using var scratch = Scratch.Open();
        var turned = scratch.Take(c.Columns, c.Rows, c.IsComplex);
        Multiply(b, a, turned, alpha, 0, op);
        if (beta == 0)
        {
            Copy(turned, c, op);
        }
        else
        {
            Scale(c, beta);
            Add(1, turned, c, op);
        }
    }
}
