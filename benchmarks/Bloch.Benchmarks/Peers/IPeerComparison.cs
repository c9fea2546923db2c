namespace Bloch.Benchmarks;

/// <summary>Rows of the table that <c>peers</c> prints. Every class that implements this is found and run.</summary>
internal interface IPeerComparison
{
    /// <summary>The word that selects it on the command line.</summary>
    string Name { get; }

    IEnumerable<PeerRow> Run();
}
