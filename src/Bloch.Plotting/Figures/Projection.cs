namespace Bloch.Plotting;

/// <summary>The axes (0, 1, 2 for x, y, z) that a view shows rightward and upward, and looks along.</summary>
internal readonly record struct Projection(int Right, int Up, int Depth)
{
    public static Projection Of(View view) => view switch
    {
        View.Top => new(2, 0, 1),
        View.Side => new(2, 1, 0),
        View.Front => new(0, 1, 2),
        _ => throw Guard.Bad(nameof(view), $"{view} is no View. Give Top, Side or Front."),
    };

    public static char Name(int axis) => "xyz"[axis];

    public static Axis AxisAlong(int axis) => new($"{Name(axis)} (nm)");

    /// <summary>Where a point appears, nm.</summary>
    public (double X, double Y) Place(Position point) => (Along(point, Right), Along(point, Up));

    /// <summary>One coordinate of a point, nm.</summary>
    public static double Along(Position point, int axis) =>
        (axis switch { 0 => point.X, 1 => point.Y, _ => point.Z }).Nanometres;

    /// <summary>The same items in the order x, y, z.</summary>
    public T[] InSpace<T>(T right, T up, T depth)
    {
        var items = new T[3];
        (items[Right], items[Up], items[Depth]) = (right, up, depth);
        return items;
    }
}
