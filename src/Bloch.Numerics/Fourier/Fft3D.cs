using System.Numerics;

namespace Bloch.Numerics;

/// <summary>Fourier transforms on grids whose sides are products of 2, 3 and 5.</summary>
internal static class Fft3D
{
    /// <summary>The smallest side that can be transformed and is no less than <paramref name="least"/>.</summary>
    public static int GoodSize(int least)
    {
        for (int size = Math.Max(least, 1); ; size = checked(size + 1))
        {
            int rest = size >> BitOperations.TrailingZeroCount(size);
            while (rest % 3 == 0 || rest % 5 == 0)
            {
                rest /= rest % 3 == 0 ? 3 : 5;
            }

            if (rest == 1)
            {
                return size;
            }
        }
    }

    /// <summary>Replaces f(r), at (ix ny + iy) nz + iz, by the plain sum of f(r) exp(sign i G.r).</summary>
    public static void Transform(Complex[] data, int nx, int ny, int nz, int sign)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(data.Length, (long)nx * ny * nz);
        ArgumentOutOfRangeException.ThrowIfNotEqual(Math.Abs(sign), 1);
        Kernels.Current.TransformLines(new(nz), data, 1, sign);
        Kernels.Current.TransformLines(new(ny), data, nz, sign);
        Kernels.Current.TransformLines(new(nx), data, ny * nz, sign);
    }
}
