using System.Runtime.CompilerServices;

namespace Bloch.Numerics;

// The passes of the transform with exp(-i...). Exchanging the real and imaginary parts gives the opposite sign.
// TMode is N1 for the first pass, N2 for a first pass that weights its input, and N3 for the later ones.
internal sealed unsafe partial class Kernels<TS, TV>
{
    private const double Sin45 = 0.7071067811865476, Sin60 = 0.8660254037844386;
    private const double Cos40 = 0.766044443118978, Sin40 = 0.6427876096865393;
    private const double Cos80 = 0.17364817766693033, Sin80 = 0.984807753012208;
    private const double Cos160 = -0.9396926207859084, Sin160 = 0.3420201433256687;
    private const double Cos72 = 0.30901699437494745, Sin72 = 0.9510565162951535;
    private const double Cos144 = -0.8090169943749475, Sin144 = 0.5877852522924731;

    /// <summary>
    /// Joins transforms of length Done, TRadix at a time. Input r of butterfly (j, k) is point (j TRadix + r) m + k,
    /// and its output r is point (r Done + j) m + k, where m is the input's step.
    /// </summary>
    [MethodImpl(Hot)]
    private static void Butterflies<TRadix, TMode>(Pass* pass)
        where TRadix : unmanaged
        where TMode : unmanaged
    {
        Side x = pass->Input, y = pass->Output;
        double* w = pass->Factors;
        for (int j = pass->Done; j > 0; j--, x.Places += (sizeof(TRadix) - 1) * x.Step)
        {
            for (int* end = y.Places + x.Step; y.Places < end; x.Places++, y.Places++)
            {
                if (sizeof(TRadix) <= 2)
                {
                    Radix2<TRadix, TMode>(x, y, w);
                }
                else if (sizeof(TRadix) == 3)
                {
                    Radix3<TMode>(x, y, w);
                }
                else if (sizeof(TRadix) == 4)
                {
                    Radix4<TMode>(x, y, w);
                }
                else if (sizeof(TRadix) == 5)
                {
                    Radix5<TMode>(x, y, w);
                }
                else if (sizeof(TRadix) == 6)
                {
                    Radix6<TMode>(x, y, w);
                }
                else if (sizeof(TRadix) == 8)
                {
                    Radix8<TMode>(x, y, w);
                }
                else
                {
                    Radix9<TMode>(x, y, w);
                }

                w += sizeof(TMode) == 2 ? 1 : 0;
            }

            w += 2 * (sizeof(TRadix) - 1);
        }
    }

    [MethodImpl(Inline)]
    private static void Radix2<TRadix, TMode>(in Side x, in Side y, double* w)
        where TRadix : unmanaged
        where TMode : unmanaged
    {
        Pair a = x.First<TMode>(w), b = sizeof(TRadix) == 2 ? x.Read<TMode>(1, w) : default;
        y.Write(0, a + b);
        if (sizeof(TRadix) == 2)
        {
            y.Write(1, a - b);
        }
    }

    [MethodImpl(Inline)]
    private static void Radix3<TMode>(in Side x, in Side y, double* w)
        where TMode : unmanaged => Three(x.First<TMode>(w), x.Read<TMode>(1, w), x.Read<TMode>(2, w), y, 0, 1, 2);

    [MethodImpl(Inline)]
    private static void Radix4<TMode>(in Side x, in Side y, double* w)
        where TMode : unmanaged
    {
        Pair x0 = x.First<TMode>(w), x1 = x.Read<TMode>(1, w), x2 = x.Read<TMode>(2, w), x3 = x.Read<TMode>(3, w);
        Pair a = x0 + x2, b = x0 - x2, c = x1 + x3, d = x1 - x3;
        y.Write(0, a + c);
        y.Write(1, b.MinusI(d));
        y.Write(2, a - c);
        y.Write(3, b.PlusI(d));
    }

    [MethodImpl(Inline)]
    private static void Radix5<TMode>(in Side x, in Side y, double* w)
        where TMode : unmanaged
    {
        TV cos1 = Number(Cos72), cos2 = Number(Cos144), sin1 = Number(Sin72), ratio = Number(Sin144 / Sin72);
        Pair x0 = x.First<TMode>(w), x1 = x.Read<TMode>(1, w), x2 = x.Read<TMode>(2, w);
        Pair x3 = x.Read<TMode>(3, w), x4 = x.Read<TMode>(4, w);
        Pair a = x1 + x4, b = x2 + x3, c = x1 - x4, d = x2 - x3;
        Pair near = x0.Plus(cos1, a).Plus(cos2, b), far = x0.Plus(cos2, a).Plus(cos1, b);
        Pair e = c.Plus(ratio, d), f = d.Minus(ratio, c);
        y.Write(0, x0 + a + b);
        y.Write(1, near.MinusI(sin1, e));
        y.Write(2, far.PlusI(sin1, f));
        y.Write(3, far.MinusI(sin1, f));
        y.Write(4, near.PlusI(sin1, e));
    }

