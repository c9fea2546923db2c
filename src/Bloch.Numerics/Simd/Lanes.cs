using System.Numerics;

namespace Bloch.Numerics;

/// <summary>Moves values between a vector and a list whose length need not be a multiple of its own.</summary>
internal static class Lanes
{
    /// <summary>So many values from a place in a list. Further lanes are zero.</summary>
    public static Vector<double> Load(double[] values, int first, int lanes)
    {
        if (lanes == Vector<double>.Count)
        {
            return new(values, first);
        }

        var some = Vector<double>.Zero;
        for (int lane = 0; lane < lanes; lane++)
        {
            some = some.WithElement(lane, values[first + lane]);
        }

        return some;
    }

    /// <summary>Adds so many lanes to a list, from a place on.</summary>
    public static void Add(Vector<double> change, double[] values, int first, int lanes)
    {
        if (lanes == Vector<double>.Count)
        {
            (new Vector<double>(values, first) + change).CopyTo(values, first);
            return;
        }

        for (int lane = 0; lane < lanes; lane++)
        {
            values[first + lane] += change[lane];
        }
    }
}
