using Bloch.Numerics;

namespace Bloch.Benchmarks;

/// <summary>Matrix products at the sizes of the transport and plane-wave solvers, against OpenBLAS.</summary>
internal sealed class ProductComparison : IPeerComparison
{
    public string Name => "products";

    public IEnumerable<PeerRow> Run()
    {
        yield return Compare(23, 23, 23, complex: true);
        yield return Compare(46, 46, 46, complex: true);
        yield return Compare(100, 100, 100, complex: true);
        yield return Compare(46, 1, 46, complex: true);
        yield return Compare(46, 4, 46, complex: true);
        yield return Compare(23, 23, 23, complex: false);
        yield return Compare(46, 46, 46, complex: false);
        yield return Compare(92, 92, 300, complex: false, Op.Transpose);
        yield return Compare(40, 1500, 2000, complex: false);
        yield return Compare(120, 120, 12000, complex: false, Op.Transpose);
        yield return Compare(12000, 120, 360, complex: false);
        yield return Compare(120, 120, 6000, complex: true, Op.Adjoint);
        yield return Compare(6000, 40, 120, complex: true);
    }

    private static PeerRow Compare(int m, int n, int k, bool complex, Op op = Op.None)
    {
        var a = op == Op.None ? Inputs.Random(m, k, complex) : Inputs.Random(k, m, complex);
        Dense b = Inputs.Random(k, n, complex, seed: 2), c = Dense.Zeros(m, n, complex);
        double[] one = OpenBlas.Pinned<double>(2), zero = OpenBlas.Pinned<double>(2), result = OpenBlas.ToColumns(c);
        double[] left = OpenBlas.ToColumns(a), right = OpenBlas.ToColumns(b);
        one[0] = 1;
        char letter = "NTC"[(int)op];
        var peer = n == 1
            ? OpenBlas.Bind(
                complex ? "zgemv" : "dgemv", letter, a.Rows, a.Columns, one, left, a.Rows, right, 1, zero, result, 1)
            : OpenBlas.Bind(
                complex ? "zgemm" : "dgemm", letter, 'N', m, n, k, one, left, a.Rows, right, k, zero, result, m);
        var (ours, theirs) = Timing.Race(() => Blas.Multiply(a, b, c, opA: op), peer, seconds: 0.3);
        string work = $"Product {(op == Op.None ? "A B" : "A^H B")}, {Inputs.Kind(complex)}, {m} x {k} by {k} x {n}";
        if (OpenBlas.IsInstalled)
        {
            Inputs.RequireSame(work, OpenBlas.ToColumns(c), result);
        }

        return new(work, ours, OpenBlas.Description, OpenBlas.IsInstalled ? theirs : null, 1)
        {
            Note = PeakRate.Describe((complex ? 8.0 : 2.0) * m * n * k, ours),
        };
    }
}
