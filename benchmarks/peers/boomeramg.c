/* Times hypre's conjugate gradients with BoomerAMG, set-up included, on one rank.
 *
 *   boomeramg SYSTEM SOLUTION RUNS
 *
 * SYSTEM holds, in binary: rows and entries (int), row starts and columns (int), values and the right-hand side
 * (double). The solution goes to SOLUTION, and the best time of two usual settings to standard output as JSON. */
#include <stdio.h>
#include <stdlib.h>

#include <HYPRE.h>
#include <HYPRE_parcsr_ls.h>

static void *take(FILE *file, size_t size, size_t count)
{
    void *data = malloc(size * count);
    if (!file || !data || fread(data, size, count, file) != count) {
        fputs("The system cannot be read.\n", stderr);
        exit(1);
    }
    return data;
}

static HYPRE_ParVector vector(HYPRE_IJVector *handle, int rows, int *indices, double *values)
{
    void *object;
    HYPRE_IJVectorCreate(MPI_COMM_WORLD, 0, rows - 1, handle);
    HYPRE_IJVectorSetObjectType(*handle, HYPRE_PARCSR);
    HYPRE_IJVectorInitialize(*handle);
    HYPRE_IJVectorSetValues(*handle, rows, indices, values);
    HYPRE_IJVectorAssemble(*handle);
    HYPRE_IJVectorGetObject(*handle, &object);
    return object;
}

/* hypre's defaults, with or without aggressive coarsening on the finest level. Returns the seconds. */
static double solve(HYPRE_ParCSRMatrix a, HYPRE_ParVector b, HYPRE_ParVector x, int aggressive, int *iterations)
{
    HYPRE_Solver cg, amg;
    double residual;
    HYPRE_ParVectorSetConstantValues(x, 0);
    double start = MPI_Wtime();
    HYPRE_BoomerAMGCreate(&amg);
    HYPRE_BoomerAMGSetMaxIter(amg, 1);
    HYPRE_BoomerAMGSetTol(amg, 0);
    HYPRE_BoomerAMGSetAggNumLevels(amg, aggressive);
    HYPRE_ParCSRPCGCreate(MPI_COMM_WORLD, &cg);
    HYPRE_ParCSRPCGSetTol(cg, 1e-8);
    HYPRE_ParCSRPCGSetTwoNorm(cg, 1);
    HYPRE_ParCSRPCGSetPrecond(cg, HYPRE_BoomerAMGSolve, HYPRE_BoomerAMGSetup, amg);
    HYPRE_ParCSRPCGSetup(cg, a, b, x);
    HYPRE_ParCSRPCGSolve(cg, a, b, x);
    double seconds = MPI_Wtime() - start;
    HYPRE_ParCSRPCGGetNumIterations(cg, iterations);
    HYPRE_ParCSRPCGGetFinalRelativeResidualNorm(cg, &residual);
    if (!(residual <= 1e-8)) {
        fputs("hypre did not converge.\n", stderr);
        exit(1);
    }
    HYPRE_ParCSRPCGDestroy(cg);
    HYPRE_BoomerAMGDestroy(amg);
    return seconds;
}

int main(int argc, char **argv)
{
    if (argc != 4) {
        fputs("usage: boomeramg SYSTEM SOLUTION RUNS\n", stderr);
        return 2;
    }

    MPI_Init(&argc, &argv);
    HYPRE_Init();
    FILE *input = fopen(argv[1], "rb");
    int *sizes = take(input, sizeof(int), 2), rows = sizes[0];
    int *starts = take(input, sizeof(int), rows + 1), *columns = take(input, sizeof(int), sizes[1]);
    double *values = take(input, sizeof(double), sizes[1]), *right = take(input, sizeof(double), rows);
    int *indices = malloc(rows * sizeof(int)), *lengths = malloc(rows * sizeof(int));
    for (int i = 0; i < rows; i++) {
        indices[i] = i;
        lengths[i] = starts[i + 1] - starts[i];
    }

    HYPRE_IJMatrix matrix;
    HYPRE_IJVector load, solution;
    void *a;
    HYPRE_IJMatrixCreate(MPI_COMM_WORLD, 0, rows - 1, 0, rows - 1, &matrix);
    HYPRE_IJMatrixSetObjectType(matrix, HYPRE_PARCSR);
    HYPRE_IJMatrixSetRowSizes(matrix, lengths);
    HYPRE_IJMatrixInitialize(matrix);
    HYPRE_IJMatrixSetValues(matrix, rows, lengths, indices, columns, values);
    HYPRE_IJMatrixAssemble(matrix);
    HYPRE_IJMatrixGetObject(matrix, &a);
    HYPRE_ParVector b = vector(&load, rows, indices, right), x = vector(&solution, rows, indices, right);

    double best = 1e300;
    int best_iterations = 0;
    for (int run = 0; run < 2 * atoi(argv[3]); run++) {
        int iterations;
        double seconds = solve(a, b, x, run % 2, &iterations);
        if (seconds < best) {
            best = seconds;
            best_iterations = iterations;
        }
    }

    HYPRE_IJVectorGetValues(solution, rows, indices, right);
    FILE *output = fopen(argv[2], "wb");
    if (!output || fwrite(right, sizeof(double), rows, output) != (size_t)rows || fclose(output)) {
        fputs("The solution cannot be written.\n", stderr);
        return 1;
    }

    printf("{\"version\": \"%s\", \"seconds\": %g, \"iterations\": %d}\n",
           HYPRE_RELEASE_VERSION, best, best_iterations);
    HYPRE_Finalize();
    MPI_Finalize();
    return 0;
}
