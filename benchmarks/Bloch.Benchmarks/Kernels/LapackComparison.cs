using System.Numerics;
using Bloch.Numerics;

namespace Bloch.Benchmarks;

/// <summary>Inverses and eigenproblems against LAPACK. Both sides pay for a copy of the input.</summary>
internal sealed class LapackComparison : IPeerComparison
{
    private const int WorkSize = 1 << 20;

    private readonly int[] status = OpenBlas.Pinned<int>(1), integers = OpenBlas.Pinned<int>(1 << 12);
    private readonly double[] work = OpenBlas.Pinned<double>(2 * WorkSize), reals = OpenBlas.Pinned<double>(WorkSize);

    public string Name => "lapack";

    public IEnumerable<PeerRow> Run()
    {
        int[] blocks = [23, 46, 100], bases = [23, 46, 120, 250, 500], pencils = [46, 92, 200];
        return blocks.Select(n => Inverse(n, complex: true, symmetric: true))
            .Concat(blocks.Select(n => Inverse(n, complex: true, symmetric: false)))
            .Concat(blocks.Select(n => Inverse(n, complex: false, symmetric: false)))
            .Concat(bases.Select(n => Eigen(n, complex: false)))
            .Concat(bases.Select(n => Eigen(n, complex: true)))
            .Concat(pencils.Select(Schur));
    }

    private PeerRow Inverse(int n, bool complex, bool symmetric)
    {
        var a = symmetric ? Inputs.Symmetric(n, complex, hermitian: false) : Inputs.Random(n, n, complex);
        var inverse = Blas.Clone(a);
        double[] theirs = OpenBlas.ToColumns(a);
        Action factor = OpenBlas.Bind(complex ? "zgetrf" : "dgetrf", n, n, theirs, n, integers, status);
        Action invert = OpenBlas.Bind(complex ? "zgetri" : "dgetri", n, theirs, n, integers, work, WorkSize, status);
        Func<Dense, Complex> ours = symmetric ? Lu.InvertSymmetric : Lu.Invert;
        var row = Race(
            $"Inverse, {Inputs.Kind(complex)}{(symmetric ? " symmetric" : "")}, {n}", "getrf and getri", 1, theirs,
            () => { Blas.Copy(a, inverse); ours(inverse); },
            factor + invert,
            () => (OpenBlas.ToColumns(inverse), theirs));
        if (!symmetric || !OpenBlas.IsInstalled)
        {
            return row;
        }

        // LAPACK has a second way for symmetric matrices, and the faster one counts.
        double[] input = OpenBlas.ToColumns(a);
        double other = Timing.Best(
            (() => input.CopyTo(theirs, 0))
            + OpenBlas.Bind(complex ? "zsytrf" : "dsytrf", 'L', n, theirs, n, integers, work, WorkSize, status)
            + OpenBlas.Bind(complex ? "zsytri" : "dsytri", 'L', n, theirs, n, integers, work, status),
            runs: 50);
        return other < row.PeerSeconds
            ? row with { Peer = $"{OpenBlas.Description}: sytrf and sytri", PeerSeconds = other }
            : row;
    }

    private PeerRow Eigen(int n, bool complex)
    {
        Dense a = Inputs.Symmetric(n, complex, hermitian: true), vectors = Blas.Clone(a);
        double[] theirs = OpenBlas.ToColumns(a), values = new double[n], levels = OpenBlas.Pinned<double>(n);
        var peer = complex
            ? OpenBlas.Bind(
                "zheevd", 'V', 'L', n, theirs, n, levels, work, WorkSize, reals, WorkSize,
                integers, integers.Length, status)
            : OpenBlas.Bind(
                "dsyevd", 'V', 'L', n, theirs, n, levels, work, WorkSize, integers, integers.Length, status);
        return Race(
            $"Hermitian eigenvectors, {Inputs.Kind(complex)}, {n}", complex ? "heevd" : "syevd", 0.7, theirs,
            () => HermitianEigen.Solve(a, values, vectors), peer, () => (values, levels));
    }

    private PeerRow Schur(int n)
    {
        Dense a = Inputs.Random(n, n, complex: false), t = Blas.Clone(a), q = Blas.Clone(a);
        double[] theirs = OpenBlas.ToColumns(a), re = OpenBlas.Pinned<double>(n), im = OpenBlas.Pinned<double>(n);
        var values = new Complex[n];
        var peer = OpenBlas.Bind(
            "dgees", 'V', 'N', 0, n, theirs, n, 0, re, im, reals, n, work, WorkSize, integers, status);
        return Race(
            $"Real Schur form, {n}", "gees", null, theirs,
            () => { Blas.Copy(a, t); RealSchur.Decompose(t, q, values); },
            peer,
            () => ([.. values.Select(value => value.Real).Order()], [.. re.Order()]));
    }

    private PeerRow Race(
        string name, string routine, double? target, double[] matrix, Action ours, Action peer,
        Func<(double[] Ours, double[] Theirs)> answers)
    {
        double[] input = [.. matrix];
        var times = Timing.Race(ours, (() => input.CopyTo(matrix, 0)) + peer);
        if (!OpenBlas.IsInstalled)
        {
            return new(name, times.Ours, OpenBlas.Description, null, target);
        }

        ArgumentOutOfRangeException.ThrowIfNotEqual(status[0], 0);
        Inputs.RequireSame(name, answers().Ours, answers().Theirs);
        return new(name, times.Ours, $"{OpenBlas.Description}: {routine}", times.Theirs, target);
    }
}
