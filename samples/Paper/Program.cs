using Bloch.Samples;

const string Purpose = """
    Redraws the results of Van de Put, Fischetti and Vandenberghe, arXiv:1903.00548, by the method as published and by
    Bloch's defaults. Writes each figure as CSV and PNG, summary.csv, and the tables of docs/validation.md.
    """;
(string Name, Action<Study> Run)[] parts =
[
    ("bands", BandFigures.Run),
    ("gaps", RibbonGaps.Run),
    ("density", DensityFigure.Run),
    ("convergence", ConvergenceFigure.Run),
    ("transfer", TransferFigures.Run),
    ("timing", TimingFigure.Run),
];
string[] names = [.. parts.Select(p => p.Name)];
Option[] options =
[
    new("--parts", "NAMES", "the parts to run; timing needs an idle machine", string.Join(',', names)),
    new("--page", "FILE", "a Markdown page whose marked tables are to be replaced"),
    .. Study.Options,
];

return Sample.Run("Paper", Purpose, options, args, sample =>
{
    string[] chosen = sample.Options.Text("--parts").Split(',');
    if (chosen.Except(names).FirstOrDefault() is { } unknown)
    {
        throw sample.Options.Bad("--parts", $"there is no part '{unknown}'. Choose among {string.Join(", ", names)}");
    }

    string? page = sample.Options.Has("--page") ? sample.Options.Text("--page") : null;
    if (page is not null && !File.Exists(page))
    {
        throw sample.Options.Bad("--page", "there is no such file. Check the path");
    }

    using var study = new Study(sample);
    foreach (var (name, run) in parts.Where(p => chosen.Contains(p.Name)))
    {
        sample.Display.Print($"Running {name}");
        run(study);
    }

    study.Report.Finish(page, sample.Display);
    sample.Display.PrintCosts();
});
