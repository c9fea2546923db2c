namespace Bloch;

/// <summary>What the self-consistent loop asks of the open system.</summary>
internal interface ITransportSolver : IKeepsMirrors
{
    /// <summary>False when the holes' charge is left out.</summary>
    bool CountsHoles { get; }

    /// <summary>Every option that changes a result, as text.</summary>
    string Fingerprint { get; }

    /// <summary>The relative error that the integrals over energy left in the last current; NaN if unknown.</summary>
    double EnergyError { get; }

    /// <summary>What its contacts ask of the basis.</summary>
    Accuracy Demands { get; }

    /// <summary>Whether the carriers scatter.</summary>
    bool Scatters { get; }

    /// <summary>The solver for one loop, which may start each call from the last.</summary>
    ITransportSolver ForOneLoop() => this;

    /// <summary>The Schottky barrier of a metal contact; null for any other.</summary>
    Energy? BarrierHeight(Contact contact);

    /// <summary>What may make the charge and the current unreliable.</summary>
    IReadOnlyList<ResultWarning> Warnings(DeviceHamiltonian hamiltonian, Reservoirs reservoirs);

    /// <summary>The mobile charge, to about <paramref name="tolerance"/> electrons per cell.</summary>
    MobileCharge Charge(DeviceHamiltonian hamiltonian, Reservoirs reservoirs, double tolerance, RunControl control);

    /// <summary>The current into the drain in amperes, and the range of energies (eV) that it needed.</summary>
    (double Amperes, double Lowest, double Highest) Current(
        DeviceHamiltonian hamiltonian, Reservoirs reservoirs, RunControl control);
}

/// <summary>The charge of an open device, and how each cell's share answers a shift of the Fermi level.</summary>
internal sealed class MobileCharge(CellDensities density, int cells)
{
    /// <summary>The density matrix of whichever carriers were asked for; in the loop, electrons minus holes.</summary>
    public CellDensities Density { get; } = density;

    public double[] Electrons { get; } = new double[cells];

    public double[] Holes { get; } = new double[cells];

    /// <summary>dn/dμ, 1/eV.</summary>
    public double[] ElectronSlope { get; } = new double[cells];

    /// <summary>−dp/dμ, 1/eV.</summary>
    public double[] HoleSlope { get; } = new double[cells];

    /// <summary>Adds up the parts that the processes hold.</summary>
    public void Sum(RunControl control)
    {
        foreach (double[] part in (double[][])[Electrons, Holes, ElectronSlope, HoleSlope])
        {
            control.Sum(part);
        }

        Density.Sum(control);
    }
}
