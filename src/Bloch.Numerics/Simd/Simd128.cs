using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using V = System.Runtime.Intrinsics.Vector128<double>;

namespace Bloch.Numerics;

/// <summary>Two doubles at a time, on any processor; the runtime emulates vectors where there are none.</summary>
internal readonly unsafe struct Simd128 : ISimd<V>
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static V All(double value) => Vector128.Create(value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static V Mask(int count) => Vector128.Create(0.0, count - 1);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static V Load(double* from, V mask) =>
        mask.GetElement(1) > 0 ? Vector128.Load(from) : Vector128.CreateScalar(*from);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(double* to, V mask, V value)
    {
        if (mask.GetElement(1) > 0)
        {
            value.Store(to);
        }
        else
        {
            *to = value.ToScalar();
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static V Add(V a, V b) => a + b;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static V Sub(V a, V b) => a - b;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static V Mul(V a, V b) => a * b;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static V MulAdd(V a, V b, V c) => Vector128.MultiplyAddEstimate(a, b, c);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static V MulSub(V a, V b, V c) =>
        Fma.IsSupported ? Fma.MultiplyAddNegated(a, b, c) : Vector128.MultiplyAddEstimate(-a, b, c);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Sum(V a) => Vector128.Sum(a);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (double A, double B) Sums(V a, V b) => (Sum(a), Sum(b));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static V Div(V a, V b) => a / b;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static V Abs(V a) => Vector128.Abs(a);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Above(V a, V b) => Vector128.GreaterThan(a, b).ExtractMostSignificantBits();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static V Max(V a, V b) => Vector128.Max(a.AsUInt64(), b.AsUInt64()).AsDouble();
}
