namespace Bloch;

/// <summary>Where a band ends.</summary>
/// <param name="Band">The band, counted from 0.</param>
/// <param name="At">The wave vector, in units of π/width across a sheet and of π/period along the current.</param>
/// <param name="Energy">From the vacuum level.</param>
public sealed record BandExtremum(int Band, (double Across, double Along) At, Energy Energy);
