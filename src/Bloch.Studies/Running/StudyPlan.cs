using Bloch.IO;

namespace Bloch.Studies;

/// <summary>The calculations of a study, with their files read and their values checked. Immutable.</summary>
public sealed class StudyPlan
{
    // What the runtime, the code and the pictures take.
    private const double BytesOfProcess = 3e8;

    // A calculation waits if those that are running would take more than this share of the memory with it.
    private const double MemoryShare = 0.7;

    // The sections that each kind of calculation reads. It is repeated for the scans in these alone.
    private static readonly string[] OfBands = ["material", "numerics", "bands"];
    private static readonly string[] OfTransmission = ["material", "defects", "physics", "numerics", "transmission"];

    private static readonly string[] OfTransistor =
        ["material", "defects", "device", "physics", "numerics", "figures", "curves"];

    private readonly Dictionary<string, Material> materials = [];

    internal StudyPlan(Study study, RunControl control)
    {
        Study = study;
        string[] given = [.. study.ToNode().Select(section => section.Key)];
        List<Calculation> calculations = [];
        HashSet<string> read = [];
        void Add(string[] askedBy, string[] sections, Func<StudyCase, Material, Calculation> make)
        {
            if (given.Intersect(askedBy).Any())
            {
                read.UnionWith(sections);
                calculations.AddRange(
                    study.CasesOver(sections).Select(each => Checked(each, sections[^1], make, control)));
            }
        }

        Add(["bands"], OfBands, (each, material) => new BandsCalculation(each, material));
        Add(["transmission"], OfTransmission, (each, material) => new TransmissionCalculation(each, material));
        Add(["figures", "curves"], OfTransistor, (each, material) => new TransistorCalculation(each, material));
        if (calculations.Count == 0)
        {
            throw new StudyException(
                "", "nothing is to be computed. Add [figures], [curves], [bands] or [transmission].");
        }

        if (given.Except(read).FirstOrDefault() is { } unread)
        {
            throw new StudyException(
                unread, "nothing that is computed reads it. Add [figures] or [curves], or leave it out.");
        }

        Calculations = calculations;
    }

    /// <summary>The study.</summary>
    public Study Study { get; }

    /// <summary>What will be computed: the bands, the transmissions and the transistors of all cases.</summary>
    public IReadOnlyList<Calculation> Calculations { get; }

    /// <summary>
    /// A rough estimate of the memory that a run on so many threads needs, good to a factor of about two.
    /// </summary>
    public double EstimatedBytes(int threads) =>
        BytesOfProcess + BytesOfBases + (SideBySide(Guard.AtLeast(threads, 1, "the number of threads")) * MostBytes);

    /// <summary>Runs the calculations, side by side as far as the threads and the memory allow.</summary>
    /// <exception cref="SavedWorkException">The saved work cannot be read or written.</exception>
    public StudyResult Run(StudyOptions? options = null, RunControl? control = null)
    {
        options ??= new();
        control ??= new();
        if (options.Mpi is not { Size: > 1 } mpi)
        {
            return new(this, RunEach([.. Calculations], options with { Mpi = null }, control));
        }

        Calculation[] transistors = [.. Calculations.OfType<TransistorCalculation>()];
        Calculation[] others = mpi.Rank == 0 ? [.. Calculations.Except(transistors)] : [];
        var alone = options with { Mpi = null };
        if (transistors.Length < mpi.Size || options.SavedWork is null)
        {
            var together = RunEach(transistors, options, control);
            return new(this, mpi.Rank == 0 ? [.. RunEach(others, alone, control), .. together] : []);
        }

        // Each rank saves its transistors, and the first then finds all their points there.
        RunEach([.. transistors.Where((_, index) => index % mpi.Size == mpi.Rank)], alone, control);
        mpi.WaitForAll();
        return new(this, mpi.Rank == 0 ? RunEach([.. Calculations], alone, control) : []);
    }

    private double BytesOfBases => materials.Values.Sum(material => material.Basis.EstimatedBytes);

    private double MostBytes => Calculations.Max(calculation => calculation.Bytes);

    /// <summary>How many calculations may run at once.</summary>
    private int SideBySide(int threads)
    {
        double free = (MemoryShare * GC.GetGCMemoryInfo().TotalAvailableMemoryBytes) - BytesOfBases;
        return (int)Math.Clamp(free / Math.Max(MostBytes, 1), 1, Math.Min(threads, Calculations.Count));
    }

    private CalculationResult[] RunEach(Calculation[] calculations, StudyOptions options, RunControl control)
    {
        var results = new CalculationResult[calculations.Length];
        Lock reporting = new();
        int finished = 0;
        void Tell(Calculation calculation, ProgressReport? report, int ended = 0)
        {
            lock (reporting)
            {
                finished += ended;
                options.Progress?.Invoke(new(calculation.Case, finished, calculations.Length, report));
                if (report is not null)
                {
                    control.Progress?.Invoke(report);
                }
            }
        }

        void RunOne(int index)
        {
            var calculation = calculations[index];
            var own = control with { Progress = report => Tell(calculation, report) };
            results[index] = calculation.Run(options, own, begun: () => Tell(calculation, null));
            Tell(calculation, null, ended: 1);
        }

        // Each lane takes the next calculation when it has ended one. Threads without a lane help within the others.
        int lanes = options.Mpi is null ? SideBySide(control.Threads) : 1;
        int taken = 0;
        control.For(lanes, _ =>
        {
            try
            {
                while (Interlocked.Increment(ref taken) is var next && next <= results.Length)
                {
                    RunOne(next - 1);
                }
            }
            finally
            {
                // After a failure the other lanes take nothing more.
                Interlocked.Exchange(ref taken, results.Length);
            }
        });
        return results;
    }

    /// <summary>The calculation of a case. What the library refuses becomes a fault of the study.</summary>
    private Calculation Checked(
        StudyCase studyCase, string ownSection, Func<StudyCase, Material, Calculation> make, RunControl control)
    {
        // The bands are those of the perfect material.
        var study = ownSection == "bands" ? studyCase.Study with { Defects = null } : studyCase.Study;
        string section = "material";
        try
        {
            string identity = Material.IdentityOf(study);
            if (!materials.TryGetValue(identity, out var material))
            {
                material = new(study, control);
                materials[identity] = material;
            }

            section = "physics";
            Stages.PhononsOf(study);
            Stages.TemperatureOf(study);
            section = ownSection == "curves" ? "device" : ownSection;
            return make(studyCase, material);
        }
        catch (Exception error)
            when (error is ArgumentException or StructureFormatException or InsufficientMemoryException)
        {
            string where = studyCase.Scanned.Count == 0 ? "" : $" This is the case of {studyCase}.";
            var known = error as StudyException;
            throw new StudyException(known?.Key ?? section, (known?.Cause ?? Wording.ForStudy(error)) + where, error);
        }
    }
}
