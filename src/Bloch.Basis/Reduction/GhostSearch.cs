using System.Numerics;
using Bloch.Numerics;

namespace Bloch;

/// <summary>The energies E at one k at which levels are counted.</summary>
/// <param name="Excess">For each, the reduced levels below E, less the true ones.</param>
/// <param name="Complements">
/// For each, S, such that adding the combination x of the candidates raises the count if xᵀ S x is negative.
/// </param>
/// <param name="Scale">A positive matrix of the size of S, to measure them by.</param>
internal sealed record CountingPoints(int[] Excess, Dense[] Complements, Dense Scale);

/// <summary>
/// Chooses the function whose addition best removes a ghost band. On one side of a ghost, in the plane of k and E, the
/// reduced chain has one more level below E than on the other. A new function adds a level below some points and not
/// others. The best one adds it just where the count is low, which makes the count the same everywhere.
/// </summary>
internal sealed class GhostSearch
{
    // Gradient descents run side by side from so many random directions, for so many steps.
    private const int Starts = 16;
    private const int Steps = 60;

    private readonly CountingPoints[] points;
    private readonly int size, count, lowest, levels;

    // For each k, its scale and then its complements, one below the other.
    private readonly Dense[] forms;

    public GhostSearch(CountingPoints[] points)
    {
        int[] excess = [.. points.SelectMany(k => k.Excess)];
        this.points = points;
        size = points[0].Scale.Rows;
        count = excess.Length;
        lowest = excess.Min();
        levels = Math.Max(1, excess.Max() - lowest);
        forms = Array.ConvertAll(points, k => Dense.Real((1 + k.Excess.Length) * size, size));
        foreach (var (k, stack) in points.Zip(forms))
        {
            foreach (var (i, form) in k.Complements.Prepend(k.Scale).Index())
            {
                Blas.Copy(form, stack.RowRange(i * size, size));
            }
        }
    }

    /// <summary>The mix of the candidates that makes the count most even, of all that the descents meet.</summary>
    /// <param name="tilt">
    /// A form that is added to the loss. It decides between mirror images along z, so that rounding does not.
    /// </param>
    public Dense Best(Dense tilt)
    {
        Dense x = Dense.Real(size, Starts), velocity = Dense.Real(size, Starts), best = Dense.Real(size, 1);
        var gradient = Dense.Real(size, Starts);
        var random = new Random(size);
        for (int i = 0; i < size * Starts; i++)
        {
            x[i / Starts, i % Starts] = (random.NextDouble() - 0.5) / (1 + (i / Starts / 4.0));
        }

        var least = (Variance: double.PositiveInfinity, Loss: 0.0);
        for (int step = 0; step < Steps; step++)
        {
            double progress = (double)step / Steps;
            Blas.NormaliseColumns(x);
            var tilted = Blas.Product(tilt, x);
            foreach (var (start, (variance, loss)) in Evaluate(x, 0.5 * Math.Pow(0.2, progress), gradient).Index())
            {
                var score = (variance, loss + Blas.Dot(x.ColumnRange(start, 1), tilted.ColumnRange(start, 1)).Real);
                if (score.CompareTo(least) < 0)
                {
                    least = score;
                    Blas.Copy(x.ColumnRange(start, 1), best);
                }
            }

            Blas.NormaliseColumns(gradient);

            // Momentum 0.6, and a step that shrinks from 0.2 to 0.002.
            Blas.Combine(0.6, velocity, -0.2 * Math.Pow(0.01, progress), gradient, velocity);
            Blas.Add(1, velocity, x);
        }

        return best;
    }

    // The loss counts smoothly the points on the wrong side: Σ u / √(u² + softness²), with u = ± xᵀ S x / xᵀ Scale x.
    // Where there are several ghosts, each descent aims at another.
    private (double Variance, double Loss)[] Evaluate(Dense x, double softness, Dense gradient)
    {
        int width = Vector<double>.Count;
        double[] aims = [.. Enumerable.Range(0, Starts).Select(a => (double)(lowest + (a % levels)))];
        var totals = new (Vector<double> Sum, Vector<double> Squares, Vector<double> Loss)[Starts / width];
        Blas.Clear(gradient);
        foreach (var (k, stack) in points.Zip(forms))
        {
            using var scratch = Scratch.Open();
            var products = scratch.Product(stack, x);
            for (int a = 0; a < Starts; a += width)
            {
                ref var total = ref totals[a / width];
                Vector<double> one = Vector<double>.One, scale = new Vector<double>(1e-300) + Dot(x, products, 0, a);
                var scaleSlope = Vector<double>.Zero;
                for (int e = 0; e < k.Excess.Length; e++)
                {
                    Vector<double> u = Dot(x, products, e + 1, a) / scale, excess = new(k.Excess[e]);
                    var sign = Vector.ConditionalSelect(Vector.LessThanOrEqual(excess, new(aims, a)), one, -one);
                    var next = Vector.ConditionalSelect(Vector.LessThan(u, default), excess + one, excess);
                    var root = Vector.SquareRoot((u * u) + (softness * softness * one));
                    var slope = sign / (root * root * root * scale);
                    total = (total.Sum + next, total.Squares + (next * next), total.Loss + (sign * u / root));
                    scaleSlope -= slope * u;
                    Add(slope, products, e + 1, a, gradient);
                }

                Add(scaleSlope, products, 0, a, gradient);
            }
        }

        return [.. totals.SelectMany(t => Enumerable.Range(0, width)
            .Select(a => ((t.Squares[a] * count) - (t.Sum[a] * t.Sum[a]), t.Loss[a])))];
    }

    /// <summary>xᵀ F x for one form of a stack, and for a vector of descents from the one at a column on.</summary>
    private Vector<double> Dot(in Dense x, in Dense products, int form, int column)
    {
        var sum = Vector<double>.Zero;
        Span<double> left = x.Storage[column..], right = products.Storage[((form * size * Starts) + column)..];
        for (int at = 0; at < size * Starts; at += Starts)
        {
            sum += Vector.LoadUnsafe(ref left[at]) * Vector.LoadUnsafe(ref right[at]);
        }

        return sum;
    }

    /// <summary>Adds F x, times a factor for each of those descents, to the gradient.</summary>
    private void Add(Vector<double> factors, in Dense products, int form, int column, in Dense gradient)
    {
        Span<double> to = gradient.Storage[column..], from = products.Storage[((form * size * Starts) + column)..];
        for (int at = 0; at < size * Starts; at += Starts)
        {
            (Vector.LoadUnsafe(ref to[at]) + (factors * Vector.LoadUnsafe(ref from[at]))).StoreUnsafe(ref to[at]);
        }
    }
}
