using Bloch.Numerics;

namespace Bloch;

/// <summary>Splits the transmission of a device by the spins in its leads, along one axis.</summary>
/// <param name="device">The device. It must keep no mirror, since a spin in a mirror's plane joins parities.</param>
/// <param name="solver">It must inject the modes of the leads.</param>
/// <param name="axis">A unit vector.</param>
internal sealed class SpinAnalyser(DeviceHamiltonian device, OpenChainSolver solver, Cartesian axis)
{
    // Radians per cell. Modes that differ by less keep in step over more cells than any lead has.
    private const double SameStep = 1e-4;

    private readonly Lazy<LeadSpins[]>[] spins =
        [.. device.Chains.Select(chain => new Lazy<LeadSpins[]>(() => LeadSpins.Of(chain, axis)))];

    /// <summary>The split of each of some transmissions of the device.</summary>
    public SpinTransmission[] Split(TransmissionPoint[] points, RunControl control)
    {
        double[] energies = Array.ConvertAll(points, point => point.Energy.ElectronVolts);
        SpinTransmission[][] From(Contact side) =>
            solver.Map(device.Chains, side, energies, StateUse.Reported, Through, control);

        var forward = From(Contact.Source);
        var backward = device.Chains.Any(chain => chain.Channel.IncludesOpposite) ? From(Contact.Drain) : forward;
        return [.. points.Select((point, i) => Mean(point, forward[i], backward[i]))];
    }

    /// <summary>The projectors on spin up and on spin down, between the modes that run one way in a lead.</summary>
    /// <param name="chain">The chain.</param>
    /// <param name="side">The lead.</param>
    /// <param name="states">The states whose modes those are: incoming ones if they come from this lead.</param>
    /// <param name="spin">The matrix of σ·axis on the lead's cell.</param>
    private static (Dense Up, Dense Down) Projectors(Chain chain, Contact side, ScatteringStates states, Dense spin)
    {
        using var scratch = Scratch.Open();
        var cell = chain.EndCell(side).Matrices;
        var lead = new OpenLead(scratch, cell.LeftSize);
        ModeMatching.TrySolve(chain.Lead(side).Blocks, states.Energy, lead);
        var modes = (End)side == states.From ? lead.Incoming : lead.Outgoing;

        // A lead counts outward, so the source's first cell has the end node on its right.
        int size = cell.LeftSize;
        var waves = Dense.Complex(2 * size, modes.Count);
        Blas.Copy(modes.Vectors, waves.RowRange(side == Contact.Source ? size : 0, size));
        modes.OnNextNode(waves.RowRange(side == Contact.Source ? 0 : size, size));
        var overlap = Blas.Product(waves, Blas.Product(cell.M, waves), Op.Adjoint);
        var polarisation = Blas.Product(waves, Blas.Product(spin, waves), Op.Adjoint);

        var up = Dense.Complex(modes.Count, modes.Count);
        var down = Dense.Complex(modes.Count, modes.Count);
        for (int a = 0; a < modes.Count; a++)
        {
            for (int b = 0; b < modes.Count; b++)
            {
                // Terms between modes of different k average to zero along the lead.
                if (Math.Abs(modes.Steps[a] - modes.Steps[b]) <= SameStep)
                {
                    double norm = 2 * Math.Sqrt(overlap[a, a] * overlap[b, b]);
                    up.Set(a, b, (overlap.Get(a, b) + polarisation.Get(a, b)) / norm);
                    down.Set(a, b, (overlap.Get(a, b) - polarisation.Get(a, b)) / norm);
                }
            }
        }

        return (up, down);
    }

    /// <summary>tr(P_far t P_near t†), where each P projects on a spin in the far lead or in the near one.</summary>
    private SpinTransmission Through(int index, ScatteringStates states)
    {
        var t = states.Transmitted;
        var sum = SpinTransmission.None;
        if (t.Rows == 0 || t.Columns == 0)
        {
            return sum;
        }

        double Flux(Dense start, Dense end) => Blas.Dot(t, Blas.Product(end, Blas.Product(t, start))).Real;
        var from = (Contact)states.From;
        var to = OpenChainSolver.Other(from);
        foreach (var spin in spins[index].Value)
        {
            var near = Projectors(device.Chains[index], from, states, spin.At(from));
            var far = Projectors(device.Chains[index], to, states, spin.At(to));
            sum = sum.Plus(new(
                Flux(near.Up, far.Up), Flux(near.Up, far.Down), Flux(near.Down, far.Up), Flux(near.Down, far.Down)));
        }

        return sum;
    }

    /// <summary>The mean over the channels, given each chain's transmission from either contact.</summary>
    private SpinTransmission Mean(TransmissionPoint point, SpinTransmission[] forward, SpinTransmission[] backward)
    {
        var total = SpinTransmission.None;
        SortedDictionary<double, SpinTransmission> byWaveVector = [];
        void Add(double? waveVector, SpinTransmission part, double share)
        {
            total = total.Plus(part, share);
            if (waveVector is { } k)
            {
                byWaveVector[k] = byWaveVector.GetValueOrDefault(k, SpinTransmission.None).Plus(part);
            }
        }

        foreach (var (index, channel) in device.Chains.Select(chain => chain.Channel).Index())
        {
            double share = point.Mean.Factors[index] * Channel.BothSpins / channel.ElectronsPerState;
            Add(channel.WaveVector, forward[index], channel.IncludesOpposite ? share / 2 : share);
            if (channel.IncludesOpposite)
            {
                // Where the spin is conserved, the motion of each spin is reversed by itself.
                var opposite = channel.Spin == Spin.Mixed ? backward[index].TimeReversed() : backward[index];
                Add(-channel.WaveVector, opposite, share / 2);
            }
        }

        return total with { ByWaveVector = [.. byWaveVector.Select(entry => (entry.Key, entry.Value))] };
    }
}
