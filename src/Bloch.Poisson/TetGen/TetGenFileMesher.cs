using System.Runtime.InteropServices;
using System.Security.Cryptography;

namespace Bloch;

/// <summary>
/// A mesh of your own, from TetGen's .node and .ele files. It must fill the box, except that it may leave out the
/// inside of gates, and have faces on the surfaces of gates and dielectrics. Immutable.
/// </summary>
public sealed record TetGenFileMesher : Mesher
{
    /// <summary>How far facets may fall inside a round gate, relative to its radius: 24 sides need 0.86%.</summary>
    private const double Sag = 0.01;
    private readonly Tetrahedra elements;
    private readonly string stem;

    private TetGenFileMesher(Tetrahedra elements, string stem) => (this.elements, this.stem) = (elements, stem);

    internal override Settings Settings => new() { { "mesh", Digest() } };

    /// <summary>Reads both files now. The <c>tetgen</c> program is not needed.</summary>
    /// <param name="path">Either file, or their common name without the extension.</param>
    /// <param name="unit">The length that 1 stands for in the .node file. The default is 1 Å.</param>
    /// <exception cref="InvalidDataException">A file is broken. The message gives its line and the cause.</exception>
    public static TetGenFileMesher Read(string path, Length? unit = null)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(path);
        bool hasExtension = Path.GetExtension(path).ToUpperInvariant() is ".NODE" or ".ELE";
        string stem = hasExtension ? Path.ChangeExtension(path, null) : path;
        double angstroms = Guard.Positive(unit?.Angstroms ?? 1, "the unit of a mesh in Å", nameof(unit));
        return new(TetGenReader.Read(stem, angstroms), stem);
    }

    /// <summary>The size of the mesh and a hash of it.</summary>
    public override string ToString() =>
        $"{nameof(TetGenFileMesher)} {{ {elements.NodeCount} nodes, {elements.Count} elements, {Digest()} }}";

    internal override Mesh Build(Electrostatics problem, ChargeGrid? grid, Mirrors mirrors, RunControl control) =>
        new UnstructuredMesh(problem, Mirrors.None, elements, Sag, $"The mesh {stem}");

    private string Digest()
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        hash.AppendData(MemoryMarshal.AsBytes(elements.Coordinates.AsSpan()));
        hash.AppendData(MemoryMarshal.AsBytes(elements.Corners.AsSpan()));
        return Convert.ToHexString(hash.GetHashAndReset(), 0, 8);
    }
}
