namespace Bloch;

/// <summary>A stage that can give another of its kind, about twice as fine.</summary>
internal interface IRefinable<out T>
{
    /// <summary>That stage; null if it has none.</summary>
    T? Finer();
}
