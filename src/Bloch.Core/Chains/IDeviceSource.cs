namespace Bloch;

/// <summary>The stage that makes the chains of a device, for whatever energies a bias turns out to need.</summary>
public interface IDeviceSource
{
    /// <summary>The band edges of a lead, on the scale of the chains' energies.</summary>
    BandEdges EdgesAt(Contact side);

    /// <summary>A model that holds at least in a window about the source's mid-gap.</summary>
    /// <param name="window">The energies.</param>
    /// <param name="accuracy">What else the model must get right.</param>
    /// <param name="control">Threads, progress and cancellation.</param>
    DeviceModel Cover(EnergyWindow window, Accuracy accuracy, RunControl control);
}
