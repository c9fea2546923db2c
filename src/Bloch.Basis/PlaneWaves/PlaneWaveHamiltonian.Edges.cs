namespace Bloch;

public sealed partial class PlaneWaveHamiltonian
{
    // 1/Å. A curvature is first taken over this step each way. It is not round, so that no step from a round wave
    // vector lands on a point of higher symmetry, which the plane waves that are held fixed would lack.
    private const double FirstMassStep = 0.01013;

    // The step is halved at most so often.
    private const int MostMassSteps = 6;

    // The halving ends when two steps in a row give curvatures that agree to this share.
    private const double MassTolerance = 0.02;

    // eV. The residual of the waves for a curvature. Their energies are then good to about 1e-10 eV.
    private const double MassResidual = 1e-5;

    // Newton's method moves an extremum at most so often.
    private const int MostMoves = 4;

    // One move goes at most so many times the step over which the curvature is taken.
    private const double LongestMove = 2;

    // A move of less than this share of that step is the last.
    private const double SettledMove = 0.5;

    /// <summary>The top of the highest filled band, and the bottom of the lowest empty one.</summary>
    /// <remarks>
    /// Of several equal ones, this gives one with positive wave vectors, if there is any. The bands are searched in
    /// their Bloch basis, so it takes about as long as computing that.
    /// </remarks>
    /// <exception cref="InvalidOperationException">The crystal is a metal.</exception>
    public (BandExtremum Valence, BandExtremum Conduction) FindBandEdges(RunControl? control = null)
    {
        RequireOneSpin();
        control ??= RunControl.Default;
        var pipeline = BasisPipeline.Of(this, cells: 1, new(), control);
        if (pipeline.IsMetallicSheet(Contact.Source))
        {
            throw Guard.Refusal(
                $"This sheet is a metal, so there are no band edges. Look at its bands with BandsAlong.");
        }

        int filled = BandCount.Filled(this);
        BandExtremum Find(int band, int sign)
        {
            var basis = pipeline.AtEdge(sign).Leads(Contact.Source)[0];
            double across = basis.Form.Across ?? 0;
            var (along, energy) = basis.Extremum(band, sign);
            double edge = (sign > 0 ? basis.Edges.Conduction : basis.Edges.Valence).ElectronVolts;
            if (Math.Abs(energy - edge) > BandFilling.Touching)
            {
                throw Guard.Refusal(
                    $"This is a metal: band {band} reaches {Math.Abs(energy - edge):G3} eV past the Fermi level, so " +
                    $"there are no band edges. Look at its bands with BandsAlong.");
            }

            bool isCone = pipeline.EdgesAt(Contact.Source).Gap == default;
            return Polished(band, (across, along), isCone, control);
        }

        var valence = Find(Math.Max(filled - 1, 0), sign: -1);
        var conduction = Find(filled, sign: 1);
        return (valence, conduction);
    }

    /// <summary>ħ² over a band's curvature, in electron masses. It is negative at a maximum.</summary>
    /// <param name="band">
    /// The band, counted from 0. Bands that meet at the wave vector count in order of energy.
    /// </param>
    /// <param name="at">The wave vector, as in <see cref="BandsAlong"/> and from <see cref="FindBandEdges"/>.</param>
    /// <param name="across">Whether the mass is that across a sheet, and not that along the current.</param>
    /// <param name="control">Threads, progress and cancellation.</param>
    /// <exception cref="ArgumentException">The band has a kink there, as at the tip of a cone.</exception>
    public double EffectiveMass(
        int band, (double Across, double Along) at, bool across = false, RunControl? control = null)
    {
        Guard.AtLeast(band, 0, "a band's number");
        var level = LevelNear(band, at, across, control ?? RunControl.Default);
        double middle = level(0);
        double CurvatureOver(double distance) =>
            (level(distance) + level(-distance) - (2 * middle)) / (distance * distance);

        double step = FirstMassStep;
        double fine = CurvatureOver(step);
        double coarse = fine;
        for (int halving = 0; halving < MostMassSteps; halving++)
        {
            step /= 2;
            coarse = fine;
            fine = CurvatureOver(step);
            if (Math.Abs(coarse - fine) < MassTolerance * Math.Abs(fine))
            {
                // The error goes as the square of the step, so Richardson's extrapolation removes it.
                double curvature = fine + ((fine - coarse) / 3);
                return 2 * Constants.Kinetic / curvature;
            }
        }

        throw Guard.Bad(nameof(band),
            $"Band {band} is no parabola at {at}: its mass is {2 * Constants.Kinetic / fine:G3} over a step of " +
            $"{step:G2}/Å, and {2 * Constants.Kinetic / coarse:G3} over twice that. It crosses another band there, " +
            $"as in a cone. Take a wave vector beside it.");
    }

    /// <summary>
    /// A band in eV as a function of a step in 1/Å from a wave vector, across the current or along it.
    /// </summary>
    /// <remarks>
    /// The plane waves are held at those of the wave vector itself. If they followed the cutoff, each that came or went
    /// would move the band by more than its curvature does.
    /// </remarks>
    private Func<double, double> LevelNear(int band, (double Across, double Along) at, bool across, RunControl control)
    {
        // A wire is refused here if it is asked for a wave vector across it.
        var centre = at.Across == 0 && !across && !Crystal.IsSheet ? this : AtTransverse(at.Across);
        var waves = centre.lattice.Sphere(Guard.Finite(at.Along, "a wave vector"), Cutoff.ElectronVolts);
        return step =>
        {
            double turns = centre.lattice.Across.X + (step * lattice.Width / (2 * Math.PI));
            var moved = across ? new(model, centre.options with { Across = (turns, 0) }) : centre;
            double along = at.Along + (across ? 0 : step * lattice.Period / Math.PI);

            // A spare band keeps the last one from converging slowly where the two meet.
            return moved.SolveTo(along, band + 2, MassResidual, control, waves).Energies[band].ElectronVolts;
        };
    }

    /// <summary>Moves an extremum of the Bloch basis to that of the plane waves, by Newton's method.</summary>
    private BandExtremum Polished(int band, (double Across, double Along) at, bool isCone, RunControl control)
    {
        // The tip of a cone is no parabola.
        if (!isCone)
        {
            if (SheetSlices.IsWholeSheet(this))
            {
                at.Across = ExtremumOnAxis(band, at, across: true, control);
            }

            at.Along = ExtremumOnAxis(band, at, across: false, control);
        }

        var energy = LevelsAt(WaveVector(at), band + 1, control)[band];
        return new(band, at, energy);
    }

    /// <summary>The part of a wave vector, across or along, at which a band has its extremum near a start.</summary>
    private double ExtremumOnAxis(int band, (double Across, double Along) start, bool across, RunControl control)
    {
        double k = across ? start.Across : start.Along;
        double length = across ? lattice.Width : lattice.Period;

        // The centre and the edge of the zone are extrema by symmetry.
        for (int move = 0; move < MostMoves && !double.IsInteger(k); move++)
        {
            var at = across ? (k, start.Along) : (start.Across, k);
            var level = LevelNear(band, at, across, control);
            double before = level(-FirstMassStep);
            double middle = level(0);
            double after = level(FirstMassStep);

            // The vertex of the parabola through the three, in steps from the middle.
            double vertex = (before - after) / (2 * (before + after - (2 * middle)));
            double steps = Math.Clamp(vertex, -LongestMove, LongestMove);
            k += steps * FirstMassStep * length / Math.PI;
            if (Math.Abs(steps) < SettledMove)
            {
                break;
            }
        }

        return k;
    }
}
