using System.Collections.Immutable;

namespace Bloch;

/// <summary>A reason to distrust a result. Two are equal if their kinds and messages are. Immutable.</summary>
public sealed record ResultWarning
{
    internal ResultWarning(WarningKind kind, string message, params (string Name, double Value)[] figures)
    {
        Kind = kind;
        Message = message;
        Figures = figures.ToImmutableSortedDictionary(f => f.Name, f => f.Value, StringComparer.Ordinal);
    }

    internal ResultWarning(WarningKind kind, InvariantText message, params (string Name, double Value)[] figures)
        : this(kind, InvariantText.Of(message), figures)
    {
    }

    /// <summary>What is amiss.</summary>
    public WarningKind Kind { get; }

    /// <summary>The same for people to read, with the figures and the cure. Its wording may change.</summary>
    public string Message { get; }

    /// <summary>The figures, by the names that <see cref="WarningKind"/> lists. A name ends in its unit.</summary>
    public IReadOnlyDictionary<string, double> Figures { get; }

    /// <inheritdoc/>
    public bool Equals(ResultWarning? other) => Kind == other?.Kind && Message == other.Message;

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(Kind, Message);

    /// <summary>The message.</summary>
    public override string ToString() => Message;

    /// <summary>The message, so that a list of warnings also reads as a list of texts.</summary>
    public static implicit operator string(ResultWarning warning)
    {
        ArgumentNullException.ThrowIfNull(warning);
        return warning.Message;
    }
}
