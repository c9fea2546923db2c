namespace Bloch.Plotting;

/// <summary>A picture, made by a static method and written by <see cref="Save"/>. Immutable, thread-safe.</summary>
public sealed partial class Figure
{
    // ScottPlot keeps its fonts in static state.
    private static readonly Lock Drawing = new();

    private Figure(Scene scene) => Scene = scene;

    internal Scene Scene { get; }

    /// <summary>Any curves on one pair of axes.</summary>
    public static Figure Lines(Axis x, Axis y, params IEnumerable<Curve> curves)
    {
        ArgumentNullException.ThrowIfNull(x);
        ArgumentNullException.ThrowIfNull(y);
        Curve[] all = NonEmpty(curves, "curves", nameof(curves));
        return all.Any(c => c.Points.Any(p => double.IsFinite(x.Place(p.X) + y.Place(p.Y))))
            ? new(new Scene(x, y, all))
            : throw Guard.Bad(nameof(curves),
                $"No point of '{y.Label}' against '{x.Label}' is positive on the logarithmic axis. Take a linear one.");
    }

    /// <summary>Any values on a grid, as colours, interpolated between the grid's points.</summary>
    /// <param name="x">The horizontal axis.</param>
    /// <param name="y">The vertical axis.</param>
    /// <param name="colour">The colour scale. A logarithmic one shows the top six decades.</param>
    /// <param name="columns">The ascending x of the grid, at any spacing.</param>
    /// <param name="rows">The ascending y of the grid, at any spacing.</param>
    /// <param name="values">For each row, a value for each column.</param>
    /// <param name="trueAspect">Whether a unit is as long on both axes.</param>
    public static Figure HeatMap(
        Axis x, Axis y, Axis colour, IEnumerable<double> columns, IEnumerable<double> rows,
        IEnumerable<IEnumerable<double>> values, bool trueAspect = false)
    {
        ArgumentNullException.ThrowIfNull(colour);
        double[] xs = Ascending(x, columns, nameof(columns)), ys = Ascending(y, rows, nameof(rows));
        double[][] table = [.. NonEmpty(values, "rows of values", nameof(values))
            .Select(row => row.Select(v => Guard.Finite(v, "a value of a heat map", nameof(values))).ToArray())];
        if (table.Length != ys.Length || table.Any(row => row.Length != xs.Length))
        {
            string lengths = string.Join(" or ", table.Select(r => r.Length).Distinct());
            throw Guard.Bad(nameof(values),
                $"The grid has {ys.Length} rows of {xs.Length}, but there are {table.Length} rows of {lengths} " +
                $"values. Give, for each '{y.Label}', a value for each '{x.Label}'.");
        }

        return !colour.Logarithmic || table.Any(row => row.Any(v => v > 0))
            ? new(new Scene(x, y, []) { Field = new(colour, xs, ys, table), TrueAspect = trueAspect })
            : throw Guard.Bad(nameof(values),
                $"No value of '{colour.Label}' is positive, as a logarithmic scale needs. Take a linear one.");
    }

    /// <summary>The same figure under a title.</summary>
    public Figure WithTitle(string title) =>
        new(Scene with { Title = title ?? throw new ArgumentNullException(nameof(title)) });

    /// <summary>The same figure with more curves over it, in the units that its axes name.</summary>
    public Figure WithCurves(params IEnumerable<Curve> curves) =>
        new(Scene with { Curves = [.. Scene.Curves, .. NonEmpty(curves, "curves", nameof(curves))] });

    /// <summary>The same figure with these ends of the horizontal axis, in the unit that it names.</summary>
    public Figure WithXRange(double from, double to) => new(Scene with { X = Scene.X.Between(from, to) });

    /// <summary>The same figure with these ends of the left axis, in the unit that it names.</summary>
    public Figure WithYRange(double from, double to) => new(Scene with { Y = Scene.Y.Between(from, to) });

    /// <summary>Writes the picture, over any file of that name, and creates its folder if need be.</summary>
    /// <param name="path">A path that ends in .png or .svg, which chooses the format.</param>
    public void Save(string path)
    {
        ArgumentNullException.ThrowIfNull(path);
        bool Is(string extension) => path.EndsWith(extension, StringComparison.OrdinalIgnoreCase);
        if (!Is(".png") && !Is(".svg"))
        {
            throw Guard.Bad(
                nameof(path), $"'{path}' names no format that a figure is saved in. End it in .png or .svg.");
        }

        byte[] bytes = Is(".png") ? ToPng() : ToSvg();
        Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
        File.WriteAllBytes(path, bytes);
    }

    /// <summary>The picture as the content of a PNG file.</summary>
    public byte[] ToPng()
    {
        lock (Drawing)
        {
            return Painter.Png(Scene);
        }
    }

    /// <summary>The picture as the content of an SVG file.</summary>
    public byte[] ToSvg()
    {
        lock (Drawing)
        {
            return Painter.Svg(Scene);
        }
    }

    private static T[] NonEmpty<T>(IEnumerable<T> items, string what, string name)
    {
        ArgumentNullException.ThrowIfNull(items, name);
        T[] all = [.. items];
        return all.Length > 0 && all.All(item => item is not null) ? all
            : throw Guard.Bad(name, $"There are no {what} to draw, or one is null. Give one or more.");
    }

    private static double[] Ascending(Axis axis, IEnumerable<double> coordinates, string name)
    {
        ArgumentNullException.ThrowIfNull(axis);
        double[] all = NonEmpty(coordinates, name, name);
        Guard.AtLeast(all.Length, 2, $"the number of points along '{axis.Label}'", name);
        foreach (var (before, after) in all.Zip(all.Skip(1)))
        {
            if (!(axis.Place(before) < axis.Place(after)) || !double.IsFinite(after - before))
            {
                throw Guard.Bad(name,
                    $"{after} follows {before} along '{axis.Label}'. " +
                    $"Give finite, ascending coordinates without repeats, positive if the axis is logarithmic.");
            }
        }

        return all;
    }
}
