using Bloch.Numerics;

namespace Bloch;

/// <summary>Work whose items are each done by one rank, and whose results all ranks need.</summary>
internal static class Dealing
{
    /// <summary>
    /// The matrices of every item, the same to the last bit on every rank. Items are dealt as by
    /// <see cref="RunControl.Share"/>. Without ranks nothing is copied.
    /// </summary>
    public static Dense[][] Deal(this RunControl control, int count, Func<int, Dense[]> make)
    {
        var items = new Dense[count][];
        control.Share(count, i => items[i] = make(i));
        for (int i = 0; i < count && control.Ranks is { } ranks; i++)
        {
            int owner = i % ranks.Size;
            double[] message = ranks.Broadcast(owner == ranks.Rank ? Pack(items[i]) : null, owner);
            items[i] ??= Unpack(message);
        }

        return items;
    }

    /// <summary>The same for items that are one list of numbers each.</summary>
    public static double[][] Deal(this RunControl control, int count, Func<int, double[]> make)
    {
        double[][] items = new double[count][];
        control.Share(count, i => items[i] = make(i));
        for (int i = 0; i < count && control.Ranks is { } ranks; i++)
        {
            items[i] = ranks.Broadcast(items[i], i % ranks.Size);
        }

        return items;
    }

    // Each matrix is its rows, columns and planes, and then its numbers.
    private static double[] Pack(Dense[] matrices)
    {
        double[] message =
            GC.AllocateUninitializedArray<double>(matrices.Sum(a => 3 + (a.Rows * a.Columns * (a.IsComplex ? 2 : 1))));
        var rest = message.AsSpan();
        foreach (var a in matrices)
        {
            (rest[0], rest[1], rest[2]) = (a.Rows, a.Columns, a.IsComplex ? 2 : 1);
            rest = rest[3..];
            for (int i = 0; i < (a.IsComplex ? 2 : 1) * a.Rows; i++, rest = rest[a.Columns..])
            {
                Row(a, i).CopyTo(rest);
            }
        }

        return message;
    }

    private static Dense[] Unpack(ReadOnlySpan<double> rest)
    {
        var matrices = new List<Dense>();
        while (!rest.IsEmpty)
        {
            var a = Dense.Zeros((int)rest[0], (int)rest[1], complex: rest[2] == 2);
            rest = rest[3..];
            for (int i = 0; i < (a.IsComplex ? 2 : 1) * a.Rows; i++, rest = rest[a.Columns..])
            {
                rest[..a.Columns].CopyTo(Row(a, i));
            }

            matrices.Add(a);
        }

        return [.. matrices];
    }

    private static Span<double> Row(Dense a, int i) => i < a.Rows ? a.Row(i) : a.ImaginaryRow(i - a.Rows);
}
