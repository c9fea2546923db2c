namespace Bloch;

/// <summary>A converged point as plain numbers: what is saved, and what passes between ranks.</summary>
/// <param name="Terminals">Where it is.</param>
/// <param name="Amperes">The current into the drain.</param>
/// <param name="Seconds">The time that it took.</param>
/// <param name="Residuals">The residual of each step, eV.</param>
/// <param name="Window">The window that was asked of the basis.</param>
/// <param name="Edges">The band edges in each cell.</param>
/// <param name="Warnings">What may make it unreliable.</param>
/// <param name="Grid">The whole grid, with the mirrors by which the response is folded.</param>
/// <param name="Response">The potential and the charge on the folded grid.</param>
internal sealed record PointRecord(
    Terminals Terminals, double Amperes, double Seconds, double[] Residuals, EnergyWindow Window,
    IReadOnlyList<BandEdges> Edges, IReadOnlyList<string> Warnings, ChargeGrid Grid, ChargeResponse Response)
{
    /// <summary>The record as one message: a run of arrays, each after its length.</summary>
    public double[] Pack()
    {
        static double[] Axis(IReadOnlyList<Length> axis) => [.. axis.Select(v => v.Angstroms)];
        double[][] parts =
        [
            [Amperes, Seconds, Window.Lowest.ElectronVolts, Window.Highest.ElectronVolts, (int)Grid.Mirrors],
            Residuals, [.. Edges.SelectMany(e => (double[])[e.Valence.ElectronVolts, e.Conduction.ElectronVolts])],
            Axis(Grid.X), Axis(Grid.Y), Axis(Grid.Z), Response.Potential, Response.Charge, Response.Gases,
            .. Warnings.Select(text => text.Select(letter => (double)letter).ToArray()),
        ];
        var message = new List<double>(parts.Sum(part => part.Length + 1));
        foreach (double[] part in parts)
        {
            message.Add(part.Length);
            message.AddRange(part);
        }

        return [.. message];
    }

    public static PointRecord Unpack(Terminals terminals, ReadOnlySpan<double> message)
    {
        List<double[]> parts = [];
        for (; !message.IsEmpty; message = message[(parts[^1].Length + 1)..])
        {
            parts.Add(message.Slice(1, (int)message[0]).ToArray());
        }

        IEnumerable<Length> Axis(int part) => parts[part].Select(Length.FromAngstroms);
        double[] numbers = parts[0];
        return new(terminals, numbers[0], numbers[1], parts[1],
            new EnergyWindow(Energy.FromElectronVolts(numbers[2]), Energy.FromElectronVolts(numbers[3])),
            [.. parts[2].Select(Energy.FromElectronVolts).Chunk(2).Select(pair => new BandEdges(pair[0], pair[1]))],
            [.. parts.Skip(9).Select(text => new string([.. text.Select(letter => (char)letter)]))],
            new ChargeGrid(Axis(3), Axis(4), Axis(5)) { Mirrors = (Mirrors)(int)numbers[4] },
            new ChargeResponse(parts[6], parts[7], parts[8]));
    }
}
