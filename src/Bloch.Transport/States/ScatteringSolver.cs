using System.Numerics;
using Bloch.Numerics;

namespace Bloch;

/// <summary>The states of an open chain at a real energy. Thread-safe.</summary>
/// <param name="contacts">The contacts' self-energies.</param>
/// <param name="greensFunction">
/// False solves for each injected mode (QTBM). True builds the Green's function's block column G(·, contact) and
/// splits the spectral function G Γ G† into states, with no use of the modes.
/// </param>
internal sealed class ScatteringSolver(ContactSolver contacts, bool greensFunction)
{
    /// <summary>The largest error in T + R = modes that a reported amplitude may have.</summary>
    public const double Strict = 1e-9;

    /// <summary>
    /// The same inside an integral, where a narrow resonance must be sampled at the energy asked for.
    /// </summary>
    public const double Lax = 1e-4;

    public static Contact Other(Contact contact) => contact == Contact.Source ? Contact.Drain : Contact.Source;

    /// <summary>The states that a contact injects.</summary>
    public InjectedStates Inject(DeviceChain chain, Contact from, double energy, double tolerance) =>
        Solve(chain, [from], energy, tolerance, basis: null).States[0];

    /// <summary>The same, to <see cref="Lax"/>, at up to <see cref="LaneSweep.Width"/> energies of an integral.</summary>
    public InjectedStates[] Inject(DeviceChain chain, Contact from, double[] energies)
    {
        var states = new InjectedStates?[energies.Length];
        if (!greensFunction && Vector.IsHardwareAccelerated && chain.Size <= LaneSweep.LargestBlock)
        {
            InjectInLanes(chain, from, energies, states);
        }

        return [.. states.Zip(energies, (solved, energy) =>
            solved is { FluxError: <= Strict } ? solved : Inject(chain, from, energy, Lax))];
    }

    /// <summary>
    /// The states from each of <paramref name="from"/>. Given a basis, the modes have the gauge of
    /// <see cref="ModeGauge"/> and their dispersion is returned for the source and the drain.
    /// </summary>
    public (InjectedStates[] States, Dense[] Dispersion) Solve(
        DeviceChain chain, Contact[] from, double energy, double tolerance, CellBasis? basis)
    {
        if (!from.Any(side => LeadBands.Of(chain.Lead(side)).MayBeOpen(energy)))
        {
            return ([.. from.Select(side => new InjectedStates(chain, side, energy, 0, 0))],
                [Dense.Real(2, 0), Dense.Real(2, 0)]);
        }

        using var scratch = Scratch.Open();
        Span<ContactState> ends = [new(scratch, chain.Size), new(scratch, chain.Size)];
        (InjectedStates[] States, Dense[] Dispersion) best = default;
        double leastError = Lax;
        foreach (double nudge in Nudges.All)
        {
            if (!TryContact(chain, Contact.Source, energy + nudge, ref ends[0], basis)
                || !TryContact(chain, Contact.Drain, energy + nudge, ref ends[1], basis))
            {
                continue;
            }

            var states = new InjectedStates[from.Length];
            for (int i = 0; i < from.Length; i++)
            {
                states[i] = Propagate(chain, from[i], energy + nudge, ends[(int)from[i]], ends[(int)Other(from[i])]);
            }

            double error = states.Sum(s => s.FluxError);
            if (error <= leastError)
            {
                best = (states, basis is null ? [] : [Dispersion(ends[0]), Dispersion(ends[1])]);
                leastError = error;
            }

            if (error <= tolerance)
            {
                break;
            }
        }

        return best.States is null ? throw Nudges.Exhausted(energy) : best;
    }

    private static Dense Dispersion(ContactState contact) =>
        Blas.Clone(contact.Dispersion.ColumnRange(0, contact.Channels));

    private static void ReadAmplitudes(InjectedStates states, ContactState near, ContactState far)
    {
        int m = states.Channels;
        Dense inner = states.AtContact(states.From), outer = states.AtContact(Other(states.From));
        Blas.Multiply(far.Readout.RowRange(0, far.Channels), outer, states.Transmitted, opB: Op.Transpose);
        Blas.Copy(near.Direct.Block(0, 0, m, m), states.Reflected);
        Blas.Multiply(near.Readout.RowRange(0, m), inner, states.Reflected, beta: -1, opB: Op.Transpose);
    }

