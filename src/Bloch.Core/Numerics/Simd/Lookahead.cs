using System.Runtime.CompilerServices;

namespace Bloch.Numerics;

/// <summary>
/// A block of a factor that is needed soon. Each tile fetches one strip of it, a cache line wide, while it computes.
/// Fetching past the end of a matrix does no harm.
/// </summary>
[method: MethodImpl(Kernels.Inline)]
internal unsafe struct Lookahead(in Panel matrix, int row, int column, int columns)
{
    private readonly double* start = matrix.At(row, column);
    private readonly nint step = matrix.RowStep;
    private readonly nint imaginary = matrix.Imaginary;
    private readonly int strips = matrix.ColumnStep == 1 ? 2 * Dense.Padded(columns) / Dense.Alignment : 0;
    private int given;

    /// <summary>Gives a tile the next strip, if any is left. The odd ones lie in the imaginary plane.</summary>
    [MethodImpl(Kernels.Inline)]
    public bool Give(Tile* tile)
    {
        if (given >= strips)
        {
            return false;
        }

        tile->Ahead = start + ((given >> 1) * Dense.Alignment) + ((given & 1) * imaginary);
        tile->AheadStep = step;
        given += imaginary == 0 ? 2 : 1;
        return true;
    }
}
