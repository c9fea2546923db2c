using System.Runtime.CompilerServices;

namespace Bloch;

/// <summary>
/// Lets the sweeps of one simulation share the projector of a model, whose tensors may take a gigabyte. It keeps none
/// alive. Thread-safe.
/// </summary>
internal sealed class SharedProjectors
{
    private readonly ConditionalWeakTable<DeviceModel, WeakReference<GridProjector?>> byModel = [];

    /// <summary>The projector of a model that some sweep still uses, or else a new one.</summary>
    public GridProjector Of(DeviceModel model, Func<GridProjector> make)
    {
        var known = byModel.GetValue(model, _ => new(null));
        lock (known)
        {
            if (!known.TryGetTarget(out var projector))
            {
                projector = make();
                known.SetTarget(projector);
            }

            return projector;
        }
    }
}
