namespace Bloch;

/// <summary>The stage that finds the Bloch waves of an infinite wire.</summary>
/// <remarks>
/// The Hamiltonian must be the free electron's kinetic energy plus a real, local potential that is zero in the vacuum.
/// The Bloch basis tests the waves for that, and refuses others.
/// </remarks>
public interface ICrystalHamiltonian
{
    /// <summary>The wire, whose box defines the plane waves.</summary>
    Crystal Crystal { get; }

    /// <summary>The electrons in one cell of the neutral wire. A band holds two.</summary>
    double Electrons { get; }

    /// <summary>The lowest <paramref name="bands"/> states at one wave vector, none left out.</summary>
    /// <param name="k">The wave vector along z, in units of π/period.</param>
    /// <param name="bands">The number of states.</param>
    /// <param name="control">Threads, progress and cancellation.</param>
    BlochWaves Solve(double k, int bands, RunControl? control = null);
}

/// <summary>The stage that finds the Bloch waves of a sheet, which have a wave vector across the current too.</summary>
/// <remarks><see cref="ICrystalHamiltonian.Solve"/> gives those for which it is 0.</remarks>
public interface ISheetHamiltonian : ICrystalHamiltonian
{
    /// <summary>The sheet at one wave vector along x, which its plane waves have besides their own.</summary>
    /// <param name="waveVector">In units of π/width.</param>
    ICrystalHamiltonian AtTransverse(double waveVector);
}
