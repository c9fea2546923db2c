namespace Bloch;

/// <summary>
/// Steps around the energies at which the modes of a lead are singular: those exactly on a band edge, a flat band or a
/// surface state.
/// </summary>
internal static class SingularEnergies
{
    /// <summary>A singular energy is moved by the first of these shifts, in eV, that gives a sound answer.</summary>
    public static ReadOnlySpan<double> Shifts => [0, -1e-12, 1e-11, -1e-10, 1e-9, -1e-8, 1e-7, -1e-6];

    /// <summary>The exception for an energy at which no shift helps.</summary>
    public static InvalidOperationException Unsolved(double energy) => Guard.Refusal(
        $"No current-conserving solution was found within 1e-6 eV of {energy:R} eV: the contacts' modes are singular " +
        $"there, or a stage of your own is wrong. Check that the basis has no dependent functions, that the " +
        $"self-energy is the retarded one, and that the solver inverts the matrix that it is given.");

    /// <summary>Tries the shifts in turn, and returns the energy at which the attempt succeeds.</summary>
    public static double Avoid(double energy, Func<double, bool> attempt)
    {
        foreach (double shift in Shifts)
        {
            if (attempt(energy + shift))
            {
                return energy + shift;
            }
        }

        throw Unsolved(energy);
    }
}
