using System.Diagnostics;
using System.Text.Json;

namespace Bloch.IO.Tests;

/// <summary>Reads files with the system's Python and the libraries that researchers use.</summary>
internal static class Python
{
    private const string Program = "/usr/bin/python3";
    private const int Missing = 77;

    /// <summary>Runs a script that finds the file in <c>path</c> and leaves its findings in <c>result</c>.</summary>
    public static JsonElement Read(string module, string path, string script)
    {
        Require(File.Exists(Program), module);
        string whole =
            $"import importlib.util, json, sys\nif not importlib.util.find_spec('{module}'): sys.exit({Missing})\n" +
            $"import {module}\npath = sys.argv[1]\n{script}\nprint(json.dumps(result, default=lambda a: a.tolist()))";
        using var process = Process.Start(new ProcessStartInfo(Program, ["-X", "utf8", "-c", whole, path])
        { RedirectStandardOutput = true, RedirectStandardError = true })!;
        var errors = process.StandardError.ReadToEndAsync();
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        Require(process.ExitCode != Missing, module);
        Assert.True(process.ExitCode == 0, errors.Result);
        return JsonSerializer.Deserialize<JsonElement>(output);
    }

    public static T Get<T>(this JsonElement result, string name) => result.GetProperty(name).Deserialize<T>()!;

    private static void Require(bool present, string module)
    {
        string reason = $"{Program} with {module} is not installed (Debian: python3-{module}).";
        Assert.True(present || Environment.GetEnvironmentVariable("CI") != "true", reason);
        Assert.SkipUnless(present, reason);
    }
}
