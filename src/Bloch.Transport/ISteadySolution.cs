namespace Bloch;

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

    /// <summary>The part of that current which one spin carries.</summary>
    double Amperes(Spin spin, RunControl control);

    /// <summary>The current through each cell.</summary>
    double[] AmperesThroughCells(RunControl control);

    /// <summary>The current per energy through each cell, A/eV.</summary>
    double[][] SpectralCurrent(double[] energies, RunControl control);

    /// <summary>The states per eV, spin included, and how many of those are filled.</summary>
    (double[][] States, double[][] Filled) Spectrum(double[] energies, RunControl control);

    /// <summary>The charge of these carriers, and the device with as many channels as it needed.</summary>
    (MobileCharge Charge, DeviceHamiltonian Device) Carriers(CarrierWeights carriers, RunControl control);
}
