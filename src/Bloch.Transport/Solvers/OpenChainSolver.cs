using System.Numerics;
using Bloch.Numerics;

namespace Bloch;

/// <summary>Joins the contacts and the block-tridiagonal solver to solve an open chain. Thread-safe.</summary>
internal sealed class OpenChainSolver
{
    /// <summary>The largest error in T + R = modes that a reported amplitude may have.</summary>
    public const double Strict = 1e-9;

    /// <summary>The largest that any state may have.</summary>
    public const double Lax = 1e-4;

    // The relative error of one operation. Standing waves are solved again as travelling ones if it may have grown
    // beyond the precision.
    private const double Rounding = 1e-16;

    // So they are if their error in T + R = modes is not this factor below the tolerance, or is this factor above the
    // precision.
    private const double FluxMargin = 100;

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

    /// <summary>Whether both contacts are the endless wire itself.</summary>
    public bool HasOwnLeads => contacts.All(contact => contact is ModeSelfEnergy);

    /// <summary>Whether the channels are the modes that <see cref="ModeMatching"/> gives for each lead.</summary>
    public bool InjectsOwnModes => solver.InjectsModes && HasOwnLeads;

    public static Contact Other(Contact contact) => contact == Contact.Source ? Contact.Drain : Contact.Source;

    /// <summary>Whether a contact is open only where its lead has a band.</summary>
    public bool IsBandLimited(Contact side) => bandLimited[(int)side];

    /// <summary>False only where a contact is known to have no channel.</summary>
    public bool IsOpen(Chain chain, Contact side, double energy) =>
        !IsBandLimited(side) || LeadBands.Of(chain.Lead(side)).IsOpen(energy);

    /// <summary>Visits G on the cells from the drain to the source, at an energy above the real axis.</summary>
    public void VisitGreensFunction(Chain chain, Complex energy, Action<int, CellGreensFunction> visit)
    {
        using var scratch = Scratch.Open();
        var source = chain.Lead(Contact.Source);
        var drain = chain.Lead(Contact.Drain);
        var first = scratch.Complex(source.Size, source.Size);
        var last = scratch.Complex(drain.Size, drain.Size);
        bool firstIsSymmetric = contacts[0].WriteSelfEnergy(source, energy, first);
        bool lastIsSymmetric = contacts[1].WriteSelfEnergy(drain, energy, last);
        var matrix = new OpenChainMatrix(chain.Blocks, energy, first, last, firstIsSymmetric && lastIsSymmetric);
        solver.Invert(matrix, CellGreensFunction.OnCells(chain.Blocks, visit));
    }

    /// <summary>A contact's self-energy at a real energy, and whether it equals its transpose.</summary>
    public (Dense Matrix, bool IsSymmetric) SelfEnergy(Chain chain, Contact side, double energy)
    {
        using var scratch = Scratch.Open();
        var end = new OpenLead(scratch, chain.Lead(side).Size);
        SingularEnergies.Avoid(energy, at => contacts[(int)side].TryOpen(chain.Lead(side), at, end, null));
        return (Blas.Clone(end.SelfEnergy), end.IsSymmetric);
    }

    /// <summary>The states that a contact injects at one energy.</summary>
    public ScatteringStates Inject(Chain chain, Contact from, double energy, StateUse use) =>
        Solve(chain, [from], energy, use).States[0];

    /// <summary>
    /// A summary of the states that a contact injects, for each of a batch of energies and each chain. The states
    /// themselves are not kept.
    /// </summary>
    public T[][] Map<T>(IReadOnlyList<Chain> chains, Contact from, double[] energies, StateUse use,
        Func<int, ScatteringStates, T> summary, RunControl control)
    {
        T[][] results = Array.ConvertAll(energies, _ => new T[chains.Count]);
        control.For(chains.Count * energies.Length, item =>
        {
            var (chain, energy) = Math.DivRem(item, energies.Length);
            results[energy][chain] = summary(chain, Inject(chains[chain], from, energies[energy], use));
        });
        return results;
    }

