using System.CommandLine;
using System.Text;
using Bloch.IO;
using Bloch.Plotting;

namespace Bloch.Cli;

/// <summary>
/// A folder that one run holds for itself. A run that fails or is killed leaves each file old or new.
/// </summary>
internal sealed class OutputFolder : IDisposable
{
    /// <summary>The folder in it for the waves and the converged points.</summary>
    public const string SavedWork = "saved";

    private readonly FileStream claim;

    /// <param name="directory">It is created if need be.</param>
    /// <param name="owner">The command. Runs of different commands may share a folder.</param>
    public OutputFolder(string directory, string owner)
    {
        Name = directory;
        try
        {
            Directory.CreateDirectory(directory);
            claim = new FileStream(PathOf($".{owner}.lock"), FileMode.OpenOrCreate, FileAccess.Write, FileShare.None, 1,
                FileOptions.DeleteOnClose);
            AtomicFile.RemoveLeftovers(directory);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new ArgumentException(
                $"--out {directory}: cannot write there ({e.Message.TrimEnd('.')}). " +
                "Give a writable folder that no other run is using.", e);
        }
    }

    /// <summary>Its path, as the user gave it.</summary>
    public string Name { get; }

    /// <summary>The option that names it.</summary>
    public static Option<string?> Option(string usual) =>
        new("--out") { Description = $"The folder for the results. The default is {usual}.", HelpName = "DIR" };

    /// <summary>Replaces any text file in one step.</summary>
    public static void Replace(string path, string text) =>
        AtomicFile.Write(path, stream => stream.Write(Encoding.UTF8.GetBytes(text)));

    public string PathOf(string file) => Path.Combine(Name, file);

    /// <summary>The lines of a file; none if it is not there.</summary>
    public string[] ReadLines(string file) => File.Exists(PathOf(file)) ? File.ReadAllLines(PathOf(file)) : [];

    public void Draw(string file, Figure figure) =>
        AtomicFile.Write(PathOf(file), stream => stream.Write(figure.ToPng()));

    public void Dispose() => claim.Dispose();
}
