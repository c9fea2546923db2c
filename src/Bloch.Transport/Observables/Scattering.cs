using System.Numerics;
using Bloch.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Bloch;

/// <summary>
/// The scattering matrix and states at one energy, per spin. Modes carry unit flux and count from 0: the source's, then
/// the drain's, each by mirror parity and then by |k|. The gauge is continuous in energy: an outgoing mode is real and
/// positive at a fixed point of its contact's first cell (0.31 Å in x and 0.47 Å in y from the crystal's first atom, at
/// z = 0.37 period), and so is an incoming one. With time reversal the matrix is then symmetric. Immutable.
/// </summary>
/// <remarks>
/// Nothing scatters from one chain into another, so a sheet's matrix has a block for each wave vector across it, which
/// the modes' channels name. The modes of a contact that is not the wire itself are the eigenvectors of its broadening.
/// </remarks>
public sealed class Scattering
{
    private readonly DeviceHamiltonian device;
    private readonly Dense matrix;

    // For each column of the matrix: its chain, the states of that chain and contact, and its place among them.
    private readonly List<(int Chain, ScatteringStates States, int Mode)> incoming = [];

    internal Scattering(DeviceHamiltonian device, OpenChainSolver solver, Energy energy)
    {
        this.device = device;
        Energy = energy;
        Contact[] sides = [Contact.Source, Contact.Drain];
        var solved = device.Chains
            .Select(chain => solver.Solve(chain, sides, energy.ElectronVolts, StateUse.Reported, device.Model))
            .ToArray();
        double error = solved.Sum(chain => chain.States.Sum(states => states.FluxError));
        Warnings = [.. device.Warnings(energy.ElectronVolts), .. FluxBalance.Warnings(error)];
        SourceModes = [.. solved.SelectMany(chain => chain.Modes[0])];
        DrainModes = [.. solved.SelectMany(chain => chain.Modes[1])];
        matrix = Dense.Complex(SourceModes.Count + DrainModes.Count, SourceModes.Count + DrainModes.Count);
        foreach (var side in sides)
        {
            int far = side == Contact.Source ? SourceModes.Count : 0;
            for (int chain = 0; chain < solved.Length; chain++)
            {
                var states = solved[chain].States[(int)side];
                int near = incoming.Count;
                Blas.Copy(states.Reflected, matrix.Block(near, near, states.Channels, states.Channels));
                Blas.Copy(states.Transmitted, matrix.Block(far, near, states.Transmitted.Rows, states.Channels));
                incoming.AddRange(Enumerable.Range(0, states.Channels).Select(mode => (chain, states, mode)));
                far += states.Transmitted.Rows;
            }
        }
    }

    /// <summary>The energy.</summary>
    public Energy Energy { get; }

    /// <summary>The modes that come in from the source.</summary>
    public IReadOnlyList<Mode> SourceModes { get; }

    /// <summary>The modes that come in from the drain.</summary>
    public IReadOnlyList<Mode> DrainModes { get; }

    /// <summary>For each incoming mode, the probability to reach the other contact.</summary>
    public IReadOnlyList<double> Transmissions =>
        [.. incoming.Select(i => Probability(i.States.Transmitted, i.Mode))];

    /// <summary>For each incoming mode, the probability to return.</summary>
    public IReadOnlyList<double> Reflections => [.. incoming.Select(i => Probability(i.States.Reflected, i.Mode))];

    /// <summary>What may make this result unreliable, each with its figure.</summary>
    public IReadOnlyList<ResultWarning> Warnings { get; }

    /// <summary>A copy of S: the amplitude from each incoming mode (column) to each outgoing one (row).</summary>
    public Matrix<Complex> Matrix() => matrix.ToMatrix();

    /// <summary>The mixtures of the source's modes that are transmitted independently, the most open first.</summary>
    public IReadOnlyList<Eigenchannel> Eigenchannels()
    {
        List<Eigenchannel> channels = [];
        int first = 0;
        while (first < SourceModes.Count)
        {
            var (chain, states, _) = incoming[first];
            int modes = states.Channels;
            var vectors = Dense.Complex(modes, modes);
            var gram = Blas.Product(states.Transmitted, states.Transmitted, Op.Adjoint);
            HermitianEigen.Solve(gram, new double[modes], vectors);

            // |t v|² keeps its digits for a nearly closed channel; the eigenvalue does not.
            var passed = Blas.Product(states.Transmitted, vectors);
            for (int column = 0; column < modes; column++)
            {
                var amplitudes = new Complex[incoming.Count];
                for (int mode = 0; mode < modes; mode++)
                {
                    amplitudes[first + mode] = vectors.Get(mode, column);
                }

                channels.Add(new(device.Chains[chain].Channel, Probability(passed, column), amplitudes));
            }

            first += modes;
        }

        return [.. channels.OrderByDescending(channel => channel.Transmission)];
    }

    /// <summary>An incoming mode's state at a grid's nodes. |ψ|²/2π is its states per eV, Å³ and spin.</summary>
    /// <remarks>A spinor has two values per node: first all those of spin up along y, then all of spin down.</remarks>
    public IReadOnlyList<Complex> WaveFunction(int mode, ChargeGrid grid, RunControl? control = null)
    {
        var amplitudes = new Complex[incoming.Count];
        amplitudes[Guard.Index(mode, incoming.Count, "incoming mode")] = 1;
        return WaveFunction(amplitudes, grid, control);
    }

    /// <summary>The same for a mixture of incoming modes, such as an eigenchannel.</summary>
    public IReadOnlyList<Complex> WaveFunction(IReadOnlyList<Complex> amplitudes, ChargeGrid grid,
        RunControl? control = null)
    {
        ArgumentNullException.ThrowIfNull(amplitudes);
        if (amplitudes.Count != incoming.Count)
        {
            throw Guard.Bad(nameof(amplitudes),
                $"{amplitudes.Count} amplitudes do not fit {incoming.Count} incoming modes. Give one for each.");
        }

        Guard.Finite(amplitudes.Sum(a => a.Magnitude), "the size of the amplitudes", nameof(amplitudes));
        RealSpace.Require(device, grid);
        int[] present = [.. Enumerable.Range(0, incoming.Count).Where(column => amplitudes[column] != 0)];
        var byChain = present.ToLookup(column => incoming[column].Chain);
        int points = grid.X.Count * grid.Y.Count;
        var values = new Complex[device.Chains[0].Cells[0].Functions.Components * grid.Count];
        int[] chains = [.. byChain.Select(own => own.Key)];
        RealSpace.Visit(device, chains, grid, control, (chain, cell, functions, firstNode) =>
        {
            using var scratch = Scratch.Open();
            var coefficients = scratch.Complex(functions.Columns, 1);
            Blas.Clear(coefficients);
            foreach (int column in byChain[chain])
            {
                var (_, states, mode) = incoming[column];
                Blas.Add(amplitudes[column], states.OnCell(cell).RowRange(mode, 1), coefficients, Op.Transpose);
            }

            var wave = scratch.Product(functions, coefficients);
            for (int row = 0; row < wave.Rows; row++)
            {
                var (component, point) = Math.DivRem(row, points);
                values[(component * grid.Count) + firstNode + point] += wave.Get(row, 0);
            }
        });
        return values;
    }

    private static double Probability(Dense amplitudes, int column) =>
        Math.Min(Math.Pow(Blas.Norm(amplitudes.ColumnRange(column, 1)), 2), 1);
}
