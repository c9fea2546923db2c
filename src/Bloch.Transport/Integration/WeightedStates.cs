using Bloch.Numerics;

namespace Bloch;

/// <summary>A point of a real-axis rule, with its states.</summary>
/// <param name="Chain">The chain of the states.</param>
/// <param name="States">The injected states.</param>
/// <param name="DensityOfStates">Their states per eV in each cell.</param>
/// <param name="Weight">The weight dE of the point, eV.</param>
/// <param name="Occupation">The filling with which they count.</param>
internal readonly record struct WeightedStates(
    int Chain, ScatteringStates States, double[] DensityOfStates, double Weight, Occupation Occupation);
