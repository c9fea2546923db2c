namespace Bloch.Numerics;

/// <summary>Anderson's method for x = F(x), with weights that may change at each step. Not thread-safe.</summary>
/// <param name="history">The most differences between steps that are kept.</param>
internal sealed class Anderson(int history)
{
    private readonly List<(double[] Residual, double[] Output)> differences = [];
    private (double[] Residual, double[] Output)? last;

    /// <summary>The combination of the outputs so far whose weighted residual is least.</summary>
    public double[] Mix(double[] input, double[] output, double[] weights)
    {
        double[] residual = Difference(output, input), mixed = [.. output];
        if (last is { } before)
        {
            differences.RemoveRange(0, differences.Count == history ? 1 : 0);
            differences.Add((Difference(residual, before.Residual), Difference(output, before.Output)));
        }

        last = (residual, output);

        // Gram–Schmidt from the newest difference back. One that the newer ones nearly span is left out.
        List<(double[] Direction, double Square, double[] Output)> basis = [];
        double[] rest = Weighted(residual, weights);
        foreach (var (change, moved) in Enumerable.Reverse(differences))
        {
            double[] direction = Weighted(change, weights), image = [.. moved];
            double whole = Blas.Dot(direction, direction);
            foreach (var other in basis)
            {
                double overlap = Blas.Dot(other.Direction, direction) / other.Square;
                Blas.Axpy(-overlap, other.Direction, direction);
                Blas.Axpy(-overlap, other.Output, image);
            }

            double left = Blas.Dot(direction, direction);
            if (left > 1e-8 * whole && left > 1e-200)
            {
                basis.Add((direction, left, image));
                double share = Blas.Dot(direction, rest) / left;
                Blas.Axpy(-share, direction, rest);
                Blas.Axpy(-share, image, mixed);
            }
        }

        return mixed;
    }

    private static double[] Difference(double[] a, double[] b)
    {
        double[] result = [.. a];
        Blas.Axpy(-1, b, result);
        return result;
    }

    private static double[] Weighted(double[] values, double[] weights)
    {
        double[] result = new double[values.Length];
        for (int i = 0; i < result.Length; i++)
        {
            result[i] = values[i] * weights[i];
        }

        return result;
    }
}
