using System.Numerics;
using Bloch.Numerics;

namespace Bloch;

/// <summary>
/// The scattering states that one contact injects into one sector at one energy, each with unit flux.
/// </summary>
internal sealed class InjectedStates(DeviceChain chain, Contact from, double energy, int channels, int farChannels)
{
    public DeviceChain Chain => chain;

    public Contact From => from;

    public double Energy => energy;

    public int Channels => channels;

    /// <summary>A row for each channel: its coefficients on node 0, on node 1, and so on.</summary>
    public Dense Waves { get; } = Plain(channels, (chain.Cells + 1) * chain.Size);

    /// <summary>Amplitudes from each channel (column) into those of the far contact (rows).</summary>
    public Dense Transmitted { get; } = Plain(farChannels, channels);

    /// <summary>Amplitudes from each channel (column) back into its own contact (rows).</summary>
    public Dense Reflected { get; } = Plain(channels, channels);

    /// <summary>log det(E M − H − Σ). Its phase steps by π across each resonance.</summary>
    public Complex LogDeterminant { get; set; }

    public double Transmission => Math.Pow(Blas.Norm(Transmitted), 2);

    public double Reflection => Math.Pow(Blas.Norm(Reflected), 2);

    /// <summary>By how much T + R misses the number of channels.</summary>
    public double FluxError => Math.Abs(Transmission + Reflection - channels);

    /// <summary>The coefficients on the end node at a contact.</summary>
    public Dense AtContact(Contact side) =>
        Waves.ColumnRange(side == Contact.Source ? 0 : chain.Cells * chain.Size, chain.Size);

    /// <summary>The coefficients on a cell's two nodes.</summary>
    public Dense OnCell(int cell) => Waves.ColumnRange(cell * chain.Size, 2 * chain.Size);

    /// <summary>The states per eV in each cell, spin included: Σ ψ†Mψ / π.</summary>
    public double[] DensityOfStates()
    {
        double[] density = new double[chain.Cells];
        using var scratch = Scratch.Open();
        var product = scratch.Real(chain.Cells, 2 * chain.Size);
        foreach (var plane in (ReadOnlySpan<Dense>)[Waves.RealPart, Waves.ImaginaryPart])
        {
            for (int channel = 0; channel < channels; channel++)
            {
                // A row for each cell. The rows overlap, as neighbouring cells share a node.
                var cells = new Dense(
                    plane.Data, plane.Offset + (channel * plane.Stride), -1, chain.Cells, 2 * chain.Size, chain.Size);
                Blas.Multiply(cells, chain.Sector.M, product);
                for (int c = 0; c < density.Length; c++)
                {
                    density[c] += Blas.Dot(cells.Row(c), product.Row(c)) / Math.PI;
                }
            }
        }

        return density;
    }

    /// <summary>The paper's estimate of the same on each node.</summary>
    public double[] NodeDensityOfStates()
    {
        double[] density = new double[chain.Cells + 1];
        using var scratch = Scratch.Open();
        var product = scratch.Complex(channels, chain.Size);
        for (int node = 0; node < density.Length; node++)
        {
            var here = Waves.ColumnRange(node * chain.Size, chain.Size);
            Blas.Multiply(here, chain.Sector.Wire.S0, product);
            density[node] = Sector.NodeNormalisation * Blas.Dot(here, product).Real / Math.PI;
        }

        return density;
    }

    /// <summary>The flux towards the drain through each cell, 2 Im(ψ_c† b ψ_{c+1}), summed over the channels.</summary>
    public double[] Flux()
    {
        int n = chain.Size;
        double[] flux = new double[chain.Cells];
        using var scratch = Scratch.Open();
        Dense b = scratch.Real(n, n), product = scratch.Complex(channels, n);
        for (int c = 0; c < flux.Length; c++)
        {
            Blas.Combine(energy, chain.Sector.Wire.S1, -1, chain.Hopping(c), b);
            Blas.Multiply(OnCell(c).ColumnRange(n, n), b, product, opB: Op.Transpose);
            flux[c] = 2 * Blas.Dot(OnCell(c).ColumnRange(0, n), product).Imaginary;
        }

        return flux;
    }

    // Results are short-lived, so they stay off the pinned heap.
    private static Dense Plain(int rows, int columns) =>
        new(new double[2 * rows * columns], 0, rows * columns, rows, columns, columns);
}
