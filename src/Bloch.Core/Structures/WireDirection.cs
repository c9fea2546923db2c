namespace Bloch;

/// <summary>The direction of a cubic crystal that a wire runs along.</summary>
public enum WireDirection
{
    /// <summary>[100], an edge of the cube.</summary>
    Along100,

    /// <summary>[110], a diagonal of a face.</summary>
    Along110,

    /// <summary>[111], a diagonal of the cube.</summary>
    Along111,
}
