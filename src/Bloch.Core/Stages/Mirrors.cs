namespace Bloch;

/// <summary>A set of the mirror planes that contain the wire's axis.</summary>
[Flags]
internal enum Mirrors
{
    None = 0,

    /// <summary>x → −x.</summary>
    X = 1,

    /// <summary>y → −y.</summary>
    Y = 2,

    Both = X | Y,
}
