namespace Bloch.Mpi.Tests;

public class LauncherTests
{
    [Theory]
    [InlineData("OMPI_COMM_WORLD_SIZE=4 SLURM_STEP_NUM_TASKS=2", "libmpi.so.40", 4)]
    [InlineData("PMI_SIZE=3", "libmpich.so.12", 3)]
    [InlineData("SLURM_STEP_NUM_TASKS=8", "libmpi.so.40", 8)]
    [InlineData("PMI_SIZE=3 BLOCH_MPI_LIBRARY=/opt/libmpi.so", "/opt/libmpi.so", 3)]
    [InlineData("HOME=/", "libmpi.so.40", null)]
    public void The_library_follows_the_launcher(string environment, string library, int? ranks)
    {
        var variables = environment.Split(' ').Select(pair => pair.Split('='))
            .ToDictionary(pair => pair[0], pair => pair[1]);
        var launcher = Launcher.Detect(variables.GetValueOrDefault);
        Assert.Equal((library, ranks), (launcher.Libraries[0], launcher.Ranks));
    }

    [Fact]
    public void A_missing_library_is_named_with_the_cure()
    {
        string message = Assert.Throws<DllNotFoundException>(() =>
            MpiLibrary.Load(["libabsent.so", "libm.so.6"])).Message;
        Assert.Contains("tried libabsent.so, libm.so.6. Install Open MPI or MPICH", message);
    }
}
