namespace Bloch;

/// <summary>No gate voltage gives the current that was asked for, as when a short channel leaks more.</summary>
public sealed class UnreachableCurrentException : InvalidOperationException
{
    internal UnreachableCurrentException(string message, IReadOnlyList<BiasPoint> points)
        : base(message) => Points = points;

    /// <summary>The points that were tried.</summary>
    public IReadOnlyList<BiasPoint> Points { get; }
}
