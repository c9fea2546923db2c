using System.Numerics;

namespace Bloch.Numerics.Tests;

public class ComplexSchurTests
{
    [Fact]
    public void The_form_is_triangular_and_similar_before_and_after_reordering() => Cases.ForAll(30, cases =>
    {
        int n = cases.Size(24);
        Dense t = cases.Any(n, n, complex: true), q = cases.Blank(n, n, complex: true);
        var given = t.ToMatrix();
        var values = new Complex[n];
        void AssertForm()
        {
            Cases.AssertClose(given, q.ToMatrix() * t.ToMatrix() * q.ToMatrix().ConjugateTranspose(), 1e-12);
            Cases.AssertClose(Cases.Identity(n), q.ToMatrix().ConjugateTranspose() * q.ToMatrix(), 1e-13);
            Cases.AssertClose(t.ToMatrix().UpperTriangle(), t.ToMatrix(), 1e-13);
            Assert.All(values.Index(), v => Assert.True((v.Item - t.Get(v.Index, v.Index)).Magnitude < 1e-12));
        }

        var alone = new Complex[n];
        Schur.Values(Blas.Clone(t), alone);
        Schur.Decompose(t, q, values);
        AssertForm();
        Assert.All(values, value => Assert.Contains(alone, other => (other - value).Magnitude < 1e-10));

        bool[] selected = [.. values.Select(v => v.Real > 0)];
        int moved = Schur.MoveToFront(t, q, values, selected);
        AssertForm();
        Assert.Equal(selected.Count(s => s), moved);
        Assert.All(values.Index(), v => Assert.Equal(v.Index < moved, v.Item.Real > 0));
    });
}
