namespace Bloch;

/// <summary>Finds a plane wave in a list.</summary>
internal sealed class PlaneWaveIndex
{
    // For each point of the box that holds the list, its place in the list plus one, so that zero means none.
    private readonly int[] places;

    public PlaneWaveIndex(IReadOnlyList<PlaneWave> waves)
    {
        (Lowest, Highest) = Bounds(waves);
        places = new int[Key(Highest) + 1];
        for (int i = 0; i < waves.Count; i++)
        {
            places[Key(waves[i])] = i + 1;
        }
    }

    public PlaneWave Lowest { get; }

    public PlaneWave Highest { get; }

    /// <summary>The place of a plane wave in the list, or −1.</summary>
    public int this[PlaneWave g] => IsOutsideBox(g) ? -1 : places[Key(g)] - 1;

    /// <summary>The corners of the box that holds a list.</summary>
    public static (PlaneWave Lowest, PlaneWave Highest) Bounds(IReadOnlyList<PlaneWave> waves)
    {
        var low = waves[0];
        var high = low;
        foreach (var g in waves)
        {
            low = new(Math.Min(low.X, g.X), Math.Min(low.Y, g.Y), Math.Min(low.Z, g.Z));
            high = new(Math.Max(high.X, g.X), Math.Max(high.Y, g.Y), Math.Max(high.Z, g.Z));
        }

        return (low, high);
    }

    private bool IsOutsideBox(PlaneWave g) =>
        g.X < Lowest.X || g.Y < Lowest.Y || g.Z < Lowest.Z || g.X > Highest.X || g.Y > Highest.Y || g.Z > Highest.Z;

    private int Key(PlaneWave g)
    {
        checked
        {
            int line = ((g.X - Lowest.X) * (Highest.Y - Lowest.Y + 1)) + g.Y - Lowest.Y;
            return (line * (Highest.Z - Lowest.Z + 1)) + g.Z - Lowest.Z;
        }
    }
}
