using Bloch.Numerics;

namespace Bloch;

/// <summary>
/// The integrals ⟨β| fⁿ p⟩ between an ion's projectors β and the waves p of a cell, for the rising hat f and
/// n = 0, 1, 2. From them follows the overlap of a projector with any wave under one hat or two. Immutable.
/// </summary>
internal sealed class ProjectorMoments
{
    // A product of two hats is a polynomial in the rising hat f with so many terms: 1, f and f².
    private const int Powers = 3;

    // The hats of the two nodes, 1 − f and f, by their coefficients in that polynomial.
    private static readonly double[][] HatPolynomials = [[1, -1], [0, 1]];

    // The products of two hats likewise, by the sum of their nodes' numbers.
    private static readonly double[][] HatProducts = [[1, -2, 1], [0, 1, -1], [0, 0, 1]];

    // For each power, a row for each β and a column for each p. They are complex if the functions are.
    private readonly Dense[] moments;

    // The number of the left node's waves.
    private readonly int leftSize;

    /// <param name="ion">The ion, with z counted from the start of the cell.</param>
    /// <param name="element">The hats.</param>
    /// <param name="groups">The waves of the left node, then those of the right.</param>
    /// <param name="blocks">The functions across the wire.</param>
    public ProjectorMoments(PlacedIon ion, Element element, PlacedWaves[] groups, TransverseBlock[] blocks)
    {
        int count = ion.Ion.Projectors.Count;
        bool isComplex = blocks[0].Form.HasExponentials;
        leftSize = groups.Where(group => group.Node == 0).Sum(group => group.Waves.Count);

        // Within a wide node the rising hat is zero.
        int powers = element.HasRamp ? Powers : 1;
        int size = groups.Sum(group => group.Waves.Count);
        moments = [.. Enumerable.Range(0, powers).Select(_ => Dense.Zeros(count, size, isComplex))];

        // The blocks take from the projectors what has their own parity.
        var projectors = new SectorWaves(ion.Projectors(), k: 0, Mirrors.None, Mirrors.None, count);
        double[] along = Harmonics.Along(0, projectors.LowestZ, projectors.HighestZ);
        Dense[][] integrals = Array.ConvertAll(groups, group => IntegralsAlongZ(along, ion, element, group, powers));
        foreach (var (block, across) in blocks.Index())
        {
            // A real matrix gets the real parts of the coefficients, and then the imaginary ones, which vanish.
            using var scratch = Scratch.Open();
            var parts = scratch.Take(along.Length * across.Functions.Length, isComplex ? count : 2 * count, isComplex);
            Blas.Clear(NodeWaves.ByHarmonic(parts, 1));
            across.Add(projectors, along, parts);
            int start = 0;
            foreach (var (group, byPower) in groups.Zip(integrals))
            {
                // The integrals along z act on the projectors first, since those are fewer than the waves.
                var waves = group.Waves.Blocks[block];
                var integrated = scratch.Take(waves.Rows, parts.Columns, isComplex);
                foreach (var (alongZ, moment) in byPower.Zip(moments))
                {
                    Blas.Multiply(
                        alongZ,
                        NodeWaves.ByHarmonic(parts, along.Length),
                        NodeWaves.ByHarmonic(integrated, alongZ.Rows));
                    var sum = moment.ColumnRange(start, waves.Columns);
                    Blas.Multiply(integrated.ColumnRange(0, count), waves, sum, alpha: 1, beta: 1, Op.Adjoint);
                }

                start += waves.Columns;
            }
        }
    }

    /// <summary>⟨β|p⟩ for the waves of a node.</summary>
    public Dense WithoutHat(int node) => Under([1], node);

    /// <summary>⟨β|f p⟩ for the waves of a node, where f is that node's hat.</summary>
    public Dense UnderOwnHat(int node) => Under(HatPolynomials[node], node);

    /// <summary>The same under the hat of another node, or of the same one, as well.</summary>
    public Dense UnderTwoHats(int node, int other) => Under(HatProducts[node + other], node);

    /// <summary>
    /// For each power of the rising hat, the integrals between a group's harmonics (rows) and the ion's (columns).
    /// </summary>
    private static Dense[] IntegralsAlongZ(
        double[] along, PlacedIon ion, Element element, PlacedWaves group, int powers)
    {
        double span = ion.Span;
        double centre = ion.Place.Z;
        double halfWavesPerLength = (along.Max() / span) + (group.Waves.Along.Max() / group.Period);
        var rule = new HatQuadrature(element, centre - (span / 2), centre + (span / 2), halfWavesPerLength);
        var ofWaves = rule.Tabulate(group.Waves.Along, group.Value);
        var ofIon = rule.Tabulate(along, (n, z) => Harmonics.Value(n, (z - centre) / span) / Math.Sqrt(span));
        Dense Integrals(int power) => rule.Integrate(ofWaves, z => Math.Pow(element.Hat(1, z), power), ofIon);
        return [.. Enumerable.Range(0, powers).Select(Integrals)];
    }

    /// <summary>⟨β| w p⟩ for the waves of a node, where w is a polynomial in the rising hat.</summary>
    private Dense Under(double[] polynomial, int node)
    {
        var (first, count) = node == 0 ? (0, leftSize) : (leftSize, moments[0].Columns - leftSize);
        var sum = Dense.Zeros(moments[0].Rows, count, moments[0].IsComplex);
        foreach (var (factor, moment) in polynomial.Zip(moments))
        {
            Blas.Add(factor, moment.ColumnRange(first, count), sum);
        }

        return sum;
    }
}
