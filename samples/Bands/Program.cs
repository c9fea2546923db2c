// The bands of a graphene ribbon in the Bloch basis, and how well they agree with those in plane waves.
using Bloch;
using Bloch.Plotting;

if (args.Length > 0)
{
    Console.Error.WriteLine("error: This sample takes no options. Edit it, or give them to the command 'bloch bands'.");
    return 2;
}

var ribbon = new PlaneWaveHamiltonian(Crystal.ArmchairRibbon(width: 7), PseudopotentialSet.Kurokawa);
var basis = BlochBasis.Compute(ribbon);
Console.WriteLine($"{basis.FilledBands} filled bands, a gap of {basis.Edges.Gap.ElectronVolts:F3} eV");

// The basis is made of the waves at k = 0, 0.5 and 1, so a wave vector between those is a fair test.
int lowestEmpty = basis.FilledBands;
var exact = ribbon.Solve(k: 0.25, bands: lowestEmpty + 1).Energies[lowestEmpty];
var error = basis.Bands(k: 0.25)[lowestEmpty] - exact;
Console.WriteLine($"At k = 0.25 the lowest empty band is off by {1000 * error.ElectronVolts:F2} meV");

double[] waveVectors = [.. Enumerable.Range(0, 41).Select(i => i / 40.0)];
Figure.Bands(waveVectors, ("Bloch basis", waveVectors.Select(basis.Bands)))
    .WithYRange(basis.Edges.Valence.ElectronVolts - 2, basis.Edges.Conduction.ElectronVolts + 1)
    .Save("out/bands/bands.png");
return 0;
