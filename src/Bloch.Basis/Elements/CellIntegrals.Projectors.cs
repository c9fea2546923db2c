using System.Collections.Concurrent;
using Bloch.Numerics;

namespace Bloch;

internal sealed partial class CellIntegrals
{
    // Those of the ions so far. H and M both need them.
    private readonly ConcurrentDictionary<PlacedIon, ProjectorMoments> knownMoments = [];

    /// <summary>
    /// A projector does not commute with a hat. For each that meets the ramp, this replaces the ⟨f′f p′|β⟩ D ⟨β|p⟩ that
    /// came with H p by the true ⟨f′p′|β⟩ D ⟨β|f p⟩.
    /// </summary>
    /// <param name="crystal">The operator that some nodes' waves belong to.</param>
    /// <param name="nodes">Those nodes.</param>
    /// <param name="blocks">The functions across the wire.</param>
    /// <param name="control">Threads and cancellation.</param>
    public void AddProjectors(IKnownOperator? crystal, int[] nodes, TransverseBlock[] blocks, RunControl control)
    {
        if (crystal is null || !element.HasRamp)
        {
            return;
        }

        double origin = groups.First(group => group.Node == nodes[0]).Origin;
        var reaching = crystal.IonsReaching(element.RampStart - origin, element.RampEnd - origin);
        PlacedIon[] ions = [.. reaching.Select(ion => ion.Moved(origin))];
        foreach (var (ion, moments) in ions.Zip(MomentsOf(ions, blocks, control)))
        {
            foreach (int node in nodes)
            {
                AddIon(moments, ion.Ion.Strengths, rowNode: 0, node);
                AddIon(moments, ion.Ion.Strengths, rowNode: 1, node);
            }
        }
    }

    /// <summary>Adds ⟨f′p′|β⟩ q ⟨β|f p⟩ to M, for the ions that <see cref="CellAugmentation.IonsOf"/> gives.</summary>
    public void AddAugmentation(PlacedIon[] ions, TransverseBlock[] blocks, RunControl control)
    {
        foreach (var (ion, moments) in ions.Zip(MomentsOf(ions, blocks, control)))
        {
            foreach (var atom in CellAugmentation.Of(ion, element, moments))
            {
                atom.AddTo(m, weight(ion.Place.Z));
            }
        }
    }

    private ProjectorMoments[] MomentsOf(PlacedIon[] ions, TransverseBlock[] blocks, RunControl control)
    {
        var all = new ProjectorMoments[ions.Length];
        control.For(
            ions.Length, i => all[i] = knownMoments.GetOrAdd(ions[i], ion => new(ion, element, groups, blocks)));
        return all;
    }

    /// <summary>The first of a node's waves among all, and their number.</summary>
    private (int First, int Count) WavesOf(int node) => node == 0 ? (0, LeftSize) : (LeftSize, starts[^1] - LeftSize);

    /// <summary>Corrects the block of H between the waves of two nodes for one ion.</summary>
    private void AddIon(ProjectorMoments moments, Dense strengths, int rowNode, int columnNode)
    {
        // The true term, ⟨f′p′|β⟩ D ⟨β|f p⟩.
        var withOwnHat = Blas.Product(strengths, moments.UnderOwnHat(columnNode));
        var change = Blas.Product(moments.UnderOwnHat(rowNode), withOwnHat, Op.Adjoint);

        // Less the term that came with H p, ⟨f′f p′|β⟩ D ⟨β|p⟩.
        var withoutHat = Blas.Product(strengths, moments.WithoutHat(columnNode));
        Blas.Multiply(moments.UnderTwoHats(rowNode, columnNode), withoutHat, change, alpha: -1, beta: 1, Op.Adjoint);

        // Where a mirror makes the chain real, the ion's image cancels the imaginary part.
        var rows = WavesOf(rowNode);
        var columns = WavesOf(columnNode);
        var block = h.Block(rows.First, columns.First, rows.Count, columns.Count);
        Blas.Add(1, h.IsComplex ? change : change.RealPart, block);
    }
}
