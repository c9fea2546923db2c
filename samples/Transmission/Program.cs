// The transmission of a graphene ribbon through a smooth barrier.
using Bloch;
using Bloch.IO;
using Bloch.Plotting;

if (args.Length > 0)
{
    Console.Error.WriteLine(
        "error: This sample takes no options. Edit it, or give them to the command 'bloch transmission'.");
    return 2;
}

const int Cells = 16;
const int BarrierCells = 12;
var height = Energy.FromElectronVolts(0.3);

var ribbon = Crystal.ArmchairRibbon(width: 7);
var basis = BlochBasis.Compute(new PlaneWaveHamiltonian(ribbon, PseudopotentialSet.Kurokawa));

// The window counts from mid-gap. It must hold the energies as seen from the foot and from the top of the barrier.
var edge = basis.Edges.Gap / 2;
var period = basis.Cover(new EnergyWindow(edge - height, edge + Energy.FromElectronVolts(0.8)));

Energy Barrier(Length z)
{
    double share = 0.5 + (((z / ribbon.Period) - (Cells / 2.0)) / BarrierCells);
    return Math.Pow(double.SinPi(Math.Clamp(share, 0, 1)), 2) * height;
}

var system = new OpenSystem(DeviceHamiltonian.InAxialPotential(period, Cells, Barrier));
var energies = Enumerable.Range(1, 35).Select(i => Energy.FromElectronVolts(i / 50.0));
var spectrum = system.Transmission(energies).Select(point => (point.Energy, point.Transmission, point.Modes)).ToArray();

Export.Csv("out/transmission/transmission.csv", spectrum);
Figure.Transmission(spectrum).Save("out/transmission/transmission.png");
Console.WriteLine("Wrote out/transmission/transmission.csv");
return 0;
