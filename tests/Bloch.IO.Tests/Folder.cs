namespace Bloch.IO.Tests;

/// <summary>A temporary directory.</summary>
internal sealed class Folder : IDisposable
{
    public string Path { get; } = Directory.CreateTempSubdirectory("bloch").FullName;

    public string this[string name] => System.IO.Path.Combine(Path, name);

    public string[] Points => PointFile.In(Path);

    public static Folder CopyOf(string source)
    {
        var folder = new Folder();
        foreach (string file in Directory.GetFiles(source, "*", SearchOption.AllDirectories))
        {
            string copy = folder[System.IO.Path.GetRelativePath(source, file)];
            Directory.CreateDirectory(System.IO.Path.GetDirectoryName(copy)!);
            File.Copy(file, copy);
        }

        return folder;
    }

    /// <summary>Every file's name and hash.</summary>
    public string[] Listing() =>
    [
        .. Directory.GetFiles(Path, "*", SearchOption.AllDirectories).Order(StringComparer.Ordinal)
            .Select(file =>
                file + Convert.ToHexString(System.Security.Cryptography.SHA256.HashData(File.ReadAllBytes(file)))),
    ];

    public void Dispose() => Directory.Delete(Path, recursive: true);
}
