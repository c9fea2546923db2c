namespace Bloch;

/// <summary>The prolongator P between two levels, and its transpose.</summary>
internal abstract class Transfer
{
    /// <summary>Sets coarse = Pᵀ fine.</summary>
    public abstract void Restrict(Field<float> fine, Field<float> coarse);

    /// <summary>Adds P coarse to fine.</summary>
    public abstract void Prolong(Field<float> coarse, Field<float> fine);
}
