using Bloch.Numerics;

namespace Bloch;

/// <summary>Work whose items are each done by one rank, and whose results all ranks need.</summary>
internal static class Dealing
{
    /// <summary>
    /// The matrices of every item, the same to the last bit on every rank. Items are dealt as by
    /// <see cref="RunControl.Share"/>. Without ranks nothing is copied.
    /// </summary>
    public static Dense[][] Deal(this RunControl control, int count, Func<int, Dense[]> make) =>
        Array.ConvertAll(control.Deal(count, i => new Parcel([], make(i))), parcel => parcel.Matrices);

    /// <summary>The same for items that are one list of numbers each.</summary>
    public static double[][] Deal(this RunControl control, int count, Func<int, double[]> make) =>
        Array.ConvertAll(control.Deal(count, i => new Parcel([make(i)], [])), parcel => parcel.Lists[0]);

    private static Parcel[] Deal(this RunControl control, int count, Func<int, Parcel> make)
    {
        var items = new Parcel[count];
        control.Share(count, i => items[i] = make(i));
        return control.Ranks is { } ranks ? Parcel.Exchange(ranks, items, i => i % ranks.Size) : items;
    }
}
