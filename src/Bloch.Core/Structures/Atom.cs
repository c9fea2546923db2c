namespace Bloch;

/// <summary>An atom of a crystal.</summary>
/// <param name="Element">Its chemical symbol, such as C or Si.</param>
/// <param name="Position">Its centre.</param>
public readonly record struct Atom(string Element, Position Position);
