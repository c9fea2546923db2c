using System.Diagnostics;
using System.Numerics;
using System.Text.Json;
using MathNet.Numerics.LinearAlgebra;

namespace Bloch.Transport.Tests;

/// <summary>Transmissions from Kwant. It has no overlap, so it gets the blocks of H − E M, at energy 0.</summary>
internal static class Kwant
{
    /// <summary>Skips the test if there is no Kwant, except in CI.</summary>
    public static double[] Transmissions(IEnumerable<Blocks> chains)
    {
        string? python = Environment.GetEnvironmentVariable("BLOCH_PYTHON");
        Assert.SkipWhen(python is null && Environment.GetEnvironmentVariable("CI") != "true",
            "BLOCH_PYTHON does not name a Python with Kwant.");
        var start = new ProcessStartInfo(python!, [Path.Combine(AppContext.BaseDirectory, "kwant_chain.py")])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
        };
        using var kwant = Process.Start(start)!;
        kwant.StandardInput.Write(JsonSerializer.Serialize(chains.Select(chain => new
        {
            onsite = chain.Onsite.Select(Pairs),
            hopping = chain.Hopping.Select(Pairs),
            leads = chain.Leads.Select(lead => new[] { Pairs(lead.Onsite), Pairs(lead.Hopping) }),
        })));
        kwant.StandardInput.Close();
        return JsonSerializer.Deserialize<double[]>(kwant.StandardOutput.ReadToEnd())!;
    }

    public static Blocks Of(Chain chain, double energy) => new(
        [.. Enumerable.Range(0, chain.Nodes).Select(n => chain.Onsite(n) - (energy * chain.OnsiteOverlap(n)))],
        [.. Enumerable.Range(0, chain.Nodes - 1).Select(n => chain.Hopping(n) - (energy * chain.HoppingOverlap(n)))],
        [.. Enum.GetValues<Contact>().Select(chain.Lead).Select(lead =>
            (lead.Onsite() - (energy * lead.OnsiteOverlap()), lead.Hopping() - (energy * lead.HoppingOverlap())))]);

    private static double[][][] Pairs(Matrix<Complex> block) =>
        [.. block.ToRowArrays().Select(row => row.Select(v => new[] { v.Real, v.Imaginary }).ToArray())];

    /// <summary>A chain, and its two leads with their hoppings outward.</summary>
    internal sealed record Blocks(
        Matrix<Complex>[] Onsite, Matrix<Complex>[] Hopping, (Matrix<Complex> Onsite, Matrix<Complex> Hopping)[] Leads);
}
