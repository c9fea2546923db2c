namespace Bloch;

/// <summary>Lets arrays be keys by their elements.</summary>
internal sealed class SequenceComparer<T> : IEqualityComparer<T[]>
{
    public static SequenceComparer<T> Instance { get; } = new();

    public bool Equals(T[]? x, T[]? y) => x.AsSpan().SequenceEqual(y, EqualityComparer<T>.Default);

    public int GetHashCode(T[] items) => items.Aggregate(0, HashCode.Combine);
}
