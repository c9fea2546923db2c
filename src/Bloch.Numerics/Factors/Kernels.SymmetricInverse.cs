using System.Numerics;
using System.Runtime.CompilerServices;

namespace Bloch.Numerics;

internal abstract partial class Kernels
{
    /// <summary>Inverts a symmetric matrix, real or complex, in place, and returns its log determinant.</summary>
    public abstract Complex InvertSymmetric(in Dense a);
}

// Sweeping a pivot D takes [D B^T; B C] to [-D^-1, D^-1 B^T; B D^-1, C - B D^-1 B^T], which is still symmetric, and
// sweeping them all in any order leaves -a^-1. With u = [-1; B] that is one update, by -u D^-1 u^T, of a matrix whose
// pivot rows and columns were cleared. Pivots are 1 x 1 or 2 x 2, found by rook pivoting (Ashcraft, Grimes and Lewis).
internal sealed unsafe partial class Kernels<TS, TV>
{
    /// <summary>
    /// How much larger than a 1 x 1 pivot the rest of its column may be. This is the usual threshold of 0.1 in
    /// indefinite factorisations, at which most pivots need no search.
    /// </summary>
    private const double PivotGrowth = 10;

    [MethodImpl(Hot)]
    public override Complex InvertSymmetric(in Dense a)
    {
        int n = a.Rows, padded = Dense.Padded(n), strips = (n + Width - 1) / Width;
        using var scratch = Scratch.Open();
        fixed (double* data = a.Data, work = scratch.Numbers((9 * padded) + (2 * Width * strips * n)))
        {
            var triangle = new Triangle(n, padded, work, a.IsComplex);
            var determinant = new Determinant();
            triangle.Read(Panel.Of(a, data));
            for (int k = 0; k < n; k++)
            {
                while (triangle.Unswept[k] != 0)
                {
                    if (!SweepFrom(triangle, k, work + padded, ref determinant))
                    {
                        return Determinant.LogOfZero;
                    }
                }
            }

            triangle.WriteNegated(Panel.Of(a, data));
            Blas.Mirror(a, hermitian: false);
            return determinant.Log;
        }
    }

    /// <summary>Finds a pivot, starting from column k, and sweeps it. The work space holds four columns.</summary>
    [MethodImpl(Hot)]
    private static bool SweepFrom(in Triangle a, int k, double* work, ref Determinant determinant)
    {
        nint plane = a.Plane;
        double* u = work, v = work + (2 * plane), w = work + (4 * plane);
        a.Column(k, u);
        for (int r = a.LargestAbove(u, PivotGrowth * a.Size(u, k)); r >= 0;)
        {
            a.Column(r, v);
            int next = a.LargestAbove(v, PivotGrowth * a.Size(v, r));
            if (next >= 0 && !(a.Size(v, next) > a.Size(u, r)))
            {
                SweepTwo(a, k, r, u, v, w, ref determinant);
                return true;
            }

            double* spare = u;
            u = v;
            v = spare;
            (k, r) = (r, next);
        }

        var pivot = new Complex(u[k], u[k + plane]);
        if (pivot == Complex.Zero)
        {
            return false;
        }

        determinant.Times(pivot);
        a.Clear(k);
        (u[k], u[k + plane]) = (-1, 0);
        a.Subtract(u, Determinant.Reciprocal(pivot), u);
        return true;
    }

    [MethodImpl(Hot)]
    private static void SweepTwo(
        in Triangle a, int k, int r, double* u, double* v, double* w, ref Determinant determinant)
    {
        // D = b [p 1; 1 q], with p and q well below one.
        nint plane = a.Plane;
        Complex b = new(u[r], u[r + plane]), inverse = Determinant.Reciprocal(b);
        Complex p = new Complex(u[k], u[k + plane]) * inverse, q = new Complex(v[r], v[r + plane]) * inverse;
        Complex reduced = (p * q) - 1, factor = inverse * Determinant.Reciprocal(reduced);
        determinant.Times(b);
        determinant.Times(b * reduced);
        a.Clear(k);
        a.Clear(r);
        (u[k], u[k + plane], u[r], u[r + plane]) = (-1, 0, 0, 0);
        (v[r], v[r + plane], v[k], v[k + plane]) = (-1, 0, 0, 0);
        for (nint j = 0; j < a.Rows; j += Width)
        {
            Pair x = Pair.Load(u + j, plane), y = Pair.Load(v + j, plane);
            y.Minus(Pair.All(q.Real, q.Imaginary), x).Store(w + j, plane);
            x.Minus(Pair.All(p.Real, p.Imaginary), y).Store(w + j + (2 * plane), plane);
        }

        a.Subtract(u, -factor, w);
        a.Subtract(v, -factor, w + (2 * plane));
    }

