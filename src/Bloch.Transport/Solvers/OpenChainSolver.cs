using System.Numerics;
using Bloch.Numerics;

namespace Bloch;

/// <summary>Joins the contacts and the block-tridiagonal solver to solve an open chain. Thread-safe.</summary>
internal sealed class OpenChainSolver
{
    /// <summary>The largest error in T + R = modes that a reported amplitude may have.</summary>
    public const double Strict = 1e-9;

    /// <summary>The same inside an integral, where a narrow resonance must be sampled at the given energy.</summary>
    public const double Lax = 1e-4;

    // Standing waves whose rounding may have grown by more are solved again in complex arithmetic.
    private const double LargestGrowth = 1e5;

    private readonly IInPlaceContact[] contacts;
    private readonly bool[] bandLimited;
    private readonly IInPlaceSolver solver;

    public OpenChainSolver(TransportOptions options)
    {
        IContactSelfEnergy[] stages = [.. Enum.GetValues<Contact>().Select(options.SelfEnergyOf)];
        contacts = [.. stages.Select(stage => stage as IInPlaceContact ?? new CheckedContact(stage))];
        bandLimited = [.. stages.Select(stage => stage is IBandLimitedContact)];
        var given = options.Solver ?? new BlockElimination();
        solver = given as IInPlaceSolver ?? new CheckedSolver(given);
    }

    /// <summary>Whether the channels are the modes that <see cref="ModeMatching"/> gives for each lead.</summary>
    public bool InjectsOwnModes => solver.InjectsModes && contacts.All(contact => contact is ModeSelfEnergy);

    public static Contact Other(Contact contact) => contact == Contact.Source ? Contact.Drain : Contact.Source;

    /// <summary>False only where a contact is known to have no channel.</summary>
    public bool IsOpen(Chain chain, Contact side, double energy) =>
        !bandLimited[(int)side] || LeadBands.Of(chain.Lead(side)).IsOpen(energy);

    /// <summary>Visits G on the cells from the drain to the source, at an energy above the real axis.</summary>
    public void VisitGreensFunction(Chain chain, Complex energy, Action<int, CellGreensFunction> visit)
    {
        using var scratch = Scratch.Open();
        Lead source = chain.Lead(Contact.Source), drain = chain.Lead(Contact.Drain);
        Dense first = scratch.Complex(source.Size, source.Size), last = scratch.Complex(drain.Size, drain.Size);
        bool symmetric = contacts[0].WriteSelfEnergy(source, energy, first)
            & contacts[1].WriteSelfEnergy(drain, energy, last);
        var blocks = chain.Blocks;
        solver.Invert(new OpenChainMatrix(blocks, energy, first, last, symmetric), (node, left, upper, lower, right) =>
        {
            for (int cell = blocks.FirstCell(node + 1) - 1; cell >= blocks.FirstCell(node); cell--)
            {
                visit(cell, new CellGreensFunction(chain.Cells[cell], left, upper, lower, right));
            }
        });
    }

    /// <summary>A contact's self-energy at a real energy, and whether it equals its transpose.</summary>
    public (Dense Matrix, bool IsSymmetric) SelfEnergy(Chain chain, Contact side, double energy)
    {
        using var scratch = Scratch.Open();
        var end = new OpenLead(scratch, chain.Lead(side).Size);
        SingularEnergies.Avoid(energy, at => contacts[(int)side].TryOpen(chain.Lead(side), at, end, null));
        return (Blas.Clone(end.SelfEnergy), end.IsSymmetric);
    }

    /// <summary>The states that a contact injects.</summary>
    public ScatteringStates Inject(Chain chain, Contact from, double energy, double tolerance) =>
        Solve(chain, [from], energy, tolerance, basis: null).States[0];

    /// <summary>The same, to <see cref="Lax"/>, at up to <see cref="LaneSweep.Width"/> energies.</summary>
    public ScatteringStates[] Inject(Chain chain, Contact from, double[] energies)
    {
        var states = new ScatteringStates?[energies.Length];
        if (solver.AllowsRealSweeps && LaneSweep.Suits(chain.Blocks))
        {
            InjectInLanes(chain, from, energies, states);
        }

        return [.. states.Zip(energies, (solved, energy) =>
            solved is { FluxError: <= Strict } ? solved : Inject(chain, from, energy, Lax))];
    }

