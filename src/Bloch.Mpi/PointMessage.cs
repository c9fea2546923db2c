namespace Bloch.Mpi;

/// <summary>A converged point as one message: a run of arrays, each after its length.</summary>
internal static class PointMessage
{
    public static double[] Pack(PointRecord point)
    {
        static double[] Axis(IReadOnlyList<Length> axis) => [.. axis.Select(v => v.Angstroms)];
        var (window, grid, response) = (point.Window, point.Grid, point.Response);
        double[][] parts =
        [
            [point.Amperes, point.Seconds, window.Lowest.ElectronVolts, window.Highest.ElectronVolts,
                (int)grid.Mirrors, .. point.Errors ?? []],
            point.Residuals,
            [.. point.Edges.SelectMany(e => (double[])[e.Valence.ElectronVolts, e.Conduction.ElectronVolts])],
            Axis(grid.X), Axis(grid.Y), Axis(grid.Z), response.Potential, response.Charge, response.Gases,
            point.GateCharges ?? [],
            [.. (point.Extrapolated ?? []).SelectMany(reading => reading.Numbers)],
            point.SpinUpAmperes is { } ofSpinUp ? [ofSpinUp] : [],
            .. point.Warnings.SelectMany(w => (double[][])
            [
                [(int)w.Kind, .. w.Figures.Values],
                [.. string.Join('\0', w.Figures.Keys.Prepend(w.Message)).Select(letter => (double)letter)],
            ]),
        ];
        return [.. parts.SelectMany(part => part.Prepend(part.Length))];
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
            [.. parts.Skip(12).Chunk(2).Select(pair => Warning(pair[0], pair[1]))],
            new ChargeGrid(Axis(3), Axis(4), Axis(5)) { Mirrors = (Mirrors)(int)numbers[4] },
            new ChargeResponse(parts[6], parts[7], parts[8]))
        {
            Errors = numbers.Length > 5 ? numbers[5..] : null,
            GateCharges = parts[9].Length > 0 ? parts[9] : null,
            Extrapolated = parts[10].Length > 0 ? Reading.ListOf(parts[10]) : null,
            SpinUpAmperes = parts[11] is [var ofSpinUp] ? ofSpinUp : null,
        };
    }

    private static ResultWarning Warning(double[] numbers, double[] letters)
    {
        string[] texts = new string([.. letters.Select(letter => (char)letter)]).Split('\0');
        return new((WarningKind)(int)numbers[0], texts[0], [.. texts.Zip(numbers).Skip(1)]);
    }
}
