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

            double error = states.Sum(s => Math.Abs(s.Transmission + s.Reflection - s.Channels));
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

        Blas.Multiply(far.Readout.RowRange(0, far.Channels), Wave(0), states.Transmitted, opB: Op.Transpose);
        Blas.Copy(near.Direct.Block(0, 0, m, m), states.Reflected);
        Blas.Multiply(near.Readout.RowRange(0, m), Wave(chain.Cells), states.Reflected, beta: -1, opB: Op.Transpose);
        return states;
    }
}
