namespace Bloch.Benchmarks;

/// <summary>One piece of work, timed here and in another code.</summary>
/// <param name="Work">What was done, and at what size.</param>
/// <param name="Seconds">Our time.</param>
/// <param name="Peer">The other code, with its version.</param>
/// <param name="PeerSeconds">Its time, or null if it is not installed.</param>
/// <param name="Target">The least ratio of its time to ours that we aim for, if there is one.</param>
internal sealed record PeerRow(string Work, double Seconds, string Peer, double? PeerSeconds, double? Target)
{
    /// <summary>Follows our time in brackets: a rate, or a count of iterations.</summary>
    public string? Note { get; init; }
}
