using System.Numerics;
using BenchmarkDotNet.Attributes;
using Bloch.Numerics;
using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Bloch.Benchmarks;

/// <summary>The product of square complex matrices, on one thread.</summary>
[MemoryDiagnoser]
public class ComplexProduct
{
    private Dense a, b, c;
    private Matrix<Complex> left = null!, right = null!, result = null!;

    [Params(23, 46, 200)]
    public int Size { get; set; }

    [GlobalSetup]
    public void Setup()
    {
        Control.UseSingleThread();
        (a, b, c) = (Inputs.Random(Size, Size, true), Inputs.Random(Size, Size, true, 2), Dense.Complex(Size, Size));
        (left, right, result) = (a.ToMatrix(), b.ToMatrix(), c.ToMatrix());
    }

    [Benchmark(Baseline = true)]
    public void Ours() => Blas.Multiply(a, b, c);

    [Benchmark]
    public void WithMathNet() => left.Multiply(right, result);
}
