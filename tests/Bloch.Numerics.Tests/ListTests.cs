namespace Bloch.Numerics.Tests;

/// <summary>The passes over a list agree with plain sums, whether or not its length fills the vectors.</summary>
public class ListTests
{
    public static TheoryData<int> Lengths => [1, 3, 4, 8, 9, 31];

    [Theory]
    [MemberData(nameof(Lengths))]
    public void Each_pass_agrees_with_a_plain_loop(int length)
    {
        var random = new Random(length);
        double[] a = [.. Enumerable.Range(0, length).Select(_ => random.NextDouble() - 0.5)];
        double[] b = [.. Enumerable.Range(0, length).Select(_ => random.NextDouble() - 0.5)];
        double[] difference = [.. a.Zip(b, (x, y) => x - y)];
        Assert.Equal(difference, Blas.Difference(a, b));
        Assert.Equal(difference.Max(Math.Abs), Blas.Distance(a, b));
        Assert.Equal(a.Sum(Math.Abs), Blas.SumOfMagnitudes(a), 1e-14);
        Assert.Equal((a.Min(), a.Max()), Blas.Extremes(a));
    }
}
