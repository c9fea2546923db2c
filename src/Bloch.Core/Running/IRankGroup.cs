namespace Bloch;

/// <summary>Processes that work on one job in step. Every member makes the same calls in the same order.</summary>
internal interface IRankGroup : IDisposable
{
    int Rank { get; }

    int Size { get; }

    /// <summary>Replaces the values by their sum over all members.</summary>
    void Sum(Span<double> values);

    /// <summary>The group of the members that pass the same colour.</summary>
    IRankGroup Split(int colour);
}
