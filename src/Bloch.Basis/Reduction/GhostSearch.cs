using Bloch.Numerics;

namespace Bloch;

/// <summary>
/// Chooses the direction that best evens out the excess of levels over the points (k, E) of the window. A ghost band
/// parts the points into two sets of different excess, and cannot hide by becoming steeper.
/// </summary>
internal sealed class GhostSearch((int Excess, Dense Complement)[] points)
{
    private const int Angles = 32;
    private const int Sweeps = 3;

    private readonly int size = points[0].Complement.Rows;

    /// <summary>The best combination of the candidates that rotations towards each of them in turn can find.</summary>
    public Dense Best()
    {
        var best = Enumerable.Range(0, size).Select(Unit).OrderBy(x => Turn(x, 0, 1).Spread).Take(3).Select(Descend).MinBy(r => r.Spread);
        var column = Dense.Real(size, 1);
        for (int i = 0; i < size; i++)
        {
            column[i, 0] = best.X[i];
        }

        return column;
    }

    private double[] Unit(int j) => [.. Enumerable.Range(0, size).Select(i => i == j ? 1.0 : 0)];

    private (double[] X, double Spread) Descend(double[] x)
    {
        double spread = double.PositiveInfinity;
        for (int step = 0; step < Sweeps * size && spread > 0; step++)
        {
            (spread, double angle) = Turn(x, step % size, Angles);
            var (sin, cos) = double.SinCosPi(angle);
            x = [.. x.Select((value, i) => (cos * value) + (i == step % size ? sin : 0))];
            double norm = Math.Sqrt(x.Sum(value => value * value));
            x = [.. x.Select(value => value / norm)];
        }

        return (x, spread);
    }

    // The least variance of the excess over cos θ x + sin θ e_j. Of equally good angles it takes the middle one.
    private (double Spread, double Angle) Turn(double[] x, int j, int angles)
    {
        double[] turns = [.. Enumerable.Range(0, angles).Select(a => 0.49 * Math.Pow(((2.0 * a) - (angles / 2 * 2)) / angles, 3))];
        (double Sin, double Cos)[] rotations = Array.ConvertAll(turns, double.SinCosPi);
        long[] sums = new long[angles], squares = new long[angles];
        foreach (var (excess, s) in points)
        {
            double xx = 0, xj = 0;
            for (int i = 0; i < size; i++)
            {
                double sum = 0;
                var row = s.Row(i);
                for (int l = 0; l < size; l++)
                {
                    sum += row[l] * x[l];
                }

                (xx, xj) = (xx + (sum * x[i]), i == j ? sum : xj);
            }

            for (int a = 0; a < angles; a++)
            {
                var (sin, cos) = rotations[a];
                int next = excess + ((cos * cos * xx) + (2 * sin * cos * xj) + (sin * sin * s[j, j]) < 0 ? 1 : 0);
                sums[a] += next;
                squares[a] += next * next;
            }
        }

        long[] spreads = [.. sums.Zip(squares, (sum, square) => (square * points.Length) - (sum * sum))];
        int first = Array.IndexOf(spreads, spreads.Min());
        return (spreads[first], turns[first + (spreads.Skip(first).TakeWhile(s => s == spreads[first]).Count() / 2)]);
    }
}
