using System.Runtime.InteropServices;
using System.Xml.Linq;

namespace Bloch.Docs.Tests;

public sealed class ManualTests
{
    /// <summary>Every other page, and so any new one, runs in the slow category.</summary>
    private static readonly string[] Quick =
        ["README.md", "docs/reference/structures.md", "docs/how-to/transmission.md", "docs/how-to/own-structure.md"];

    public static TheoryData<string> QuickPages => [.. Quick];

    public static TheoryData<string> SlowPages => [.. WithExamples.Select(page => page.Name).Except(Quick)];

    private static IEnumerable<Page> WithExamples => Page.All.Where(page => page.Snippets.Count > 0);

    [Fact]
    public void Every_example_compiles() =>
        Assert.All(WithExamples.Select(page => page.Name), name => PageProgram.Compile(Page.Read(name), "Page"));

    [Fact]
    [Trait("Category", "Slow")]
    public void Every_example_of_the_released_manual_compiles()
    {
        string? folder = Environment.GetEnvironmentVariable("BLOCH_RELEASED_MANUAL");
        Assert.SkipWhen(folder is null, ".ci/released takes that manual from the history, and runs this test.");
        Page[] pages = [.. Directory.GetFiles(folder!, "*.md", SearchOption.AllDirectories).Select(Page.Read)
            .Where(page => page.Snippets.Count > 0)];
        Assert.NotEmpty(pages);
        Assert.All(pages, page => PageProgram.Compile(page, "Page"));
    }

    [Theory]
    [MemberData(nameof(QuickPages))]
    public void The_examples_print_what_the_page_states(string name)
    {
        var page = Page.Read(name);
        Assert.NotEmpty(page.Snippets);
        Assert.SkipWhen(
            page.Snippets.Any(s => s.Code.Contains("MpiSession")) && !HasMpi(), "This page needs Open MPI or MPICH.");
        Assert.SkipWhen(page.Scripts.Any() && !Espresso.IsInstalled, "This page needs Quantum ESPRESSO.");
        PageProgram.Check(page);
    }

    [Theory]
    [Trait("Category", "Slow")]
    [MemberData(nameof(SlowPages))]
    public void The_longer_examples_print_what_the_page_states(string name) =>
        The_examples_print_what_the_page_states(name);

    [Fact]
    [Trait("Category", "Slow")]
    public void Getting_started_runs_as_a_single_file_script_on_the_packages()
    {
        using var folder = new Folder();
        foreach (string name in (string[])
            ["Bloch", "Bloch.Numerics", "Bloch.Core", "Bloch.Basis", "Bloch.Transport", "Bloch.Poisson"])
        {
            folder.Dotnet(
                "pack", Path.Combine(Page.Root, "src", name), "--no-build", "-c", Page.Setting("Configuration"),
                "-o", folder["feed"], $"-p:NuspecOutputPath={folder["nuspec"]}", "--disable-build-servers");
        }

        // A packages folder of its own, and Bloch only from the feed, so that no older build of this version can stand
        // in.
        var config = XElement.Load(Path.Combine(Page.Root, "nuget.config"));
        config.Element("packageSources")!.Add(XElement.Parse("""<add key="local" value="feed" />"""));
        config.Add(XElement.Parse("""
            <packageSourceMapping>
              <packageSource key="nuget.org"><package pattern="*" /></packageSource>
              <packageSource key="local"><package pattern="Bloch" /><package pattern="Bloch.*" /></packageSource>
            </packageSourceMapping>
            """));
        config.Save(folder["nuget.config"]);
        folder.Variables["NUGET_PACKAGES"] = folder["restored"];
        folder.Variables["NuGetAudit"] = "false";
        folder.Variables["DOTNET_SYSTEM_GLOBALIZATION_INVARIANT"] = "1";

        var snippets = Page.Read("docs/tutorial/first-transistor.md").Snippets;
        File.WriteAllText(folder["gap.cs"], string.Concat(snippets.Select(s => s.Code)));
        string printed = folder.Dotnet("run", "gap.cs", "--disable-build-servers", "--artifacts-path", folder["built"]);
        Assert.True(Printed.Agrees(string.Concat(snippets.Select(s => s.Output)), printed), printed);
    }

    [Fact]
    public void Every_link_leads_somewhere()
    {
        static bool Exists(string path, string anchor) =>
            Path.Exists(Path.Combine(Page.Root, path))
                && (anchor.Length == 0 || Page.Read(path).Anchors.Contains(anchor));
        string[] broken = [.. Page.All.SelectMany(
            page => page.Links.Where(l => !Exists(l.Path, l.Anchor)).Select(l => $"{page.Name}: {l}"))];
        Assert.True(broken.Length == 0, string.Join('\n', broken));
    }

    private static bool HasMpi() =>
        ((string[])["libmpi.so.40", "libmpich.so.12", "libmpi.so.12", "libmpi"])
            .Any(name => NativeLibrary.TryLoad(name, out _));
}
