using System.Numerics;
using Bloch.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Bloch;

/// <summary>
/// The carriers of a device, while a transport stage adds them up: a density matrix for each chain and cell, and how
/// each cell's count answers a shift of the Fermi level. One thread uses it at a time.
/// </summary>
public sealed class MobileCharge
{
    /// <summary>No carriers yet.</summary>
    public MobileCharge(DeviceHamiltonian device)
        : this(ChainsOf(device), complex: false)
    {
    }

    /// <param name="chains">The chains.</param>
    /// <param name="complex">Whether the density matrices of real chains keep their imaginary parts.</param>
    internal MobileCharge(IReadOnlyList<Chain> chains, bool complex)
    {
        Chains = chains;
        Density = new CellDensities(chains, complex);
        Electrons = new double[Density.Cells];
        Holes = new double[Density.Cells];
        ElectronSlope = new double[Density.Cells];
        HoleSlope = new double[Density.Cells];
    }

    /// <summary>The electrons in each cell.</summary>
    public IReadOnlyList<double> ElectronsPerCell => Electrons;

    /// <summary>The holes in each cell.</summary>
    public IReadOnlyList<double> HolesPerCell => Holes;

    internal IReadOnlyList<Chain> Chains { get; }

    /// <summary>The density matrix of whichever carriers were asked for; in the loop, electrons minus holes.</summary>
    internal CellDensities Density { get; }

    internal double[] Electrons { get; }

    internal double[] Holes { get; }

    /// <summary>dn/dμ, 1/eV.</summary>
    internal double[] ElectronSlope { get; }

    /// <summary>−dp/dμ, 1/eV.</summary>
    internal double[] HoleSlope { get; }

    /// <summary>Adds electrons to one cell of one chain.</summary>
    /// <param name="chain">The chain's place in the device.</param>
    /// <param name="cell">The cell.</param>
    /// <param name="density">ρ_ab = Σ ψ_a ψ_b* over the filled states. The channel's weight is applied here.</param>
    /// <param name="slope">
    /// d ln n/dμ in 1/eV, which is 1/kT for few carriers. It steers the loop, and does not change its result.
    /// </param>
    public void AddElectrons(int chain, int cell, Matrix<Complex> density, double slope)
    {
        double count = Add(chain, cell, density, sign: 1);
        Electrons[cell] += count;
        ElectronSlope[cell] += Guard.Finite(slope, "a slope in 1/eV") * count;
    }

    /// <summary>The same for holes, with ρ over the empty states and a slope of −d ln p/dμ.</summary>
    public void AddHoles(int chain, int cell, Matrix<Complex> density, double slope)
    {
        double count = Add(chain, cell, density, sign: -1);
        Holes[cell] += count;
        HoleSlope[cell] += Guard.Finite(slope, "a slope in 1/eV") * count;
    }

    /// <summary>Adds up the parts that the processes hold.</summary>
    internal void Sum(RunControl control)
    {
        control.Sum(Electrons);
        control.Sum(Holes);
        control.Sum(ElectronSlope);
        control.Sum(HoleSlope);
        Density.Sum(control);
    }

    private static IReadOnlyList<Chain> ChainsOf(DeviceHamiltonian device)
    {
        ArgumentNullException.ThrowIfNull(device);
        return device.Chains;
    }

    /// <summary>Adds a density matrix times a sign, and returns its number of carriers.</summary>
    private double Add(int chain, int cell, Matrix<Complex> density, int sign)
    {
        var own = Chains[Guard.Index(chain, Chains.Count, "chain")];
        var matrices = own.Cells[Guard.Index(cell, Density.Cells, "cell")].Matrices;
        var matrix = UserMatrices.Square(density, matrices.H.Rows, nameof(density));
        var sum = Density[chain, cell];
        Blas.Add(sign * own.Channel.Weight, sum.IsComplex ? matrix : matrix.RealPart, sum);
        return own.Channel.Weight * Blas.Dot(matrices.M, matrix).Real;
    }
}
