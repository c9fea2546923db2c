namespace Bloch;

/// <summary>
/// The function exp(i (G·r + π k z / period)) / √volume, where G = X b₁ + Y b₂ + Z b₃ and the b are the reciprocal
/// vectors of the crystal's box.
/// </summary>
/// <remarks>
/// In a sheet at a transverse wave vector q, in units of π/width, it also has the factor exp(iπ q x / width).
/// </remarks>
/// <param name="X">The number of oscillations along the first side of the cross-section.</param>
/// <param name="Y">The number of oscillations along its second side.</param>
/// <param name="Z">The number of oscillations in a period, besides those of k.</param>
public readonly record struct PlaneWave(int X, int Y, int Z);
