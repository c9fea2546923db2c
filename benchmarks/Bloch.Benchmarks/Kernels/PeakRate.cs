using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Bloch.Numerics;

namespace Bloch.Benchmarks;

/// <summary>
/// The rate of one core on independent multiply-adds in registers, at the width that the kernels use.
/// </summary>
internal static class PeakRate
{
    private const int Steps = 100_000;
    private const int Chains = 12;

    public static double FlopsPerSecond { get; } = 2.0 * Steps * Chains * Kernels.Current.Bits / 64 / Timing.Best(
        Kernels.Current.Bits switch
        {
            512 => () => Spin<Simd512, Vector512<double>>(0.5),
            256 => () => Spin<Simd256, Vector256<double>>(0.5),
            _ => () => Spin<Simd128, Vector128<double>>(0.5),
        },
        runs: 100);

    /// <summary>A note for <see cref="PeerRow"/>: the rate, and its share of the peak.</summary>
    public static string Describe(double flops, double seconds) =>
        $"{flops / seconds / 1e9:F0} GFLOP/s, {100 * flops / seconds / FlopsPerSecond:F0}% of peak";

    [MethodImpl(Kernels.Hot)]
    private static double Spin<TS, TV>(double seed)
        where TS : struct, ISimd<TV>
        where TV : unmanaged
    {
        TV x = TS.All(seed), a = x, b = x, c = x, d = x, e = x, f = x, g = x, h = x, i = x, j = x, k = x, l = x;
        for (int step = 0; step < Steps; step++)
        {
            (a, b, c, d) = (TS.MulAdd(x, x, a), TS.MulAdd(x, x, b), TS.MulAdd(x, x, c), TS.MulAdd(x, x, d));
            (e, f, g, h) = (TS.MulAdd(x, x, e), TS.MulAdd(x, x, f), TS.MulAdd(x, x, g), TS.MulAdd(x, x, h));
            (i, j, k, l) = (TS.MulAdd(x, x, i), TS.MulAdd(x, x, j), TS.MulAdd(x, x, k), TS.MulAdd(x, x, l));
        }

        return TS.Sum(TS.Add(TS.MulAdd(a, b, c), TS.MulAdd(d, e, f)))
            + TS.Sum(TS.Add(TS.MulAdd(g, h, i), TS.MulAdd(j, k, l)));
    }
}
