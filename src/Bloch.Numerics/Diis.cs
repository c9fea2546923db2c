using System.Runtime.InteropServices;

namespace Bloch.Numerics;

/// <summary>
/// Pulay's DIIS for x = F(x), in Anderson's form: the next input is the combination of past outputs whose residual
/// F(x) − x is least. It stores the changes from one step to the next, which sample the Jacobian. Not thread-safe.
/// </summary>
/// <param name="history">The most changes that are kept.</param>
/// <param name="threads">The threads that may share the work on long vectors. The result does not depend on it.</param>
internal sealed class Diis(int history, int threads = 1)
{
    // The elements that a thread takes at a time, which stay in its cache.
    private const int Stretch = 8192;

    // A direction whose eigenvalue of the overlap is below this share of the largest depends on the others.
    private const double Dependent = 1e-10;

    private readonly List<Change> changes = [];

    // The vectors of the last step. Two are reused: in a long device, fresh memory costs more than the sums.
    private (double[] Residual, double[] Output, double[] Step)? last;

    /// <summary>Begins another problem, for which the stored changes still hold.</summary>
    public void Restart() => last = null;

    /// <summary>Drops the stored changes.</summary>
    public void Forget() => changes.Clear();

    /// <summary>a + factor b, in a new array.</summary>
    public double[] Sum(double[] a, double factor, double[] b) => Combine(a, factor, b, Fresh(a.Length));

    /// <summary>The step from the input to the best combination of outputs. The next call overwrites it.</summary>
    /// <param name="residual">The output less the input. The next call overwrites it too.</param>
    /// <param name="output">It is kept, and must not change until the next call.</param>
    /// <param name="weights">If given, the residual is measured with them. They may differ at each step.</param>
    public double[] Step(double[] residual, double[] output, double[]? weights = null)
    {
        if (last is { } before)
        {
            double[] residualChange = Combine(residual, -1, before.Residual, before.Residual);
            double[] outputChange = Combine(output, -1, before.Output, before.Step);
            Remember(residualChange, outputChange);
        }

        double[] shares = weights is null ? Shares(residual) : WeightedShares(residual, weights);
        double[] step = Fresh(residual.Length);
        ForStretches(step.Length, elements =>
        {
            residual.AsSpan(elements).CopyTo(step.AsSpan(elements));
            for (int i = 0; i < shares.Length; i++)
            {
                Blas.Axpy(-shares[i], changes[i].Output.AsSpan(elements), step.AsSpan(elements));
            }
        });
        last = (residual, output, step);
        return step;
    }

    private static double[] Fresh(int length) => GC.AllocateUninitializedArray<double>(length);

    /// <summary>
    /// Solves the normal equations of a least-squares problem by the eigenvectors of their matrix, which is destroyed.
    /// That drops the dependent directions of a history that has nearly converged.
    /// </summary>
    private static double[] LeastSquares(Dense overlaps, ReadOnlySpan<double> projections)
    {
        int count = overlaps.Rows;
        using var scratch = Scratch.Open();
        var columns = scratch.Real(count, count);
        var values = scratch.Numbers(count);
        HermitianEigen.Solve(overlaps, values, columns);
        var vectors = scratch.Copy(columns, Op.Transpose);
        double[] solution = new double[count];
        for (int k = count - 1; k >= 0 && values[k] > Dependent * values[count - 1]; k--)
        {
            Blas.Axpy(Blas.Dot(vectors.Row(k), projections) / values[k], vectors.Row(k), solution);
        }

        return solution;
    }

    /// <summary>The mix of the stored changes of the residual that comes nearest to a residual.</summary>
    private double[] Shares(double[] residual)
    {
        using var scratch = Scratch.Open();
        var overlaps = scratch.Real(changes.Count, changes.Count);
        for (int i = 0; i < changes.Count; i++)
        {
            CollectionsMarshal.AsSpan(changes[i].Overlaps).CopyTo(overlaps.Row(i));
        }

        return LeastSquares(overlaps, Project(residual));
    }

    /// <summary>The same under weights, for which the stored overlaps do not hold.</summary>
    private double[] WeightedShares(double[] residual, double[] weights)
    {
        int count = changes.Count;
        using var scratch = Scratch.Open();
        var rows = scratch.Real(count + 1, residual.Length);
        double[] scales = new double[count + 1];
        for (int i = 0; i <= count; i++)
        {
            var row = rows.Row(i);
            double[] vector = i < count ? changes[i].Residual : residual;
            for (int j = 0; j < row.Length; j++)
            {
                row[j] = weights[j] * vector[j];
            }

            // Each change gets unit length again, so that the late and small ones count as much as the first.
            double length = i < count ? Blas.Norm(rows.RowRange(i, 1)) : 1;
            scales[i] = length > 1e-100 ? 1 / length : 0;
        }

        Blas.ScaleRows(rows, scales);
        var overlaps = scratch.Real(count + 1, count + 1);
        Blas.MultiplySymmetric(rows, rows, overlaps, opB: Op.Transpose);
        double[] shares = LeastSquares(overlaps.Block(0, 0, count, count), overlaps.Row(count)[..count]);
        for (int i = 0; i < count; i++)
        {
            shares[i] *= scales[i];
        }

        return shares;
    }

    /// <summary>The overlap of a vector with each stored change of the residual.</summary>
    private double[] Project(double[] vector)
    {
        double[] overlaps = new double[changes.Count];
        Scheduler.For(overlaps.Length, threads, i => overlaps[i] = Blas.Dot(changes[i].Residual, vector), default);
        return overlaps;
    }

    /// <summary>result = a + factor b. It may be b itself.</summary>
    private double[] Combine(double[] a, double factor, double[] b, double[] result)
    {
        ForStretches(a.Length, elements =>
        {
            var x = a.AsSpan(elements);
            var y = b.AsSpan(elements);
            var sum = result.AsSpan(elements);
            for (int j = 0; j < sum.Length; j++)
            {
                sum[j] = x[j] + (factor * y[j]);
            }
        });
        return result;
    }

    private void ForStretches(int length, Action<Range> body)
    {
        int stretches = (length + Stretch - 1) / Stretch;
        Scheduler.For(stretches, threads, i => body((i * Stretch)..Math.Min((i + 1) * Stretch, length)), default);
    }

    private void Remember(double[] residual, double[] output)
    {
        double norm = Math.Sqrt(Blas.Dot(residual, residual));
        if (norm == 0)
        {
            return;
        }

        double scale = 1 / norm;
        for (int j = 0; j < residual.Length; j++)
        {
            residual[j] *= scale;
            output[j] *= scale;
        }

        if (changes.Count == history)
        {
            changes.RemoveAt(0);
            foreach (var change in changes)
            {
                change.Overlaps.RemoveAt(0);
            }
        }

        double[] overlaps = Project(residual);
        foreach (var (stored, overlap) in changes.Zip(overlaps))
        {
            stored.Overlaps.Add(overlap);
        }

        changes.Add(new(residual, output, [.. overlaps, 1]));
    }

    /// <summary>What changed from one step to the next, scaled so that the residual's change has unit length.</summary>
    /// <param name="Residual">The change of the residual.</param>
    /// <param name="Output">That of the output.</param>
    /// <param name="Overlaps">Those of the residual's change with every stored one.</param>
    private sealed record Change(double[] Residual, double[] Output, List<double> Overlaps);
}
