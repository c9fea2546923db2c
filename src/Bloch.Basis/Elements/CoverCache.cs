namespace Bloch;

/// <summary>Keeps the bases that have been made for windows, and lets one thread at a time make another.</summary>
/// <remarks>A basis with refined wave vectors suits one result only, so it is not kept.</remarks>
internal sealed class CoverCache<TBasis>
    where TBasis : class
{
    private readonly Dictionary<(EnergyWindow Window, ReductionTrials Trials), TBasis> kept = [];
    private readonly Lock gate = new();

    public TBasis GetOrMake(EnergyWindow window, Accuracy demands, Func<TBasis> make)
    {
        lock (gate)
        {
            if (demands.Grid is not null)
            {
                return make();
            }

            var key = (window, demands.Trials);
            return kept[key] = kept.GetValueOrDefault(key) ?? make();
        }
    }
}
