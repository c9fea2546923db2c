namespace Bloch.Benchmarks;

/// <summary>The product and the FFT against the managed libraries that they replace.</summary>
internal sealed class ManagedComparison : IPeerComparison
{
    public string Name => "managed";

    public IEnumerable<PeerRow> Run()
    {
        foreach (int size in (int[])[23, 46, 200])
        {
            var product = new ComplexProduct { Size = size };
            product.Setup();

            // Long enough for the tiered compiler to finish with the peer.
            var (ours, theirs) = Timing.Race(product.Ours, product.WithMathNet, seconds: 0.6);
            yield return new($"Product, complex, {size}", ours, Describe(typeof(MathNet.Numerics.Control)), theirs, 5);
        }

        foreach (string grid in (string[])["192 x 48 x 24", "128 x 64 x 32"])
        {
            var transform = new GridTransform { Grid = grid };
            transform.Setup();
            var (ours, theirs) = Timing.Race(transform.Ours, transform.WithFftSharp, seconds: 1);
            yield return new($"3-D FFT, {grid}", ours, Describe(typeof(FftSharp.FFT)), theirs, 20);
        }
    }

    private static string Describe(Type type) =>
        $"{type.Assembly.GetName().Name} {type.Assembly.GetName().Version!.ToString(3)}";
}
