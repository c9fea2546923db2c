namespace Bloch;

/// <summary>What the self-consistent loop asks of the open system.</summary>
internal interface ITransportSolver
{
    /// <summary>False when the holes' charge is left out.</summary>
    bool CountsHoles { get; }

    /// <summary>Every option that changes a result, as text.</summary>
    string Fingerprint { get; }

    /// <summary>The mobile charge, to about <paramref name="tolerance"/> electrons per cell.</summary>
    MobileCharge Charge(DeviceHamiltonian hamiltonian, Reservoirs reservoirs, double tolerance, RunControl control);

    /// <summary>The current into the drain in amperes, and the range of energies (eV) that it needed.</summary>
    (double Amperes, double Lowest, double Highest) Current(
        DeviceHamiltonian hamiltonian, Reservoirs reservoirs, RunControl control);
}

/// <summary>The charge of an open device, and how each cell's share answers a shift of the Fermi level.</summary>
internal sealed class MobileCharge(DensityBlocks density, int cells)
{
    /// <summary>The density matrix of whichever carriers were asked for; in the loop, electrons minus holes.</summary>
    public DensityBlocks Density { get; } = density;

    public double[] Electrons { get; } = new double[cells];

    public double[] Holes { get; } = new double[cells];

    /// <summary>dn/dμ, 1/eV.</summary>
    public double[] ElectronSlope { get; } = new double[cells];

    /// <summary>−dp/dμ, 1/eV.</summary>
    public double[] HoleSlope { get; } = new double[cells];

    /// <summary>The number of energies at which the system was solved.</summary>
    public int Energies { get; set; }

    /// <summary>Adds up the parts that the ranks hold.</summary>
    public void Sum(RunControl control)
    {
        foreach (double[] part in (double[][])[Electrons, Holes, ElectronSlope, HoleSlope])
        {
            control.Sum(part);
        }

        Density.Sum(control);
    }
}