    /// <summary>A lower triangle, as strips one vector wide that each run from the diagonal to the last row.</summary>
    [method: MethodImpl(Inline)]
    private readonly struct Triangle(int rows, int padded, double* work, bool complex)
    {
        public readonly int Rows = rows;

        /// <summary>From the real parts of a column in the work space to its imaginary parts.</summary>
        public readonly nint Plane = padded;

        /// <summary>One for each column that has not been swept, and zero for the others.</summary>
        public readonly double* Unswept = work;

        private readonly Pair* strips = (Pair*)(work + (9 * padded));

        [MethodImpl(Hot)]
        public void Read(in Panel a)
        {
            new Span<double>(Unswept, (int)Plane).Clear();
            new Span<double>(Unswept, Rows).Fill(1);
            Pair* to = strips;
            for (int j = 0; j < Rows; j += Width)
            {
                TV mask = TS.Mask(Math.Min(Width, Rows - j));
                for (double* from = a.At(j, j), end = a.At(Rows, j); from < end; from += a.RowStep)
                {
                    *to++ = complex ? Pair.Load(from, a.Imaginary, mask) : new(TS.Load(from, mask), default);
                }
            }
        }

        [MethodImpl(Hot)]
        public void WriteNegated(in Panel a)
        {
            Pair* from = strips;
            for (int j = 0; j < Rows; j += Width)
            {
                TV mask = TS.Mask(Math.Min(Width, Rows - j));
                for (double* to = a.At(j, j), end = a.At(Rows, j); to < end; to += a.RowStep, from++)
                {
                    // Of a real matrix, the second store overwrites the first.
                    TS.Store(to + a.Imaginary, mask, TS.Sub(default, from->Im));
                    TS.Store(to, mask, TS.Sub(default, from->Re));
                }
            }
        }

        [MethodImpl(Inline)]
        public double Size(double* column, int row) => Math.Abs(column[row]) + Math.Abs(column[row + Plane]);

        /// <summary>
        /// Copies out column k: row k of the strips up to its own, then one lane of the rest of that strip.
        /// </summary>
        [MethodImpl(Hot)]
        public void Column(int k, double* to)
        {
            nint j = 0, n = Rows, plane = Plane;
            Pair* strip = strips;
            default(Pair).Store(to + ((n - 1) & -Width), plane);
            for (; j + Width <= k; strip += n - j, j += Width)
            {
                strip[k - j].Store(to + j, plane);
            }

            strip[k - j].Store(to + j, plane);
            double* lane = (double*)(strip + Width) + (k - j);
            for (j += Width; j < n; j++, lane += 2 * Width)
            {
                to[j] = lane[0];
                to[j + plane] = lane[Width];
            }
        }

        [MethodImpl(Hot)]
        public void Clear(int k)
        {
            nint j = 0, n = Rows;
            Pair* strip = strips;
            Unswept[k] = 0;
            for (; j + Width <= k; strip += n - j, j += Width)
            {
                strip[k - j] = default;
            }

            strip[k - j] = default;
            for (long* lane = (long*)strip + (k - j); j < n; j++, lane += 2 * Width)
            {
                lane[0] = lane[Width] = 0;
            }
        }

        /// <summary>The unswept row with the largest element of a column, or -1 if none exceeds the limit.</summary>
        [MethodImpl(Hot)]
        public int LargestAbove(double* column, double limit)
        {
            int best = -1;
            for (int j = 0; j < Rows; j += Width)
            {
                TV size = TS.Add(TS.Abs(*(TV*)(column + j)), TS.Abs(*(TV*)(column + j + Plane)));
                ulong lanes = TS.Above(TS.Mul(size, *(TV*)(Unswept + j)), TS.All(limit));
                for (; lanes != 0; lanes &= lanes - 1)
                {
                    int row = j + BitOperations.TrailingZeroCount(lanes);
                    (best, limit) = Size(column, row) > limit ? (row, Size(column, row)) : (best, limit);
                }
            }

            return best;
        }

        /// <summary>Subtracts u factor w^T. Complex strips are taken two at a time.</summary>
        [MethodImpl(Hot)]
        public void Subtract(double* u, Complex factor, double* w)
        {
            nint n = Rows, plane = Plane;
            var scale = Pair.All(factor.Real, factor.Imaginary);
            double* ui = u + plane;
            Pair* left = strips;
            for (nint j = 0; j < n && !complex; j += Width)
            {
                TV x = TS.Mul(scale.Re, *(TV*)(w + j));
                for (nint i = j; i < n; i++, left++)
                {
                    *(TV*)left = TS.MulSub(TS.All(u[i]), x, left->Re);
                }
            }

            for (nint j = 0; j < n && complex; j += 2 * Width)
            {
                Pair x = scale * Pair.Load(w + j, plane);
                Pair* right = left + (n - j);
                nint i = j;
                for (nint end = Math.Min(n, j + Width); i < end; i++, left++)
                {
                    *left = left->Minus(Pair.All(u[i], ui[i]), x);
                }

                Pair y = i < n ? scale * Pair.Load(w + i, plane) : default;
                for (; i < n; i++, left++, right++)
                {
                    var element = Pair.All(u[i], ui[i]);
                    *left = left->Minus(element, x);
                    *right = right->Minus(element, y);
                }

                left = right;
            }
        }
    }
}