    [MethodImpl(Inline)]
    private static void Radix6<TMode>(in Side x, in Side y, double* w)
        where TMode : unmanaged
    {
        // As 2 and 3 are coprime, no twiddles stand between them.
        Pair x0 = x.First<TMode>(w), x3 = x.Read<TMode>(3, w), a0 = x0 + x3, b0 = x0 - x3;
        Pair x2 = x.Read<TMode>(2, w), x5 = x.Read<TMode>(5, w), a1 = x2 + x5, b1 = x2 - x5;
        Pair x4 = x.Read<TMode>(4, w), x1 = x.Read<TMode>(1, w), a2 = x4 + x1, b2 = x4 - x1;
        Three(a0, a1, a2, y, 0, 4, 2);
        Three(b0, b1, b2, y, 3, 1, 5);
    }

    [MethodImpl(Inline)]
    private static void Radix8<TMode>(in Side x, in Side y, double* w)
        where TMode : unmanaged
    {
        TV root = Number(Sin45);
        Pair x0 = x.First<TMode>(w), x4 = x.Read<TMode>(4, w), a0 = x0 + x4, b0 = x0 - x4;
        Pair x2 = x.Read<TMode>(2, w), x6 = x.Read<TMode>(6, w), a2 = x2 + x6, b2 = x2 - x6;
        Pair x1 = x.Read<TMode>(1, w), x5 = x.Read<TMode>(5, w), a1 = x1 + x5, b1 = x1 - x5;
        Pair x3 = x.Read<TMode>(3, w), x7 = x.Read<TMode>(7, w), a3 = x3 + x7, b3 = x3 - x7;
        Pair a = a0 + a2, b = a0 - a2, c = a1 + a3, d = a1 - a3;
        y.Write(0, a + c);
        y.Write(2, b.MinusI(d));
        y.Write(4, a - c);
        y.Write(6, b.PlusI(d));
        Pair gap = b1 - b3, sum = b1 + b3;
        Pair e = b0.Plus(root, gap), f = b2.Plus(root, sum), g = b0.Minus(root, gap), h = b2.Minus(root, sum);
        y.Write(1, e.MinusI(f));
        y.Write(3, g.PlusI(h));
        y.Write(5, g.MinusI(h));
        y.Write(7, e.PlusI(f));
    }

    [MethodImpl(Inline)]
    private static void Radix9<TMode>(in Side x, in Side y, double* w)
        where TMode : unmanaged
    {
        Three(x.First<TMode>(w), x.Read<TMode>(3, w), x.Read<TMode>(6, w), out Pair a0, out Pair a1, out Pair a2);
        Three(x.Read<TMode>(1, w), x.Read<TMode>(4, w), x.Read<TMode>(7, w), out Pair b0, out Pair b1, out Pair b2);
        Three(x.Read<TMode>(2, w), x.Read<TMode>(5, w), x.Read<TMode>(8, w), out Pair c0, out Pair c1, out Pair c2);
        Pair twice = new(Number(Cos80), Number(-Sin80));
        Three(a0, b0, c0, y, 0, 3, 6);
        Three(a1, b1 * new Pair(Number(Cos40), Number(-Sin40)), c1 * twice, y, 1, 4, 7);
        Three(a2, b2 * twice, c2 * new Pair(Number(Cos160), Number(-Sin160)), y, 2, 5, 8);
    }

    [MethodImpl(Inline)]
    private static void Three(Pair x0, Pair x1, Pair x2, out Pair y0, out Pair y1, out Pair y2)
    {
        Pair sum = x1 + x2, gap = x1 - x2, mean = x0.Minus(Number(0.5), sum);
        y0 = x0 + sum;
        y1 = mean.MinusI(Number(Sin60), gap);
        y2 = mean.PlusI(Number(Sin60), gap);
    }

    [MethodImpl(Inline)]
    private static void Three(Pair x0, Pair x1, Pair x2, in Side y, nint first, nint second, nint third)
    {
        Pair sum = x1 + x2, gap = x1 - x2, mean = x0.Minus(Number(0.5), sum);
        y.Write(first, x0 + sum);
        y.Write(second, mean.MinusI(Number(Sin60), gap));
        y.Write(third, mean.PlusI(Number(Sin60), gap));
    }

    /// <summary>The points of a butterfly: point r is at Places[r Step].</summary>
    private struct Side
    {
        public byte* Re, Im;
        public int* Places;
        public nint Step;

        [MethodImpl(Inline)]
        public readonly Pair First<TMode>(double* w)
            where TMode : unmanaged => sizeof(TMode) == 2 ? Read<N2>(0, w) : Read<N1>(0, w);

        [MethodImpl(Inline)]
        public readonly Pair Read<TMode>(nint r, double* w)
            where TMode : unmanaged
        {
            nint place = (nint)(uint)Places[r * Step] * (sizeof(TV) / 8);
            TV re = *(TV*)(Re + place), im = *(TV*)(Im + place);
            if (sizeof(TMode) == 1)
            {
                return new(re, im);
            }

            TV cos = TS.All(w[sizeof(TMode) == 2 ? r * Step : (2 * r) - 2]);
            if (sizeof(TMode) == 2)
            {
                return new(TS.Mul(cos, re), TS.Mul(cos, im));
            }

            TV sin = TS.All(w[(2 * r) - 1]);
            return new(TS.MulSub(sin, im, TS.Mul(cos, re)), TS.MulAdd(sin, re, TS.Mul(cos, im)));
        }

        [MethodImpl(Inline)]
        public readonly void Write(nint r, Pair value)
        {
            nint place = (nint)(uint)Places[r * Step] * (sizeof(TV) / 8);
            *(TV*)(Re + place) = value.Re;
            *(TV*)(Im + place) = value.Im;
        }
    }
}
