using System.Collections.Immutable;

namespace Bloch;

/// <summary>The voltages on the terminals, measured from the source. Immutable.</summary>
public sealed class Bias
{
    private readonly ImmutableSortedDictionary<string, Voltage> named;

    /// <summary>One voltage on every gate, and one on the drain.</summary>
    public Bias(Voltage gate, Voltage drain)
        : this(gate, drain, ImmutableSortedDictionary.Create<string, Voltage>(StringComparer.Ordinal))
    {
    }

    private Bias(Voltage gate, Voltage drain, ImmutableSortedDictionary<string, Voltage> named)
    {
        Gate = gate;
        Drain = drain;
        this.named = named;
    }

    /// <summary>The voltage on each gate that has none of its own.</summary>
    public Voltage Gate { get; }

    /// <summary>The voltage on the drain.</summary>
    public Voltage Drain { get; }

    /// <summary>The gates that have a voltage of their own.</summary>
    public IReadOnlyDictionary<string, Voltage> NamedGates => named;

    /// <summary>The same bias, with one gate at a voltage of its own.</summary>
    public Bias WithGate(string name, Voltage voltage) => new(Gate, Drain, named.SetItem(name, voltage));

    /// <summary>The voltages, in the invariant culture.</summary>
    public override string ToString() =>
        $"gate {Gate}, {string.Concat(named.Select(g => $"'{g.Key}' {g.Value}, "))}drain {Drain}";

    /// <summary>The voltage of each gate in volts, in the device's order.</summary>
    internal double[] GateVoltages(Electrostatics electrostatics)
    {
        string[] names = [.. electrostatics.Gates.Select(g => g.Name)];
        if (named.Keys.FirstOrDefault(name => !names.Contains(name)) is { } unknown)
        {
            throw Guard.Bad("bias", $"The device has no gate '{unknown}'. Name one of: {string.Join(", ", names)}.");
        }

        return [.. names.Select(name => named.GetValueOrDefault(name, Gate).Volts)];
    }
}
