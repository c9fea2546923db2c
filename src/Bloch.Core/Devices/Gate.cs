namespace Bloch;

/// <summary>A metal electrode: the potential is the same throughout its region. Immutable.</summary>
public sealed class Gate
{
    internal Gate(string name, Region region, Energy? workFunction)
    {
        Name = name;
        Region = region;
        WorkFunction = workFunction;
    }

    /// <summary>The name by which a bias refers to it.</summary>
    public string Name { get; }

    /// <summary>Where the metal is.</summary>
    public Region Region { get; }

    /// <summary>The metal's work function. Null means that it equals the wire's electron affinity.</summary>
    public Energy? WorkFunction { get; }

    /// <summary>The name.</summary>
    public override string ToString() => Name;
}
