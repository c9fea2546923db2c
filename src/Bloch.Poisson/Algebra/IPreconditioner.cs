namespace Bloch;

/// <summary>An inverse, exact or approximate, of K + S for one stiffness matrix K and a changing diagonal S.</summary>
internal interface IPreconditioner
{
    /// <summary>The input of both methods. Neither changes it.</summary>
    Field<float> RightSide { get; }

    /// <summary>Takes <see cref="RightSide"/> as S ≥ 0. Call it before the first <see cref="Apply"/>.</summary>
    void Shift();

    /// <summary>About (K + S)⁻¹ <see cref="RightSide"/>, valid until the next call.</summary>
    Field<float> Apply();
}
