namespace Bloch.Transport.Tests;

public class ThermalWavelengthTests
{
    // The band 2t (1 − cos ka) has ħ²/2m = t a² at its bottom, and so the wavelength a √(4π t/kT).
    [Theory]
    [InlineData(0.25, true)]
    [InlineData(0.25, false)]
    [InlineData(4, true)]
    public void A_cosine_band_has_the_wavelength_of_its_mass(double hopping, bool electrons)
    {
        double[,] onsite = { { 2 * hopping, 0 }, { 0, -1 - (2 * hopping) } };
        double[,] toNext = { { -hopping, 0 }, { 0, hopping } };
        var lead = TightBinding.Orthogonal(onsite, toNext, gap: 1).Cover(Window(-1, 1));
        double exact = lead.Crystal.Period.Angstroms * Math.Sqrt(4 * Math.PI * hopping / 0.025852);
        Within(0.01, [(ThermalWavelength.Of(lead, electrons) / exact) - 1]);
    }
}
