using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using Vector = MathNet.Numerics.LinearAlgebra.Vector<double>;

namespace Bloch.Tests;

/// <summary>
/// A run whose atoms have Gaussian wells and projectors r^l exp(−r²/2a²), so that its matrix in plane waves has a
/// closed form. Lengths are in Å, and energies in eV.
/// </summary>
internal sealed record GaussianRun(Vector[] Lattice, (Vector Place, double Depth)[] Atoms, double Rydbergs)
{
    public const double Offset = 1.5, Bohr = 0.529177210903, Rydberg = 13.605693122994;

    private const double Kinetic = Rydberg * Bohr * Bohr, Well = 0.7;

    public static readonly (int L, double Width)[] Projectors = [(0, 0.32), (0, 0.4), (1, 0.36), (2, 0.36), (3, 0.36)];

    public static readonly double[][] Strengths =
        [[90, -35, 0, 0, 0], [-35, 40, 0, 0, 0], [0, 0, -150, 0, 0], [0, 0, 0, 900, 0], [0, 0, 0, 0, -4000]];

    public static IonCore Core { get; } = new(2,
        Projectors.Select(p => new RadialProjector(p.L, Radii.Select(r => (Angstroms(r), Radial(p, r))))),
        Strengths.Select(row => row.Select(EV)));

    public static double[] Radii => [.. Enumerable.Range(0, 300).Select(i => 0.01 * i)];

    /// <summary>A potential that no atom accounts for, as a function of the fractional coordinates.</summary>
    public Func<Vector, double> Extra { get; init; } = _ => 0;

    /// <summary>D of each atom.</summary>
    public Func<int, double[][]> StrengthsOf { get; init; } = _ => Strengths;

    /// <summary>The augmentation charges q, if the atoms are ultrasoft.</summary>
    public double[][]? Charges { get; init; }

    public int[] Grid => [.. Lattice.Select(a => 3 + (int)(2 * a.L2Norm() * Math.Sqrt(Rydbergs) / Bohr / Math.PI))];

    private Matrix<double> Cell => CreateMatrix.DenseOfColumnVectors(Lattice);

    public static Vector At(double x, double y, double z) => CreateVector.Dense([x, y, z]);

    /// <summary>So many cells of a zigzag chain along z, which has one mirror.</summary>
    public static GaussianRun Chain(double rydbergs, int cells = 1) => new(
        [At(9, 0, 0), At(0, 8, 0), At(0, 0, 4.4 * cells)],
        [.. Enumerable.Range(0, cells).SelectMany(c => ((Vector, double)[])
            [(At(4, 4, 1 + (4.4 * c)), 26), (At(4.9, 4, 2.9 + (4.4 * c)), 23)])], rydbergs);

    /// <summary>r β(r).</summary>
    public static double Radial((int L, double Width) p, double r) =>
        Math.Pow(r, p.L + 1) * Math.Exp(-r * r / (2 * p.Width * p.Width));

    public double[] Potential()
    {
        var (n, cell, inverse) = (Grid, Cell, Cell.Inverse());
        double[][] images = [.. from atom in Atoms
                                let home = cell * (inverse * atom.Place).Map(u => u - Math.Floor(u))
                                from i in Enumerable.Range(0, 75)
                                let r = home + (cell * At((i % 5) - 2, (i / 5 % 3) - 1, (i / 15) - 2))
                                select new[] { r[0], r[1], r[2], atom.Depth }];
        return [.. Enumerable.Range(0, n[0] * n[1] * n[2]).Select(i =>
        {
            var u = At((double)(i % n[0]) / n[0], (double)(i / n[0] % n[1]) / n[1], (double)(i / n[0] / n[1]) / n[2]);
            double[] r = [.. cell * u];
            double sum = Offset + Extra(u);
            foreach (double[] a in images)
            {
                double x = a[0] - r[0], y = a[1] - r[1], z = a[2] - r[2], square = (x * x) + (y * y) + (z * z);
                sum -= square < 25 ? a[3] * Math.Exp(-square / (2 * Well * Well)) : 0;
            }

            return sum;
        })];
    }