    /// <summary>
    /// The states from each of <paramref name="from"/>. Given a basis, the modes have the gauge of
    /// <see cref="ModeGauge"/>, and those that come in from the source and from the drain are listed.
    /// </summary>
    public (ScatteringStates[] States, Mode[][] Modes) Solve(
        Chain chain, Contact[] from, double energy, double tolerance, DeviceModel? basis)
    {
        if (from.All(side => bandLimited[(int)side] && !LeadBands.Of(chain.Lead(side)).MayBeOpen(energy)))
        {
            return ([.. from.Select(side => new ScatteringStates(chain.Blocks, (End)side, energy, 0, 0))], [[], []]);
        }

        using var scratch = Scratch.Open();
        var ends = NewEnds(chain, scratch);
        (ScatteringStates[] States, Mode[][] Modes) best = default;
        double leastError = Lax;
        foreach (double shift in SingularEnergies.Shifts)
        {
            if (!TryOpen(chain, Contact.Source, energy + shift, ends, basis)
                || !TryOpen(chain, Contact.Drain, energy + shift, ends, basis))
            {
                continue;
            }

            ScatteringStates[] states = [.. from.Select(side => Propagate(chain.Blocks, side, energy + shift, ends))];
            double error = states.Sum(s => s.FluxError);
            if (error <= leastError)
            {
                best = (states,
                    basis is null ? []
                        : [.. ends.Select((end, side) => Mode.Into(end, (Contact)side, basis.WireAt((Contact)side)))]);
                leastError = error;
            }

            if (error <= tolerance)
            {
                break;
            }
        }

        return best.States is null ? throw SingularEnergies.Unsolved(energy) : best;
    }

    private static OpenLead[] NewEnds(Chain chain, Scratch scratch) =>
        [new(scratch, chain.Lead(Contact.Source).Size), new(scratch, chain.Lead(Contact.Drain).Size)];

    /// <summary>Leaves null each energy that needs a shift or pivoting.</summary>
    private void InjectInLanes(Chain chain, Contact from, double[] energies, ScatteringStates?[] states)
    {
        using var scratch = Scratch.Open();
        var ends = new (OpenLead Near, OpenLead Far)[energies.Length];
        for (int lane = 0; lane < energies.Length; lane++)
        {
            var both = NewEnds(chain, scratch);
            var (near, far) = ends[lane] = (both[(int)from], both[(int)Other(from)]);
            if (TryOpen(chain, from, energies[lane], both, null) && near.Channels > 0
                && TryOpen(chain, Other(from), energies[lane], both, null))
            {
                states[lane] = new(chain.Blocks, (End)from, energies[lane], near.Channels, far.Channels);
            }
        }

        LaneSweep.Solve(chain.Blocks, (End)from, ends, states);
    }

    private bool TryOpen(Chain chain, Contact side, double energy, OpenLead[] ends, DeviceModel? basis)
    {
        var gauge = basis is null ? null
            : new ModeGauge(basis.WireAt(side), chain.Cells[side == Contact.Source ? 0 : ^1], side);
        bool solved = contacts[(int)side].TryOpen(chain.Lead(side), energy, ends[(int)side], gauge);
        if (solved && !solver.InjectsModes && gauge is null)
        {
            CheckedContact.TakeChannels(chain.Lead(side), ends[(int)side]);
        }

        return solved;
    }

    private ScatteringStates Propagate(BlockChain chain, Contact from, double energy, OpenLead[] ends)
    {
        OpenLead near = ends[(int)from], far = ends[(int)Other(from)];
        var states = new ScatteringStates(chain, (End)from, energy, near.Channels, far.Channels);
        if (near.Channels > 0 && !(solver.AllowsRealSweeps && TryStandingWaves(states, ends)))
        {
            var matrix = new OpenChainMatrix(
                chain, energy, ends[0].SelfEnergy, ends[1].SelfEnergy, near.IsSymmetric && far.IsSymmetric);
            states.LogDeterminant =
                solver.Solve(matrix, (End)from, near.Injection.ColumnRange(0, near.Channels), states.Waves);
            states.ProjectOnChannels(near, far);
        }

        return states;
    }

    /// <summary>Solves a real chain in real arithmetic. Returns false where that cannot be done accurately.</summary>
    private static bool TryStandingWaves(ScatteringStates states, OpenLead[] ends)
    {
        using var scratch = Scratch.Open();
        if (states.Chain.IsComplex || ends[0].RealChannels(scratch) is not { } first
            || ends[1].RealChannels(scratch) is not { } last)
        {
            return false;
        }

        var matrix = new OpenChainMatrix(
            states.Chain, states.Energy, ends[0].SelfEnergy.RealPart, ends[1].SelfEnergy.RealPart, symmetricEnds: true);
        var waves = scratch.Complex(first.Rows + last.Rows, states.Chain.Dimension);
        states.LogDeterminant = BlockSweep.SolveChannels(matrix, first, last, waves, out double growth);

        // The source of a mode is a mix of its lead's channels.
        var (near, w, row) = states.From == End.First ? (ends[0], first, 0) : (ends[1], last, first.Rows);
        Dense gram = scratch.Real(w.Rows, w.Rows), mix = scratch.Complex(w.Rows, w.Rows);
        Blas.Multiply(w, w, gram, opB: Op.Transpose);
        Blas.Multiply(w, near.Injection.ColumnRange(0, w.Rows), mix);
        Lu.Solve(gram, mix);
        Blas.Multiply(mix, waves.RowRange(row, w.Rows), states.Waves, opA: Op.Transpose);
        states.ProjectOnChannels(near, ends[(int)BlockChain.Other(states.From)]);
        return growth <= LargestGrowth && states.FluxError <= Strict / 100;
    }
}
