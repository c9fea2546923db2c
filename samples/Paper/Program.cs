using System.CommandLine;
using Bloch.Samples;

(string Name, Action<Study> Run)[] parts =
[
    ("bands", BandFigures.Run),
    ("gaps", RibbonGaps.Run),
    ("density", DensityFigure.Run),
    ("convergence", ConvergenceFigure.Run),
    ("transfer", TransferFigures.Run),
    ("timing", TimingFigure.Run),
];
string[] names = [.. parts.Select(part => part.Name)];
var chosen = Options.List("--parts", "The parts to run. The timing needs an idle machine.", names);
chosen.AcceptOnlyFromAmong(names);
var page = new Option<FileInfo>("--page") { Description = "A Markdown page whose marked tables are to be replaced." };

RootCommand command = new(
    "Redraws the results of Van de Put, Fischetti and Vandenberghe, arXiv:1903.00548, by the method as published and " +
    "by Bloch's defaults. Writes each figure as CSV and PNG, summary.csv, and the tables of docs/validation.md.");
foreach (var option in Options.All.Concat([chosen, page.AcceptExistingOnly()]))
{
    command.Add(option);
}

command.SetAction(input =>
{
    Study study = new(input);
    foreach (var (name, run) in parts.Where(part => input.GetRequiredValue(chosen).Contains(part.Name)))
    {
        Console.WriteLine($"Running {name}");
        run(study);
    }

    study.Report.Finish(input.GetValue(page)?.FullName);
});
return command.Parse(args).Invoke();