    public GroundState State() => new()
    {
        Lattice = [.. Lattice.Select(Position)],
        Atoms = [.. Atoms.Select(atom => (new Atom(atom.Depth > 24 ? "C" : "Si", Position(atom.Place)), Core))],
        Cutoff = Energy.FromRydbergs(Rydbergs),
        Grid = (Grid[0], Grid[1], Grid[2]),
        Potential = Potential(),
    };

    /// <summary>The lowest levels at a fractional k.</summary>
    public double[] Levels(Vector k, int count) => States(k, count).Levels;

    /// <summary>The lowest states at a fractional k, by a dense solution and the addition theorem.</summary>
    public GaussianStates States(Vector k, int count)
    {
        var (n, reciprocal) = (Grid, 2 * Math.PI * Cell.Inverse().Transpose());
        Vector[] indices = [.. Enumerable.Range(0, n[0] * n[1] * n[2])
            .Select(i => At((i % n[0]) - (n[0] / 2), (i / n[0] % n[1]) - (n[1] / 2), (i / n[0] / n[1]) - (n[2] / 2)))
            .Where(g => Kinetic * Math.Pow((reciprocal * (g + k)).L2Norm(), 2) <= Rydbergs * Rydberg)];
        Vector[] waves = Array.ConvertAll(indices, g => reciprocal * (g + k));
        double volume = Math.Abs(Cell.Determinant());
        double[][] radial = [.. waves.Select(q => Array.ConvertAll(Projectors, p => Math.Sqrt(Math.PI / 2)
            * Math.Pow(p.Width, (2 * p.L) + 3) * Math.Pow(q.L2Norm(), p.L) * Math.Exp(
                -(q * q) * p.Width * p.Width / 2)))];

        // Σ |β⟩ table ⟨β| of an atom at the origin between two plane waves, times the volume.
        double NonLocal(double[][] table, int i, int j)
        {
            double c = waves[i] * waves[j] / Math.Max(1e-30, waves[i].L2Norm() * waves[j].L2Norm()), sum = 0;
            double[] legendre = [1, c, (1.5 * c * c) - 0.5, ((2.5 * c * c) - 1.5) * c];
            for (int pair = 0; pair < Projectors.Length * Projectors.Length; pair++)
            {
                var (a, b) = Math.DivRem(pair, Projectors.Length);
                sum += 4 * Math.PI * ((2 * Projectors[a].L) + 1) * legendre[Projectors[a].L]
                    * radial[i][a] * table[a][b] * radial[j][b];
            }

            return sum;
        }

        Matrix<Complex> Operator(Func<int, double> diagonal, Func<int, int, int, double> ofAtom) =>
            CreateMatrix.Dense(waves.Length, waves.Length, (i, j) => Atoms.Index().Aggregate(
                (Complex)(i == j ? diagonal(i) : 0), (sum, atom) => sum + Complex.FromPolarCoordinates(
                    ofAtom(atom.Index, i, j) / volume, -((waves[i] - waves[j]) * atom.Item.Place))));

        double WellOf(Vector g) => Math.Pow(2 * Math.PI * Well * Well, 1.5) * Math.Exp(-(g * g) * Well * Well / 2);
        var h = Operator(i => Offset + (Kinetic * (waves[i] * waves[i])),
            (atom, i, j) => NonLocal(StrengthsOf(atom), i, j) - (Atoms[atom].Depth * WellOf(waves[i] - waves[j])));

        // With S = L L†, the waves are L⁻† times the eigenvectors of L⁻¹ H L⁻†.
        var back = Charges is null ? null
            : Operator(_ => 1, (_, i, j) => NonLocal(Charges, i, j)).Cholesky().Factor.Inverse().ConjugateTranspose();
        var solved = (back is null ? h : back.ConjugateTranspose() * h * back).Evd(Symmetricity.Hermitian);
        var lowest = solved.EigenVectors.SubMatrix(0, waves.Length, 0, count);
        return new(reciprocal * k, indices, [.. solved.EigenValues.Select(e => e.Real).Take(count)],
            back is null ? lowest : back * lowest);
    }

    private static Position Position(Vector r) => Bloch.Position.FromAngstroms(r[0], r[1], r[2]);
}

/// <summary>States at a Cartesian wave vector in 1/Å, with the Miller indices of each row of their waves.</summary>
internal sealed record GaussianStates(Vector WaveVector, Vector[] Indices, double[] Levels, Matrix<Complex> Waves);
