namespace Bloch;

/// <summary>How full a state is, or how much fuller it is under one contact than under the other.</summary>
/// <param name="Filled">The share of an electron that it holds.</param>
/// <param name="Empty">The share of a hole that it holds.</param>
/// <param name="Slope">The derivative of <paramref name="Filled"/> by the Fermi level, 1/eV.</param>
internal readonly record struct Occupation(double Filled, double Empty, double Slope);
