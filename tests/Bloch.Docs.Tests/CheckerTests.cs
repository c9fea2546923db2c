using Xunit.Sdk;

namespace Bloch.Docs.Tests;

/// <summary>A page that has drifted from the product must fail.</summary>
public sealed class CheckerTests
{
    [Theory]
    [InlineData("int x = 1;\nCrystal.Gone(x);", "", "page.md(3,")]
    [InlineData("Console.WriteLine(Constants.Bohr);", "", "CS0122")]
    [InlineData("Crystal.ArmchairRibbon(-1);", "", "ArgumentException")]
    [InlineData("Console.WriteLine(6 * 7);", "```text output\n41\n```\n", "but prints\n42")]
    public void A_wrong_page_fails(string code, string after, string message)
    {
        var page = new Page("page.md", $"```csharp\n{code}\n```\n{after}");
        Assert.Contains(message, Assert.ThrowsAny<XunitException>(() => PageProgram.Check(page)).Message);
    }

    [Theory]
    [InlineData("gap 1.70 eV", "gap 1.71 eV", true)]
    [InlineData("gap 1.70 eV", "gap 1.72 eV", false)]
    [InlineData("gap 1.70 eV", "gap -1.70 eV", false)]
    [InlineData("gap 1.70 eV", "gap 1.70 V", false)]
    [InlineData("9.9e-7 A", "1.0e-6 A", true)]
    [InlineData("2.5e-7 A", "2.5e-8 A", false)]
    [InlineData("2 points", "3 points", false)]
    [InlineData("1.0", "1.0\n1.0", false)]
    public void Only_the_last_digit_of_a_decimal_may_differ(string stated, string printed, bool agrees) =>
        Assert.Equal(agrees, Printed.Agrees(stated, printed));
}
