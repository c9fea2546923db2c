using System.Globalization;

namespace Bloch.Core.Tests;

public class UnitTests
{
    [Fact]
    public void The_constants_follow_from_the_SI_ones()
    {
        const double E = 1.602176634e-19, H = 6.62607015e-34, K = 1.380649e-23, Mass = 9.1093837015e-31,
            Vacuum = 8.8541878128e-12;
        const double Hbar = H / (2 * Math.PI), Bohr = 4 * Math.PI * Vacuum * Hbar * Hbar / (Mass * E * E);
        double[] ratios =
        [
            Constants.Bohr / (Bohr * 1e10), Constants.Rydberg / (E / (8 * Math.PI * Vacuum * Bohr)),
            Constants.Kinetic / (Hbar * Hbar / (2 * Mass * E) * 1e20),
                Constants.ChargeSquaredOverPermittivity / (E / Vacuum * 1e10),
            Constants.Boltzmann / (K / E), Constants.ReducedPlanck / (Hbar / E),
                Constants.ConductanceQuantum / (2 * E * E / H),
        ];
        Assert.All(ratios, ratio => Assert.Equal(1, ratio, 1e-9));
    }

    [Fact]
    public void Units_convert()
    {
        Assert.Equal(27.211386, Energy.FromRydbergs(2).ElectronVolts, 1e-6);
        Assert.Equal(2, Energy.FromElectronVolts(27.211386).Rydbergs, 1e-7);
        Assert.Equal((15, 0.3), (Length.FromNanometres(1.5).Angstroms, Length.FromAngstroms(3).Nanometres));
        Assert.Equal(1.0583544, Length.FromBohrs(2).Angstroms, 1e-7);
        Assert.Equal(1.8897261, Length.FromAngstroms(1).Bohrs, 1e-7);
        Assert.Equal(2, Concentration.FromPerCubicCentimetre(2e21).PerCubicNanometre, 1e-14);
        Assert.Equal(2e-3, Concentration.FromPerCubicNanometre(2).PerCubicAngstrom, 1e-17);
        Assert.Equal(1, Concentration.FromPerCubicAngstrom(1e-6).PerCubicCentimetre / 1e18, 1e-14);
    }

    [Fact]
    public void Quantities_calculate_as_their_numbers_do()
    {
        AssertArithmetic(Energy.FromElectronVolts);
        AssertArithmetic(Length.FromAngstroms);
        AssertArithmetic(Voltage.FromVolts);
        AssertArithmetic(Current.FromAmperes);
        AssertArithmetic(Concentration.FromPerCubicCentimetre);
        AssertOrder(Temperature.FromKelvins);
    }

    [Theory]
    [InlineData(double.NaN)]
    [InlineData(double.PositiveInfinity)]
    public void No_quantity_holds_what_is_not_finite(double value)
    {
        Func<object>[] makers =
        [
            () => Energy.FromRydbergs(value), () => Length.FromNanometres(value), () => Voltage.FromVolts(value),
            () => Current.FromAmperes(value), () => Temperature.FromKelvins(value),
                () => Concentration.FromPerCubicAngstrom(value),
            () => Position.FromAngstroms(0, 0, value), () => value * Energy.FromElectronVolts(1),
                () => Length.FromAngstroms(1) / 0,
        ];
        Assert.All(makers,
            make => Assert.Contains("not a finite number", Assert.Throws<ArgumentException>(make).Message));
    }

    [Fact]
    public void Quantities_print_alike_in_every_culture()
    {
        var (before, comma) = (CultureInfo.CurrentCulture, (CultureInfo)CultureInfo.InvariantCulture.Clone());
        comma.NumberFormat.NumberDecimalSeparator = ",";
        CultureInfo.CurrentCulture = comma;
        try
        {
            Assert.Equal("1.5 eV|1.5 Å|1.5 A|1.5 K|1.5E+18 cm⁻³|(1.5, 0, 2) Å|gate 1.5 V, 'top' -0.5 V, drain 0.2 V",
                string.Join('|',
                Energy.FromElectronVolts(1.5), Length.FromAngstroms(1.5), Current.FromAmperes(1.5),
                    Temperature.FromKelvins(1.5),
                Concentration.FromPerCubicCentimetre(1.5e18), Position.FromAngstroms(1.5, 0, 2),
                new Bias(Voltage.FromVolts(1.5), Voltage.FromVolts(0.2)).WithGate("top", Voltage.FromVolts(-0.5))));
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }

    private static void AssertArithmetic<T>(Func<double, T> of)
        where T : IComparable<T>
    {
        Assert.Equal<object?>([of(8), of(4), of(-6), of(12), of(12), of(3), 3.0],
        [
            Apply<T>("Addition", of(6), of(2)), Apply<T>("Subtraction", of(6), of(2)), Apply<T>("UnaryNegation", of(6)),
            Apply<T>("Multiply", 2.0, of(6)), Apply<T>("Multiply", of(6), 2.0), Apply<T>("Division", of(6), 2.0),
                Apply<T>("Division", of(6), of(2)),
        ]);
        AssertOrder(of);
    }

    private static void AssertOrder<T>(Func<double, T> of)
        where T : IComparable<T> =>
            Assert.All([1, 2, 3], x => Assert.Equal<object?>([x < 2, x > 2, x <= 2, x >= 2, x.CompareTo(2)],
        [
            Apply<T>("LessThan", of(x), of(2)), Apply<T>("GreaterThan", of(x), of(2)),
                Apply<T>("LessThanOrEqual", of(x), of(2)),
            Apply<T>("GreaterThanOrEqual", of(x), of(2)), of(x).CompareTo(of(2)),
        ]));

    private static object? Apply<T>(string name, params object[] operands) =>
        typeof(T).GetMethod("op_" + name, Type.GetTypeArray(operands))!.Invoke(null, operands);
}
