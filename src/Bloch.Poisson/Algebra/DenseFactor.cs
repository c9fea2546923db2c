namespace Bloch;

/// <summary>The Cholesky factor L Lᵀ of a small matrix plus a changing diagonal, redone in place.</summary>
internal sealed class DenseFactor(SparseRows matrix) : IPreconditioner
{
    public const int LargestSize = 64;
    private readonly Field<float> result = new(matrix.RowCount);
    private readonly int size = matrix.RowCount;
    private readonly double[] lower = new double[matrix.RowCount * matrix.RowCount], work = new double[matrix.RowCount];

    public Field<float> Right { get; } = new(matrix.RowCount);

    public static InvalidOperationException Singular() => Guard.Refusal(
        $"The electrostatic problem is singular to working precision: some part of it is tied to no gate and has next to no screening. Add a gate, or check that the mesh is connected.");

    public void Shift()
    {
        for (int i = 0; i < size; i++)
        {
            var row = lower.AsSpan(i * size, size);
            row.Clear();
            for (int e = matrix.Start[i]; e < matrix.Start[i + 1]; e++)
            {
                row[matrix.Columns[e]] = matrix.Values[e];
            }

            Forward(row[..i]);
            double diagonal = row[i] + Right.Values[i], pivot = diagonal - Dot(row[..i], row);
            row[i] = pivot > 1e-13 * diagonal ? Math.Sqrt(pivot) : throw Singular();
        }
    }

    public Field<float> Apply()
    {
        for (int i = 0; i < size; i++)
        {
            work[i] = Right.Values[i];
        }

        Forward(work);
        for (int i = size - 1; i >= 0; i--)
        {
            double x = work[i] / lower[i * size + i];
            result.Values[i] = (float)x;
            for (int j = 0; j < i; j++)
            {
                work[j] -= lower[i * size + j] * x;
            }
        }

        return result;
    }

    private static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        double sum = 0;
        for (int k = 0; k < a.Length; k++)
        {
            sum += a[k] * b[k];
        }

        return sum;
    }

    /// <summary>x ← L⁻¹ x, with as many rows of L as x is long.</summary>
    private void Forward(Span<double> x)
    {
        for (int i = 0; i < x.Length; i++)
        {
            x[i] = (x[i] - Dot(x[..i], lower.AsSpan(i * size))) / lower[i * size + i];
        }
    }
}
