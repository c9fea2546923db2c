using System.Numerics;
using System.Runtime.CompilerServices;

namespace Bloch;

/// <summary>A sum and a maximum over a field, kept by blocks so that threads cannot reorder the sum.</summary>
internal sealed class BlockReduction(int count)
{
    private readonly double[] sums = new double[count / Rows.Block + 1];
    private readonly Vector<float>[] maxima = new Vector<float>[count / Rows.Block + 1];

    public double Sum => sums.Sum();

    public double Largest
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        get
        {
            Vector<float> lanes = default;
            foreach (var block in maxima)
            {
                lanes = Vector.MaxNative(lanes, block);
            }

            float largest = 0;
            for (int lane = 0; lane < Vector<float>.Count; lane++)
            {
                largest = Math.Max(largest, lanes[lane]);
            }

            return largest;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Set(Rows rows, Vector<float> sum, Vector<float> largest) =>
        (sums[rows.From / Rows.Block], maxima[rows.From / Rows.Block]) = (Vector.Sum(sum), largest);
}
