using System.Numerics;
using Bloch.Numerics;

namespace Bloch;

/// <summary>A contact that writes into the solvers' own memory, and finds its open channels itself.</summary>
internal interface IInPlaceContact
{
    /// <summary>Writes Σ at an energy above the real axis. Returns whether it is symmetric.</summary>
    bool WriteSelfEnergy(Lead lead, Complex energy, Dense selfEnergy);

    /// <summary>Solves the contact at a real energy. Returns false where it is singular.</summary>
    /// <param name="lead">The lead.</param>
    /// <param name="energy">In eV.</param>
    /// <param name="result">Receives Σ and the open channels.</param>
    /// <param name="gauge">Given when the caller wants the channels as modes with continuous phases.</param>
    bool TryOpen(Lead lead, double energy, OpenLead result, ModeGauge? gauge);
}
