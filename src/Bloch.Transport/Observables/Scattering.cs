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
/// <remarks>The modes of a contact that is not the wire itself are the eigenvectors of its broadening.</remarks>
public sealed class Scattering
{
    private readonly DeviceHamiltonian device;
    private readonly Dense matrix;
    private readonly List<(Chain Chain, ScatteringStates States, int Channel)> incoming = [];

    internal Scattering(DeviceHamiltonian device, OpenChainSolver solver, Energy energy)
    {
        this.device = device;
        Energy = energy;
        var solved = device.Chains.Select(chain => solver.Solve(
            chain, [Contact.Source, Contact.Drain], energy.ElectronVolts, OpenChainSolver.Strict, device.Model))
            .ToArray();
        Warnings = FluxBalance.Warn(device.Warnings(energy.ElectronVolts), solved.SelectMany(s => s.States));
        SourceModes = [.. solved.SelectMany(s => s.Modes[0])];
        DrainModes = [.. solved.SelectMany(s => s.Modes[1])];
        matrix = Dense.Complex(SourceModes.Count + DrainModes.Count, SourceModes.Count + DrainModes.Count);
        for (int side = 0; side < 2; side++)
        {
            int far = side == 0 ? SourceModes.Count : 0;
            foreach (var (chain, states) in device.Chains.Zip(solved.Select(s => s.States[side])))
            {
                int near = incoming.Count, m = states.Channels;
                Blas.Copy(states.Reflected, matrix.Block(near, near, m, m));
                Blas.Copy(states.Transmitted, matrix.Block(far, near, states.Transmitted.Rows, m));
                incoming.AddRange(Enumerable.Range(0, m).Select(j => (chain, states, j)));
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
        [.. incoming.Select(i => Probability(i.States.Transmitted, i.Channel))];

    /// <summary>For each incoming mode, the probability to return.</summary>
    public IReadOnlyList<double> Reflections => [.. incoming.Select(i => Probability(i.States.Reflected, i.Channel))];

    /// <summary>What may make this result unreliable, each with its figure.</summary>
    public IReadOnlyList<ResultWarning> Warnings { get; }

    /// <summary>A copy of S: the amplitude from each incoming mode (column) to each outgoing one (row).</summary>
    public Matrix<Complex> Matrix() => matrix.ToMatrix();

    /// <summary>The mixtures of the source's modes that are transmitted independently, the most open first.</summary>
    public IReadOnlyList<Eigenchannel> Eigenchannels()
    {
        int m = SourceModes.Count;
        Dense t = matrix.Block(m, 0, DrainModes.Count, m), product = Dense.Complex(m, m), vectors = Dense.Complex(m, m);
        Blas.MultiplySymmetric(t, t, product, opA: Op.Adjoint);
        HermitianEigen.Solve(product, new double[m], vectors);

        // |t v|² keeps its digits for a nearly closed channel; the eigenvalue does not.
        var passed = Dense.Complex(t.Rows, m);
        Blas.Multiply(t, vectors, passed);
        Complex[] Amplitudes(int j) =>
            [.. Enumerable.Range(0, incoming.Count).Select(i => i < m ? vectors.Get(i, j) : 0)];
        return [.. Enumerable.Range(0, m).Select(j => new Eigenchannel(Probability(passed, j), Amplitudes(j)))
            .OrderByDescending(channel => channel.Transmission)];
    }

    /// <summary>An incoming mode's state at a grid's nodes. |ψ|²/2π is its states per eV, Å³ and spin.</summary>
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
        return RealSpace.OnGrid<Complex>(device, grid, control, (cell, functions, values) =>
        {
            using var scratch = Scratch.Open();
            Dense coefficients = scratch.Complex(functions.Columns, 1), wave = scratch.Complex(functions.Rows, 1);
            Blas.Clear(coefficients);
            foreach (var ((chain, states, channel), amplitude) in incoming.Zip(amplitudes))
            {
                int[] rows = chain.Cells[cell].Rows;
                for (int a = 0; a < rows.Length; a++)
                {
                    coefficients.Set(rows[a], 0,
                        coefficients.Get(rows[a], 0) + (amplitude * states.OnCell(cell).Get(channel, a)));
                }
            }

            Blas.Multiply(functions, coefficients, wave);
            for (int point = 0; point < values.Length; point++)
            {
                values[point] = wave.Get(point, 0);
            }
        });
    }

    private static double Probability(Dense amplitudes, int column) =>
        Math.Min(Math.Pow(Blas.Norm(amplitudes.ColumnRange(column, 1)), 2), 1);
}
