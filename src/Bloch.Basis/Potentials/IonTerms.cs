using Bloch.Numerics;

namespace Bloch;

/// <summary>
/// The projectors of some atoms as one list: each atom's β in turn, and then the Hubbard orbitals of those that have
/// any. Immutable.
/// </summary>
internal sealed class IonTerms
{
    private readonly int[] starts;

    // The number of the terms that are no Hubbard orbitals.
    private readonly int atoms;

    /// <param name="ions">The ion of each atom.</param>
    public IonTerms(IReadOnlyList<Ion> ions)
    {
        atoms = ions.Count;
        var withHubbard = ions.Index().Where(atom => atom.Item.Hubbard is not null);
        Terms = [.. ions.Index(), .. withHubbard.Select(atom => (atom.Index, atom.Item.Hubbard!))];
        starts = new int[Terms.Length + 1];
        foreach (var (term, (_, ion)) in Terms.Index())
        {
            starts[term + 1] = starts[term] + ion.Projectors.Count;
        }
    }

    /// <summary>Each set of projectors, with the number of its atom.</summary>
    public (int Atom, Ion Ion)[] Terms { get; }

    /// <summary>The number of all projectors.</summary>
    public int Count => starts[^1];

    public bool IsAugmented => Terms.Any(term => term.Ion.Projectors.Charges is not null);

    public bool HasHubbard => Terms.Length > atoms;

    /// <summary>The place of a term's first projector.</summary>
    public int Start(int term) => starts[term];

    /// <summary>The rows of a matrix that belong to a term.</summary>
    public Dense RowsOf(int term, Dense matrix) => matrix.RowRange(starts[term], starts[term + 1] - starts[term]);

    /// <summary>D of all terms, each times a factor of its atom.</summary>
    public Dense Strengths(Func<int, double> factor) =>
        Blas.BlockDiagonal([.. Terms.Select(term => Blas.Scaled(term.Ion.Strengths, factor(term.Atom)))]);

    /// <summary>q likewise. It is zero for a norm-conserving atom, and for a Hubbard orbital.</summary>
    public Dense Charges(Func<int, double> factor)
    {
        Dense Of(int atom, IonProjectors own) =>
            own.Charges is { } charges ? Blas.Scaled(charges, factor(atom)) : Dense.Real(own.Count, own.Count);
        return Blas.BlockDiagonal([.. Terms.Select(term => Of(term.Atom, term.Ion.Projectors))]);
    }

    /// <summary>
    /// The N with which B (1 + N) has S φ in the place of each Hubbard orbital φ, where B holds the projectors as
    /// columns. Since S = 1 + B q B†, N is q B† B in the columns of those orbitals, and else zero. Its square vanishes.
    /// </summary>
    /// <param name="charges">q.</param>
    /// <param name="gram">B† B. Like q, it may hold the whole list several times over.</param>
    public Dense HubbardOverlaps(Dense charges, Dense gram)
    {
        var overlaps = Blas.Product(charges, gram);
        for (int start = 0; start < gram.Columns; start += Count)
        {
            Blas.Clear(overlaps.ColumnRange(start, starts[atoms]));
        }

        return overlaps;
    }
}
