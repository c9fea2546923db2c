using System.Text.RegularExpressions;
using System.Xml.Linq;
using Bloch.Studies;

namespace Bloch.Cli;

/// <summary>What each section and key of a study means, from the XML comments of the types that hold them.</summary>
internal static class KeyDescriptions
{
    private static readonly Dictionary<string, string> Summaries = XDocument
        .Load(Path.ChangeExtension(typeof(Study).Assembly.Location, ".xml"))
        .Descendants("member")
        .ToDictionary(member => member.Attribute("name")!.Value, member => member.Element("summary")?.Value ?? "");

    public static string Of(StudyKey key) => Summary($"P:{key.Property.DeclaringType!.FullName}.{key.Property.Name}");

    public static string Of(Type section) => Summary($"T:{section.FullName}");

    private static string Summary(string member) => Regex.Replace(Summaries[member].Trim(), @"\s+", " ");
}
