using System.Runtime.InteropServices;
using Bloch.Numerics;

namespace Bloch;

/// <summary>
/// Pulay's DIIS, in Anderson's form: the next input is the combination of past outputs whose residual is least. What it
/// stores, differences between steps, samples the Jacobian, and stays useful at the neighbouring bias.
/// </summary>
internal sealed class Diis(int history)
{
    private readonly List<(double[] Residual, double[] Output, List<double> Overlaps)> differences = [];
    private (double[] Residual, double[] Output)? last;

    /// <summary>Begins a new fixed-point problem, with or without what is known of the Jacobian.</summary>
    public void Restart(bool keepDifferences)
    {
        last = null;
        differences.RemoveRange(0, keepDifferences ? 0 : differences.Count);
    }

    public double[] Next(double[] input, double[] output)
    {
        double[] residual = Difference(output, input), next = [.. output];
        if (last is { } before && history > 0)
        {
            Remember(Difference(residual, before.Residual), Difference(output, before.Output));
        }

        last = (residual, output);
        int m = differences.Count;
        using var scratch = Scratch.Open();
        Dense overlaps = scratch.Real(m, m), vectors = scratch.Real(m, m);
        Span<double> values = scratch.Numbers(m), projections = scratch.Numbers(m), weights = scratch.Numbers(m);
        for (int i = 0; i < m; i++)
        {
            CollectionsMarshal.AsSpan(differences[i].Overlaps).CopyTo(overlaps.Row(i));
            projections[i] = Blas.Dot(differences[i].Residual, residual);
        }

        // Least squares by the singular values, which drops the dependent directions of a nearly converged history.
        HermitianEigen.Solve(overlaps, values, vectors);
        Blas.Copy(vectors, overlaps, Op.Transpose);
        weights.Clear();
        for (int k = m - 1; k >= 0 && values[k] > 1e-10 * values[m - 1]; k--)
        {
            Blas.Axpy(Blas.Dot(overlaps.Row(k), projections) / values[k], overlaps.Row(k), weights);
        }

        for (int i = 0; i < m; i++)
        {
            Blas.Axpy(-weights[i], differences[i].Output, next);
        }

        // A step against the residual heads for an unstable solution, or for the ghost of one that has just vanished at
        // a fold of a bistable curve. Plain steps follow the charge's own relaxation away from both.
        if (Blas.Dot(Difference(next, input), residual) < 0)
        {
            differences.Clear();
            return output;
        }

        return next;
    }

    private static double[] Difference(double[] a, double[] b)
    {
        double[] difference = [.. a];
        Blas.Axpy(-1, b, difference);
        return difference;
    }

    private void Remember(double[] residual, double[] output)
    {
        double norm = Math.Sqrt(Blas.Dot(residual, residual));
        if (norm == 0)
        {
            return;
        }

        for (int j = 0; j < residual.Length; j++)
        {
            (residual[j], output[j]) = (residual[j] / norm, output[j] / norm);
        }

        if (differences.Count == history)
        {
            differences.RemoveAt(0);
            differences.ForEach(d => d.Overlaps.RemoveAt(0));
        }

        differences.ForEach(d => d.Overlaps.Add(Blas.Dot(d.Residual, residual)));
        differences.Add((residual, output, [.. differences.Select(d => d.Overlaps[^1]), 1]));
    }
}
