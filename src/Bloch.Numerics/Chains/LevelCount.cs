namespace Bloch.Numerics;

/// <summary>
/// Counts the levels of an open chain in a gap of its leads. By Sylvester's law, the levels of a matrix below E are as
/// many as the negative eigenvalues of the pivot blocks of H − E M.
/// </summary>
internal static class LevelCount
{
    /// <summary>Levels nearer than this are one.</summary>
    public const double Resolution = 1e-5;

    // Bisection locates a level to within this.
    private const double Precision = 1e-3 * Resolution;

    /// <summary>The negative eigenvalues of H + Σ − E M, given Σ on the first node and on the last.</summary>
    public static int Of(BlockChain chain, double energy, Dense first, Dense last)
    {
        var matrix = new OpenChainMatrix(chain, energy, first, last, symmetricEnds: !chain.IsComplex);
        Dense? eliminated = null;
        int count = 0;
        for (int node = 0; node < chain.Nodes; node++)
        {
            using var scratch = Scratch.Open();
            int size = chain.Size(node);
            var pivot = scratch.Complex(size, size);
            var vectors = scratch.Take(size, size, chain.IsComplex);
            double[] values = new double[size];
            matrix.Diagonal(node, pivot);
            pivot = chain.IsComplex ? pivot : pivot.RealPart;
            if (eliminated is { } fromBefore)
            {
                Blas.Add(-1, fromBefore, pivot);
            }

            HermitianEigen.Solve(pivot, values, vectors);
            count += values.Count(value => value > 0);
            if (node < chain.Nodes - 1)
            {
                Dense hopping = Blas.Product(vectors, matrix.Upper(node, scratch), Op.Adjoint);
                Dense scaled = Blas.Clone(hopping);
                Blas.ScaleRows(scaled, Array.ConvertAll(values, value => 1 / value));
                eliminated = Blas.Product(hopping, scaled, Op.Adjoint);
            }
        }

        return count;
    }

    /// <summary>
    /// The same for one node of an endless lead, between the two self-energies. It falls by one at each level that a
    /// hard wall would bind in that lead, on either side.
    /// </summary>
    public static int OfNode(PeriodicChain lead, double energy, Dense selfEnergy, Dense reversed)
    {
        using var scratch = Scratch.Open();
        var block = scratch.Complex(lead.Size, lead.Size);
        double[] values = new double[lead.Size];
        Blas.Combine(1, lead.H0, -energy, lead.S0, block);
        Blas.Add(1, selfEnergy, block);
        Blas.Add(1, reversed, block);
        HermitianEigen.Values(lead.IsComplex ? block : block.RealPart, values);
        return values.Count(value => value < 0);
    }

    /// <summary>The bound levels between two energies in a gap of both leads, and how many states each has.</summary>
    public static IEnumerable<(double Energy, int States)> BoundLevels(BlockChain chain, double low, double high)
    {
        double last = double.NegativeInfinity;
        foreach (double level in Steps(chain, (low, Rising(chain, low)), (high, Rising(chain, high))))
        {
            if (level - last > Resolution)
            {
                last = level;
                var below = Counts(chain, level - Resolution);
                var above = Counts(chain, level + Resolution);
                if (above.Leads == below.Leads && above.Chain > below.Chain)
                {
                    yield return (level, above.Chain - below.Chain);
                }
            }
        }
    }

    /// <summary>The energies between two others at which <see cref="Rising"/> steps up, found by bisection.</summary>
    private static List<double> Steps(BlockChain chain, (double Energy, int Count) low, (double Energy, int Count) high)
    {
        if (high.Count <= low.Count || high.Energy - low.Energy < Precision)
        {
            return high.Count > low.Count ? [low.Energy] : [];
        }

        double energy = (low.Energy + high.Energy) / 2;
        var middle = (energy, Math.Clamp(Rising(chain, energy), low.Count, high.Count));
        return [.. Steps(chain, low, middle), .. Steps(chain, middle, high)];
    }

    /// <summary>
    /// The count as if the leads were long but finite. It never falls, as <see cref="Of"/> does at each pole of Σ, so
    /// it hides no level. It also rises at those of the leads' far ends.
    /// </summary>
    private static int Rising(BlockChain chain, double energy)
    {
        var (own, leads) = Counts(chain, energy);
        return own - leads;
    }

    /// <summary>The chain's count from <see cref="Of"/>, and that of both leads from <see cref="OfNode"/>.</summary>
    private static (int Chain, int Leads) Counts(BlockChain chain, double energy)
    {
        using var scratch = Scratch.Open();
        var selfEnergies = new Dense[2];
        int leads = 0;
        foreach (var end in Enum.GetValues<End>())
        {
            var lead = chain.Lead(end);
            var own = scratch.Complex(lead.Size, lead.Size);
            var reversed = scratch.Complex(lead.Size, lead.Size);
            Decimation.SelfEnergy(lead, energy, own, reversed);
            selfEnergies[(int)end] = own;
            leads += OfNode(lead, energy, own, reversed);
        }

        return (Of(chain, energy, selfEnergies[0], selfEnergies[1]), leads);
    }
}
