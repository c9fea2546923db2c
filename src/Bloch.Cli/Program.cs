using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using Bloch.Cli;

// A RootCommand would take the name of the assembly, and not that of the tool.
Command bloch = new("bloch", "Takes atoms, or a Quantum ESPRESSO run, to the figures of a nanoscale transistor.")
{
    new HelpOption { Recursive = true },
    new VersionOption(),
    StudyCommands.Run(),
    StudyCommands.Check(),
    StudyCommands.New(),
    StudyCommands.Schema(),
    SingleCommands.Bands(),
    SingleCommands.Transmission(),
    SingleCommands.Transistor(),
};

// A path may begin with @, which would otherwise name a file of further arguments.
var parsed = bloch.Parse(args is [] ? ["--help"] : args, new() { ResponseFileTokenReplacer = null });
if (parsed.Action is ParseErrorAction)
{
    string message = parsed.Errors[0].Message.ReplaceLineEndings(" ").TrimEnd('.');
    Console.Error.WriteLine($"error: {message}. Run with --help to list the options.");
    return ExitCode.BadInput;
}

// After Ctrl-C the work has this long to stop by itself. Whatever it has written is whole either way.
return await parsed.InvokeAsync(new() { ProcessTerminationTimeout = TimeSpan.FromSeconds(10) });