    /// <summary>The states from each of some contacts at one energy.</summary>
    /// <param name="chain">The chain.</param>
    /// <param name="from">The contacts.</param>
    /// <param name="energy">In eV. A singular one is moved a little.</param>
    /// <param name="use">What the states are for.</param>
    /// <param name="model">
    /// If it is given, the modes have the gauge of <see cref="ModeGauge"/>, and those that come in from the source and
    /// from the drain are listed.
    /// </param>
    public (ScatteringStates[] States, Mode[][] Modes) Solve(
        Chain chain, Contact[] from, double energy, StateUse use, DeviceModel? model = null)
    {
        if (from.All(side => IsClosed(chain, side, energy)))
        {
            var empty = Array.ConvertAll(from, side => new ScatteringStates(chain.Blocks, (End)side, energy, 0, 0));
            return (empty, [[], []]);
        }

        using var scratch = Scratch.Open();
        var ends = NewEnds(chain, use.Precision, scratch);
        (ScatteringStates[] States, Mode[][] Modes)? best = null;
        double leastError = Lax;
        foreach (double shift in SingularEnergies.Shifts)
        {
            double at = energy + shift;
            if (!TryOpen(chain, from[0], at, ends, model))
            {
                continue;
            }

            // If nothing is injected, the other lead is not needed.
            if (from is [var only] && ends[(int)only].Channels == 0 && model is null)
            {
                return ([new ScatteringStates(chain.Blocks, (End)only, at, 0, 0)], []);
            }

            if (!TryOpen(chain, Other(from[0]), at, ends, model))
            {
                continue;
            }

            var states = Array.ConvertAll(from, side => Propagate(chain, side, at, ends, use));
            double error = states.Sum(own => own.FluxError);
            if (error <= leastError)
            {
                best = (states, model is null ? [] : Mode.Into(ends, chain.Channel, model));
                leastError = error;
            }

            if (error <= use.Tolerance)
            {
                break;
            }
        }

        return best ?? throw SingularEnergies.Unsolved(energy);
    }

    private static OpenLead[] NewEnds(Chain chain, double precision, Scratch scratch) =>
    [
        new(scratch, chain.Lead(Contact.Source).Size) { Precision = precision },
        new(scratch, chain.Lead(Contact.Drain).Size) { Precision = precision },
    ];

    /// <summary>Solves a chain in Hermitian arithmetic. Returns false where that cannot be done accurately.</summary>
    private static bool TryStandingWaves(ScatteringStates states, OpenLead[] ends, StateUse use)
    {
        using var scratch = Scratch.Open();
        bool complex = states.Chain.IsComplex;
        if (ends[0].Split(complex, scratch) is not { } first || ends[1].Split(complex, scratch) is not { } last)
        {
            return false;
        }

        // The source of a mode is a mix c of its lead's channels W, which follows from W† W c = W† source.
        var near = ends[(int)states.From];
        var channels = states.From == End.First ? first.Channels : last.Channels;
        var gram = scratch.Take(near.Channels, near.Channels, complex);
        Blas.Multiply(channels, channels, gram, opB: Op.Adjoint);
        var mix = scratch.Product(channels, near.Injection.ColumnRange(0, near.Channels));
        Lu.Solve(gram, mix);

        var standing = new StandingWaves(states.Chain, states.Energy, first, last, scratch);
        standing.Write(states.From, mix, states.Waves);
        if (states.Advanced is not null)
        {
            standing.Write(states.From, mix, states.Advanced.Waves, advanced: true);
        }

        states.LogDeterminant = standing.LogDeterminant;
        states.ProjectOnChannels(near, ends[(int)BlockChain.Other(states.From)]);
        double allowedFluxError = Math.Min(use.Tolerance / FluxMargin, FluxMargin * use.Precision);
        return standing.Growth * Rounding <= use.Precision && states.FluxError <= allowedFluxError;
    }

    /// <summary>A quick test, which is true only if no band of a lead comes near an energy.</summary>
    private bool IsClosed(Chain chain, Contact side, double energy) =>
        IsBandLimited(side) && !LeadBands.Of(chain.Lead(side)).MayBeOpen(energy);

    private bool TryOpen(Chain chain, Contact side, double energy, OpenLead[] ends, DeviceModel? model)
    {
        var gauge = model is null ? null : new ModeGauge(model.WireAt(side).Crystal, chain.EndCell(side), side);
        bool solved = contacts[(int)side].TryOpen(chain.Lead(side), energy, ends[(int)side], gauge);
        if (solved && !solver.InjectsModes && gauge is null)
        {
            CheckedContact.TakeChannels(chain.Lead(side), ends[(int)side]);
        }

        return solved;
    }

    private ScatteringStates Propagate(Chain open, Contact from, double energy, OpenLead[] ends, StateUse use)
    {
        var chain = open.Blocks;
        bool advanced = use.Densities && open.OppositeDiffers;
        var near = ends[(int)from];
        var far = ends[(int)Other(from)];
        var states = new ScatteringStates(chain, (End)from, energy, near.Channels, far.Channels)
        {
            Advanced = advanced ? new(chain, (End)from, energy, near.Channels, farChannels: 0) : null,
        };
        if (near.Channels == 0 || (solver.AllowsStandingWaves && TryStandingWaves(states, ends, use)))
        {
            return states;
        }

        var matrix = new OpenChainMatrix(
            chain, energy, ends[0].SelfEnergy, ends[1].SelfEnergy, near.IsSymmetric && far.IsSymmetric);
        var sources = near.Injection.ColumnRange(0, near.Channels);
        states.LogDeterminant = solver.Solve(matrix, (End)from, sources, states.Waves);
        states.ProjectOnChannels(near, far);
        if (states.Advanced is not null)
        {
            solver.Solve(new AdjointMatrix(matrix), (End)from, sources, states.Advanced.Waves);
        }

        return states;
    }
}
