namespace Bloch;

/// <summary>
/// The hats on a cell, in Å from its start. The right node's rises from 0 to 1 along the ramp, and the left node's is
/// the rest. A cell within a wide node has no ramp.
/// </summary>
internal readonly record struct Element(double Length, double RampStart, double RampEnd)
{
    public bool HasRamp => RampEnd > RampStart;

    /// <summary>A cell between two nodes, whose hats are flat for so far from each.</summary>
    public static Element Ramp(double length, double flat = 0) => new(length, flat, length - flat);

    /// <summary>A cell within a wide node, whose hat is 1 all over it.</summary>
    public static Element Flat(double length) => new(length, length, length);

    /// <summary>The parts of a range of z on which the hats are straight.</summary>
    public IEnumerable<(double From, double To)> Pieces(double from, double to)
    {
        double[] cuts = [from, Math.Clamp(RampStart, from, to), Math.Clamp(RampEnd, from, to), to];
        return cuts.Zip(cuts[1..]).Where(piece => piece.Second > piece.First);
    }

    /// <summary>The hat of node 0, the left, or 1. It goes on flat beyond the cell.</summary>
    public double Hat(int node, double z)
    {
        double rise = HasRamp ? Math.Clamp((z - RampStart) / (RampEnd - RampStart), 0, 1) : 0;
        return node == 0 ? 1 - rise : rise;
    }

    /// <summary>The derivative of that hat by z.</summary>
    public double Slope(int node, double z)
    {
        bool isOnRamp = z > RampStart && z < RampEnd;
        int sign = node == 0 ? -1 : 1;
        return isOnRamp ? sign / (RampEnd - RampStart) : 0;
    }
}
