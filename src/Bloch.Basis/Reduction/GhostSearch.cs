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
    // So many gradient descents run side by side, each from a random direction. They fill whole SIMD vectors.
    private const int Starts = 16;

    // The steps of each descent.
    private const int Steps = 40;

    // The candidates come in order of importance. The random start of number i is divided by 1 + i over this.
    private const double StartFalloff = 4;

    // The share of a descent's velocity that it keeps from one step to the next.
    private const double Momentum = 0.6;

    // The length of the first step, for a direction of norm 1.
    private const double FirstStepLength = 0.2;

    // The step shrinks geometrically, by this factor over the whole descent.
    private const double StepShrinkage = 0.01;

    // The width over which the loss rounds off the sign of a complement, at the first step.
    private const double FirstSoftness = 0.5;

    // That width shrinks geometrically, by this factor over the whole descent.
    private const double SoftnessShrinkage = 0.2;

    // Keeps a scale that vanishes from being divided by.
    private const double LeastScale = 1e-300;

    private readonly CountingPoints[] points;
    private readonly int candidates;

    // The number of counting points, over all k.
    private readonly int pointCount;

    // For each descent, the highest excess at which it tries to add a level. Where there are several ghosts the excess
    // takes more than two values, and each descent aims at another of the steps between them.
    private readonly double[] aims = new double[Starts];

    // For each k, its scale and then its complements, one below the other.
    private readonly Dense[] forms;

    public GhostSearch(CountingPoints[] points)
    {
        this.points = points;
        candidates = points[0].Scale.Rows;
        forms = Array.ConvertAll(points, StackForms);

        int[] excess = [.. points.SelectMany(atK => atK.Excess)];
        pointCount = excess.Length;
        int lowest = excess.Min();
        int ghosts = Math.Max(1, excess.Max() - lowest);
        for (int start = 0; start < Starts; start++)
        {
            aims[start] = lowest + (start % ghosts);
        }
    }

    /// <summary>The mix of the candidates that makes the count most even, of all that the descents meet.</summary>
    /// <param name="tilt">
    /// A form that is added to the loss. It decides between mirror images along z, so that rounding does not.
    /// </param>
    public Dense Best(Dense tilt)
    {
        var x = RandomStarts();
        var velocity = Dense.Real(candidates, Starts);
        var gradient = Dense.Real(candidates, Starts);
        var best = Dense.Real(candidates, 1);
        var bestScore = (Variance: double.PositiveInfinity, Loss: 0.0);
        for (int step = 0; step < Steps; step++)
        {
            double progress = (double)step / Steps;
            double softness = FirstSoftness * Math.Pow(SoftnessShrinkage, progress);
            Blas.NormaliseColumns(x);
            var tilted = Blas.Product(tilt, x);
            var scores = Evaluate(x, softness, gradient);
            for (int start = 0; start < Starts; start++)
            {
                var mix = x.ColumnRange(start, 1);
                var score = scores[start];
                score.Loss += Blas.Dot(mix, tilted.ColumnRange(start, 1)).Real;

                // The variance decides, and the loss breaks its ties.
                if (score.CompareTo(bestScore) < 0)
                {
                    bestScore = score;
                    Blas.Copy(mix, best);
                }
            }

            double stepLength = FirstStepLength * Math.Pow(StepShrinkage, progress);
            Blas.NormaliseColumns(gradient);
            Blas.Combine(Momentum, velocity, -stepLength, gradient, velocity);
            Blas.Add(1, velocity, x);
        }

        return best;
    }

    private Dense StackForms(CountingPoints atK)
    {
        var stack = Dense.Real((1 + atK.Excess.Length) * candidates, candidates);
        foreach (var (i, form) in atK.Complements.Prepend(atK.Scale).Index())
        {
            Blas.Copy(form, stack.RowRange(i * candidates, candidates));
        }

        return stack;
    }

    /// <summary>A column for each descent. The seed is fixed, so that a reduction can be repeated.</summary>
    private Dense RandomStarts()
    {
        var x = Dense.Real(candidates, Starts);
        var random = new Random(candidates);
        for (int candidate = 0; candidate < candidates; candidate++)
        {
            for (int start = 0; start < Starts; start++)
            {
                x[candidate, start] = (random.NextDouble() - 0.5) / (1 + (candidate / StartFalloff));
            }
        }

        return x;
    }

    /// <summary>Scores the mix in each column of x, and writes the gradient of its loss, up to a factor.</summary>
    /// <remarks>
    /// The variance is that of the excess over all points once the mix is added, times their number squared. It moves
    /// in steps, so the descent follows the loss, which counts smoothly the points on the wrong side:
    /// Σ ± u / √(u² + softness²), with u = xᵀ S x / xᵀ Scale x, and the plus sign where a level should be added.
    /// </remarks>
    private (double Variance, double Loss)[] Evaluate(Dense x, double softness, Dense gradient)
    {
        int lanes = Vector<double>.Count;
        var one = Vector<double>.One;
        var totals = new (Vector<double> Sum, Vector<double> Squares, Vector<double> Loss)[Starts / lanes];
        Blas.Clear(gradient);
        foreach (var (atK, stack) in points.Zip(forms))
        {
            using var scratch = Scratch.Open();
            var products = scratch.Product(stack, x);
            for (int start = 0; start < Starts; start += lanes)
            {
                ref var total = ref totals[start / lanes];
                var aim = new Vector<double>(aims, start);
                var scale = new Vector<double>(LeastScale) + QuadraticForm(x, products, form: 0, start);
                var scaleSlope = Vector<double>.Zero;
                for (int point = 0; point < atK.Excess.Length; point++)
                {
                    var u = QuadraticForm(x, products, point + 1, start) / scale;
                    var excess = new Vector<double>(atK.Excess[point]);
                    var addsLevel = Vector.LessThan(u, Vector<double>.Zero);
                    var newExcess = Vector.ConditionalSelect(addsLevel, excess + one, excess);
                    total.Sum += newExcess;
                    total.Squares += newExcess * newExcess;

                    var sign = Vector.ConditionalSelect(Vector.LessThanOrEqual(excess, aim), one, -one);
                    var root = Vector.SquareRoot((u * u) + (softness * softness * one));
                    total.Loss += sign * u / root;

                    // The term's gradient is slope · (S x − u Scale x). Its second part is summed over the points.
                    var slope = sign / (root * root * root * scale);
                    scaleSlope -= slope * u;
                    AddToGradient(slope, products, point + 1, start, gradient);
                }

                AddToGradient(scaleSlope, products, form: 0, start, gradient);
            }
        }

        var scores = new (double Variance, double Loss)[Starts];
        for (int start = 0; start < Starts; start++)
        {
            var (sum, squares, loss) = totals[start / lanes];
            int lane = start % lanes;
            scores[start] = ((squares[lane] * pointCount) - (sum[lane] * sum[lane]), loss[lane]);
        }

        return scores;
    }

    /// <summary>xᵀ F x for one form F of a stack, for the vector of descents that begins at a column.</summary>
    private Vector<double> QuadraticForm(in Dense x, in Dense products, int form, int column)
    {
        var sum = Vector<double>.Zero;
        Span<double> mixes = x.Storage[column..];
        Span<double> product = products.Storage[((form * candidates * Starts) + column)..];
        for (int at = 0; at < candidates * Starts; at += Starts)
        {
            sum += Vector.LoadUnsafe(ref mixes[at]) * Vector.LoadUnsafe(ref product[at]);
        }

        return sum;
    }

    /// <summary>Adds F x, times a factor for each of those descents, to the gradient.</summary>
    private void AddToGradient(Vector<double> factors, in Dense products, int form, int column, in Dense gradient)
    {
        Span<double> target = gradient.Storage[column..];
        Span<double> product = products.Storage[((form * candidates * Starts) + column)..];
        for (int at = 0; at < candidates * Starts; at += Starts)
        {
            var sum = Vector.LoadUnsafe(ref target[at]) + (factors * Vector.LoadUnsafe(ref product[at]));
            sum.StoreUnsafe(ref target[at]);
        }
    }
}
