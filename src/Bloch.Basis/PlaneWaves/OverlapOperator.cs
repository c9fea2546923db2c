using Bloch.Numerics;

namespace Bloch;

/// <summary>The overlap S = 1 + Q s Q† of one sector's waves, where some atoms do not conserve the norm.</summary>
/// <param name="Columns">Q, which has few columns. Waves at a lower cutoff have only its first rows.</param>
/// <param name="Weights">s.</param>
internal sealed record OverlapOperator(Dense Columns, Dense Weights);