    /// <summary>Leaves null each energy that needs a nudge or pivoting.</summary>
    private void InjectInLanes(DeviceChain chain, Contact from, double[] energies, InjectedStates?[] states)
    {
        int n = chain.Size;
        using var scratch = Scratch.Open();
        var ends = new (ContactState Near, ContactState Far)[energies.Length];
        for (int lane = 0; lane < energies.Length; lane++)
        {
            ContactState near = new(scratch, n), far = new(scratch, n);
            if (TryContact(chain, from, energies[lane], ref near, null) && near.Channels > 0
                && TryContact(chain, Other(from), energies[lane], ref far, null))
            {
                states[lane] = new InjectedStates(chain, from, energies[lane], near.Channels, far.Channels);
                ends[lane] = (near, far);
            }
        }

        var sweep = new LaneSweep(scratch, chain, Other(from), ends.Max(lane => lane.Far.Channels));
        for (int lane = 0; lane < energies.Length; lane++)
        {
            states[lane] = states[lane] is { } own && sweep.TryLoad(lane, own.Energy, ends[lane].Far) ? own : null;
        }

        sweep.Factorise();
        Dense last = scratch.Complex(n, n);
        for (int lane = 0; lane < energies.Length; lane++)
        {
            if ((states[lane] = sweep.IsAccurate(lane) ? states[lane] : null) is { } own)
            {
                Dense source = ends[lane].Near.Source.ColumnRange(0, own.Channels);
                Blas.Combine(own.Energy, chain.Sector.Wire.S0, -1, chain.Lead(from).H0, last);
                Blas.Add(1, ends[lane].Near.Boundary, last);
                own.LogDeterminant = sweep.AddToLastNode(lane, last) + Lu.Solve(last, source);
                Blas.Copy(source, own.AtContact(from), Op.Transpose);
            }
        }

        for (int channel = 0; channel < states.Max(own => own?.Channels ?? 0); channel++)
        {
            sweep.Substitute(states, channel);
        }

        foreach (var (own, (near, far)) in states.Zip(ends).Where(lane => lane.First is not null))
        {
            ReadAmplitudes(own!, near, far);
        }
    }

    private bool TryContact(DeviceChain chain, Contact side, double energy, ref ContactState contact, CellBasis? basis)
    {
        var gauge = basis is null ? null : new ModeGauge(basis, chain.Sector, side);
        bool solved = contacts.TrySolve(chain.Lead(side), energy, ref contact, gauge);
        if (solved && greensFunction)
        {
            ContactSolver.Factorise(chain.Lead(side), ref contact);
        }

        return solved;
    }

    private InjectedStates Propagate(
        DeviceChain chain, Contact from, double energy, ContactState near, ContactState far)
    {
        int n = chain.Size, m = near.Channels;
        var states = new InjectedStates(chain, from, energy, m, far.Channels);
        if (m == 0)
        {
            return states;
        }

        // Eliminating from the far end leaves the injecting node last, where g is G.
        using var scratch = Scratch.Open();
        var sweep = new BlockSweep(scratch, chain, Other(from), keepInverses: false);
        states.LogDeterminant = sweep.Factorise(energy, far.Boundary, near.Boundary);
        Dense Wave(int step) => states.Waves.ColumnRange(sweep.Node(step) * n, n);
        Dense source = near.Source.ColumnRange(0, m), column = sweep.Inverse(chain.Cells),
            spare = scratch.Complex(n, n);
        Blas.Multiply(source, column, Wave(chain.Cells), opA: Op.Transpose);
        for (int step = chain.Cells - 1; step >= 0; step--)
        {
            if (greensFunction)
            {
                Blas.Multiply(sweep.Propagator(step), column, spare);
                (column, spare) = (spare, column);
                Blas.Multiply(source, column, Wave(step), opA: Op.Transpose, opB: Op.Transpose);
            }
            else
            {
                Blas.Multiply(Wave(step + 1), sweep.Propagator(step), Wave(step), opB: Op.Transpose);
            }
        }

        ReadAmplitudes(states, near, far);
        return states;
    }
}
