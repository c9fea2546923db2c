namespace Bloch;

/// <summary>A basis whose reduction the ranks can share.</summary>
internal interface ISharedBasis
{
    /// <summary>Does the work of a later <see cref="IBlochBasis.Cover"/>. All ranks call it together.</summary>
    void Prepare(EnergyWindow window, RunControl control);
}
