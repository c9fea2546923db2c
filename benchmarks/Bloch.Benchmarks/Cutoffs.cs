namespace Bloch.Benchmarks;

/// <summary>The cutoff of the reference values, at which the manual's times are taken.</summary>
internal static class Cutoffs
{
    public static PlaneWaveOptions Ribbon { get; } = new() { Cutoff = Energy.FromRydbergs(25) };
}
