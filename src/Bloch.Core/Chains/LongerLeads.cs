using System.Runtime.CompilerServices;

namespace Bloch;

/// <summary>The models of a source, with more cells of each lead. Thread-safe.</summary>
/// <param name="shorter">The source.</param>
/// <param name="device">The longer device.</param>
/// <param name="sourceCells">How many of the added cells lie at the source.</param>
internal sealed class LongerLeads(IDeviceSource shorter, Device device, int sourceCells) : IDeviceSource
{
    // The sweeps of a simulation share the work on a model only if they are given the very same one.
    private readonly ConditionalWeakTable<DeviceModel, DeviceModel> longer = [];

    public BandEdges EdgesAt(Contact side) => shorter.EdgesAt(side);

    public DeviceModel Cover(EnergyWindow window, Accuracy accuracy, RunControl control) =>
        longer.GetValue(shorter.Cover(window, accuracy, control), model => model.Extended(device, sourceCells));
}
