namespace Bloch;

/// <summary>A built-in transport stage, whose results can be read in detail.</summary>
internal interface IOpenTransport : ITransport
{
    /// <summary>The same contacts and options without scattering.</summary>
    BallisticTransport Coherent { get; }

    /// <summary>The carriers of a device between two contacts.</summary>
    /// <param name="device">It suits the contacts, as <see cref="BallisticTransport.Fitted"/> makes it.</param>
    /// <param name="reservoirs">The contacts.</param>
    /// <param name="energies">Energies in eV at which its spectra will be read.</param>
    /// <param name="control">Threads, progress and cancellation.</param>
    ISteadySolution Solve(DeviceHamiltonian device, Reservoirs reservoirs, double[] energies, RunControl control);

    /// <summary>The transmission at energies in eV, when the lattice has a thermal energy kT.</summary>
    TransmissionPoint[] Transmission(DeviceHamiltonian device, double[] energies, double kT, RunControl control);
}

/// <summary>
/// What can be read of a device between two contacts, whether its carriers scatter or not. Spectra have a row for each
/// energy in eV, and a column for each cell. Thread-safe.
/// </summary>
internal interface ISteadySolution
{
    /// <summary>Evenly spaced energies that show all carriers.</summary>
    double[] Energies { get; }

    /// <summary>The power that the carriers give to the lattice in each cell, W.</summary>
    double[] WattsToLattice { get; }

    /// <summary>The current into the drain.</summary>
    double Amperes(RunControl control);

    /// <summary>The same through each cell.</summary>
    double[] AmperesThroughCells(RunControl control);

    /// <summary>In A/eV.</summary>
    double[][] SpectralCurrent(double[] energies, RunControl control);

    /// <summary>The states per eV, spin included, and how many of those are filled.</summary>
    (double[][] States, double[][] Filled) Spectrum(double[] energies, RunControl control);

    /// <summary>Some carriers, and the device with as many channels as they needed.</summary>
    (MobileCharge Charge, DeviceHamiltonian Device) Carriers(CarrierWeights carriers, RunControl control);
}
