using System.Numerics;
using System.Runtime.CompilerServices;

namespace Bloch;

/// <summary>Solves (K + S + C) x = b by preconditioned conjugate gradients, starting from the last solution.</summary>
internal sealed class ConjugateGradients
{
    private const int MostIterations = 500;
    private readonly PackedMatrix<double> offDiagonal;
    private readonly Field<double> diagonal, correction, direction, image;
    private readonly double[] history = new double[MostIterations + 1];

    // The longest step so far. Steps never exceed 1/λ, where λ is the least eigenvalue of the preconditioned matrix,
    // and the error is at most about |correction|/λ.
    private double longestStep = 2;

    public ConjugateGradients(SparseRows stiffness)
    {
        int count = stiffness.RowCount;
        offDiagonal = PackedMatrix<double>.OffDiagonal(stiffness);
        (diagonal, correction, image, Shift, Right) = (new(count), new(count), new(count), new(count), new(count));
        (direction, Solution) = (new(count, offDiagonal.Halo), new(count, offDiagonal.Halo));
        stiffness.Diagonal().CopyTo(diagonal.Values);
    }

    /// <summary>S, the diagonal that changes between solves.</summary>
    public Field<double> Shift { get; }

    /// <summary>b. A solve leaves the residual in it.</summary>
    public Field<double> Right { get; }

    public Field<double> Solution { get; }

    /// <summary>Adds C x to its second argument. C is symmetric and positive semidefinite; null means zero.</summary>
    public Action<Field<double>, Field<double>>? Coupling { get; set; }

    /// <summary>Iterates until the estimate of the largest error in x is within the tolerance.</summary>
    /// <returns>How often the preconditioner was applied.</returns>
    public int Solve(IPreconditioner preconditioner, double tolerance, RunControl control)
    {
        Multiply(Solution);
        Advance(Right, -1, image);
        direction.Values.Clear();
        double previous = double.PositiveInfinity;
        for (int iteration = 0; ; iteration++)
        {
            control.Cancellation.ThrowIfCancellationRequested();
            preconditioner.Apply(Right, correction);
            var (product, largest) = Measure(Right, correction);
            history[iteration] = longestStep * largest;
            if (history[iteration] <= tolerance && double.IsFinite(product))
            {
                Advance(Solution, 1, correction);
                return iteration + 1;
            }

            Turn(product / previous);
            double step = product / Multiply(direction);
            if (iteration == MostIterations || !(step > 0) || !double.IsFinite(step))
            {
                throw Failure(iteration, tolerance);
            }

            Advance(Solution, step, direction);
            Advance(Right, -step, image);
            (previous, longestStep) = (product, Math.Max(longestStep, step));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Advance(Field<double> target, double step, Field<double> along)
    {
        Span<Vector<double>> x = target.Vectors(0, target.Padded), p = along.Vectors(0, target.Padded);
        for (int i = 0; i < x.Length; i++)
        {
            x[i] += step * p[i];
        }
    }

    /// <summary>a·b and the largest |b|.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (double Product, double Largest) Measure(Field<double> first, Field<double> second)
    {
        Span<Vector<double>> a = first.Vectors(0, first.Padded), b = second.Vectors(0, first.Padded);
        Vector<double> sum = default, most = default;
        for (int i = 0; i < a.Length; i++)
        {
            sum += a[i] * b[i];
            most = Vector.MaxNative(most, Vector.Abs(b[i]));
        }

        double largest = 0;
        for (int lane = 0; lane < Vector<double>.Count; lane++)
        {
            largest = Math.Max(largest, most[lane]);
        }

        return (Vector.Sum(sum), largest);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Turn(double keep)
    {
        Span<Vector<double>> p = direction.Vectors(0, image.Padded), z = correction.Vectors(0, image.Padded);
        for (int i = 0; i < p.Length; i++)
        {
            p[i] = z[i] + keep * p[i];
        }
    }

    /// <summary>Sets image = A x and returns x·A x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Multiply(Field<double> input)
    {
        Vector<double> sum = default;
        for (int from = 0; from < image.Padded; from += Field.Block)
        {
            int to = Math.Min(from + Field.Block, image.Padded);
            offDiagonal.Multiply(input, image, from, to);
            Span<Vector<double>> x = input.Vectors(from, to), y = image.Vectors(from, to);
            Span<Vector<double>> d = diagonal.Vectors(from, to), s = Shift.Vectors(from, to);
            for (int i = 0; i < y.Length; i++)
            {
                y[i] += (d[i] + s[i]) * x[i];
                sum += x[i] * y[i];
            }
        }

        Coupling?.Invoke(input, image);
        return Coupling is null ? Vector.Sum(sum) : Measure(input, image).Product;
    }

    /// <summary>Forgets the failed attempt, so that the next solve does not start from it.</summary>
    private InvalidOperationException Failure(int iteration, double tolerance)
    {
        foreach (var field in new[] { Solution, Right, direction, image, correction })
        {
            field.Vectors(0, field.Padded).Clear();
        }

        longestStep = 2;
        return Guard.Refusal(
            $"The Poisson solver did not converge: its error went from {history[0]:G3} to {history[iteration]:G3} eV in {iteration} iterations, and the tolerance is {tolerance:G3} eV. Check the size of the charges and the quality of the mesh, or use LinearSolver.Direct.");
    }
}
