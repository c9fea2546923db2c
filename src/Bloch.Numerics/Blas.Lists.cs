using System.Numerics;

namespace Bloch.Numerics;

// Passes over the values of a whole grid. One thread makes them while the others wait, so they use vector instructions.
internal static partial class Blas
{
    /// <summary>A new list a − b.</summary>
    public static double[] Difference(double[] a, double[] b)
    {
        double[] difference = GC.AllocateUninitializedArray<double>(a.Length);
        a.CopyTo(difference, 0);
        Axpy(-1, b, difference);
        return difference;
    }

    /// <summary>The largest difference between the elements of two lists.</summary>
    public static double Distance(double[] a, double[] b)
    {
        var lanes = Vector<double>.Zero;
        int i = 0;
        for (; i <= a.Length - Vector<double>.Count; i += Vector<double>.Count)
        {
            lanes = Vector.Max(lanes, Vector.Abs(new Vector<double>(a, i) - new Vector<double>(b, i)));
        }

        double largest = 0;
        for (int lane = 0; lane < Vector<double>.Count; lane++)
        {
            largest = Math.Max(largest, lanes[lane]);
        }

        for (; i < a.Length; i++)
        {
            largest = Math.Max(largest, Math.Abs(a[i] - b[i]));
        }

        return largest;
    }

    /// <summary>Σ |x|.</summary>
    public static double SumOfMagnitudes(ReadOnlySpan<double> x)
    {
        var lanes = Vector<double>.Zero;
        int i = 0;
        for (; i <= x.Length - Vector<double>.Count; i += Vector<double>.Count)
        {
            lanes += Vector.Abs(new Vector<double>(x[i..]));
        }

        double sum = Vector.Sum(lanes);
        for (; i < x.Length; i++)
        {
            sum += Math.Abs(x[i]);
        }

        return sum;
    }

    /// <summary>The least and the largest element of a list that is not empty.</summary>
    public static (double Least, double Largest) Extremes(ReadOnlySpan<double> x)
    {
        var low = new Vector<double>(x[0]);
        var high = low;
        int i = 0;
        for (; i <= x.Length - Vector<double>.Count; i += Vector<double>.Count)
        {
            var values = new Vector<double>(x[i..]);
            low = Vector.MinNative(low, values);
            high = Vector.MaxNative(high, values);
        }

        double least = x[0];
        double largest = x[0];
        for (int lane = 0; lane < Vector<double>.Count; lane++)
        {
            least = Math.Min(least, low[lane]);
            largest = Math.Max(largest, high[lane]);
        }

        for (; i < x.Length; i++)
        {
            least = Math.Min(least, x[i]);
            largest = Math.Max(largest, x[i]);
        }

        return (least, largest);
    }
}
