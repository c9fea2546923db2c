namespace Bloch;

/// <summary>An inverse, exact or approximate, of K + S for one stiffness matrix K and a changing diagonal S.</summary>
internal interface IPreconditioner
{
    /// <summary>Sets S, which is nowhere negative. It comes before the first <see cref="Apply"/>.</summary>
    void Shift(Field<double> diagonal);

    /// <summary>Sets correction ≈ (K + S)⁻¹ residual.</summary>
    void Apply(Field<double> residual, Field<double> correction);
}
