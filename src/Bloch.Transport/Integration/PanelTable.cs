using System.Numerics;
using Bloch.Numerics;

namespace Bloch;

/// <summary>
/// The numbers that every process needs of the points of some panels. They lie in one array, so that each process can
/// write the rows of its own points and a single sum completes the table.
/// </summary>
/// <param name="points">The number of rows: those of a rule for each panel in turn.</param>
/// <param name="length">The length of the integrand.</param>
internal sealed class PanelTable(int points, int length)
{
    // After the integrand, a row holds log |det|, the phase of det, and the number of open channels.
    private const int ExtraColumns = 3;
    private const int LogMagnitudeColumn = 0;
    private const int PhaseColumn = 1;
    private const int ChannelsColumn = 2;

    private readonly double[] numbers = new double[points * (length + ExtraColumns)];

    /// <summary>The length of the integrand.</summary>
    public int Length => length;

    /// <summary>Writes a point's row, once. Threads may write different rows at the same time.</summary>
    /// <param name="point">The row.</param>
    /// <param name="factor">What the vector is multiplied by to give the integrand in the panel's variable.</param>
    /// <param name="vector">That vector.</param>
    /// <param name="states">The states at the point.</param>
    public void Write(int point, double factor, double[] vector, ScatteringStates states)
    {
        Blas.Axpy(factor, vector, Row(point)[..length]);
        var extras = Extras(point);
        extras[LogMagnitudeColumn] = states.LogDeterminant.Real;
        extras[PhaseColumn] = states.LogDeterminant.Imaginary;
        extras[ChannelsColumn] = states.Channels;
    }

    /// <summary>Fills in the rows that other processes have written.</summary>
    public void SumOverProcesses(RunControl control) => control.Sum(numbers);

    /// <summary>The integrand in the panel's variable.</summary>
    public ReadOnlySpan<double> Integrand(int point) => Row(point)[..length];

    /// <summary>Whether the contact injects any wave at a point.</summary>
    public bool IsOpen(int point) => Extras(point)[ChannelsColumn] > 0;

    public Complex LogDeterminant(int point) => new(Extras(point)[LogMagnitudeColumn], Extras(point)[PhaseColumn]);

    private Span<double> Row(int point) => numbers.AsSpan(point * (length + ExtraColumns), length + ExtraColumns);

    private Span<double> Extras(int point) => Row(point)[length..];
}
