namespace Bloch.Studies;

/// <summary>Builds the device of a study on its material.</summary>
internal static class Layouts
{
    // The keys that only the layout in whole cells has.
    private static readonly string[] CellKeys = ["cells", "channel_cells"];

    // Those that both layouts have.
    private static readonly string[] CommonKeys = ["type", "doping_per_nm", "work_function_eV", "gate_offset_nm"];

    public static Device Of(DeviceSection device, Material material)
    {
        string[] given = [.. StudyKey.GivenIn(device).Select(key => key.Name)];
        if (device.GateLengthNm is null)
        {
            if (given.Except(CellKeys).Except(CommonKeys).FirstOrDefault() is { } stray)
            {
                throw new StudyException($"device.{stray}", "it needs device.gate_length_nm. Add that.");
            }

            return InWholeCells(device, material);
        }

        if (given.Intersect(CellKeys).FirstOrDefault() is { } inCells)
        {
            throw new StudyException($"device.{inCells}", "the lengths already say how many there are. Leave it out.");
        }

        return On(material, InLengths(device, material));
    }

    public static Device On(Material material, FetLayout layout) => material.Stretch is { } atoms
        ? Device.FetOn(atoms.Stretch, layout)
        : Device.Fet(material.Crystal, layout);

    private static Device InWholeCells(DeviceSection device, Material material)
    {
        if (device.Type is FetType.Pin or FetType.Nip)
        {
            throw new StudyException("device.type", "a tunnel FET needs device.gate_length_nm. Add that.");
        }

        TransistorLayout usual = new();
        TransistorLayout layout = new()
        {
            Cells = device.Cells ?? usual.Cells,
            ChannelCells = device.ChannelCells ?? usual.ChannelCells,
            DonorsPerNanometre = (device.Type == FetType.P ? -1 : 1) * (device.DopingPerNm ?? usual.DonorsPerNanometre),
            GateWorkFunction = Units.ElectronVolts(device.WorkFunctionEv),
            GateOffset = GateOffset(device, material),
        };
        return material switch
        {
            { Stretch: { } atoms } => Device.TransistorOn(atoms.Stretch, layout),
            { RibbonWidth: { } width } => Device.RibbonTransistor(width, layout),
            _ => Device.Transistor(material.Crystal, layout),
        };
    }

    private static FetLayout InLengths(DeviceSection device, Material material)
    {
        if (device.MetalBroadeningEv is not null && device.SchottkyBarrierEv is null)
        {
            throw new StudyException("device.metal_broadening_eV", "it needs device.schottky_barrier_eV. Add that.");
        }

        FetLayout usual = new() { GateLength = Length.FromNanometres(device.GateLengthNm!.Value) };
        return usual with
        {
            Type = device.Type ?? usual.Type,
            Underlap = Length.FromNanometres(device.UnderlapNm ?? 0),
            DrainUnderlap = Units.Nanometres(device.DrainUnderlapNm),
            LeadLength = Units.Nanometres(device.LeadLengthNm),
            Gate = device.Geometry,
            GateOffset = GateOffset(device, material),
            GateWorkFunction = Units.ElectronVolts(device.WorkFunctionEv),
            EquivalentOxideThickness = Units.Nanometres(device.EotNm) ?? usual.EquivalentOxideThickness,
            OxidePermittivity =
                Tensor(device.OxidePermittivity, device.OxideInPlanePermittivity, usual.OxidePermittivity),
            SpacerPermittivity =
                Tensor(device.SpacerPermittivity, device.SpacerInPlanePermittivity, usual.SpacerPermittivity),
            BodyPermittivity = Tensor(device.BodyPermittivity, device.BodyInPlanePermittivity, usual.BodyPermittivity),
            BodyThickness = Units.Nanometres(device.BodyThicknessNm),
            BodyWidth = Units.Nanometres(device.BodyWidthNm),
            SubstrateThickness = Units.Nanometres(device.SubstrateThicknessNm) ?? usual.SubstrateThickness,
            LeadDoping = OneDoping("doping", device.DopingPerNm, device.DopingPerCm2, device.DopingPerCm3),
            DrainDoping =
                OneDoping("drain_doping", device.DrainDopingPerNm, device.DrainDopingPerCm2, device.DrainDopingPerCm3),
            ChannelDoping = OneDoping(
                "channel_doping", device.ChannelDopingPerNm, device.ChannelDopingPerCm2, device.ChannelDopingPerCm3)
                ?? default,
            Metal = Units.ElectronVolts(device.SchottkyBarrierEv) is { } barrier
                ? new(barrier, Units.ElectronVolts(device.MetalBroadeningEv))
                : null,
        };
    }

    private static Length GateOffset(DeviceSection device, Material material) =>
        material.GateOffset + Length.FromNanometres(device.GateOffsetNm ?? 0);

    private static Permittivity Tensor(double? across, double? inPlane, Permittivity usual) =>
        new(inPlane ?? across ?? usual.InPlane, across ?? usual.OutOfPlane);

    private static Doping? OneDoping(string name, double? byLength, double? byArea, double? byVolume)
    {
        Doping?[] inEachUnit =
        [
            Units.Maybe(byLength, Doping.PerNanometre),
            Units.Maybe(byArea, Doping.PerSquareCentimetre),
            Units.Maybe(byVolume, Doping.PerCubicCentimetre),
        ];
        if (inEachUnit.Count(doping => doping is not null) > 1)
        {
            string key = byVolume is null ? $"device.{name}_per_cm2" : $"device.{name}_per_cm3";
            throw new StudyException(key, $"the {name.Replace('_', ' ')} is given in two units. Give it in one.");
        }

        return inEachUnit.FirstOrDefault(doping => doping is not null);
    }
}
