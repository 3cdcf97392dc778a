// The spline fit with s = 2 by CHOLMOD. With A = εI + L, it solves
// (A²)_UU·x_U = −(A²)_UW·y on the nodes U that are not sampled.
//
// Package race describes the exchange with the harness, and package stored the
// files. With the argument "describe", it prints its versions and OpenBLAS's kernel.

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include <suitesparse/cholmod.h>

char *openblas_get_config(void);
char *openblas_get_corename(void);

static const double eps = 0.001;

// A sparse matrix by rows.
typedef struct {
	int n, *starts, *cols;
	double *values;
} Matrix;

typedef struct {
	int count, *nodes;
	double *values;
} Samples;

static void require(int holds, const char *failure) {
	if (!holds) {
		fprintf(stderr, "%s\n", failure);
		exit(1);
	}
}

static void *zeros(size_t count, size_t size) {
	void *block = calloc(count + 1, size);
	require(block != NULL, "out of memory");
	return block;
}

static const char *setting(const char *name) {
	require(getenv(name) != NULL, name);
	return getenv(name);
}

static int is(const char *name, const char *value) { return strcmp(setting(name), value) == 0; }

static void *load(const char *name, size_t count, size_t size) {
	void *block = zeros(count, size);
	FILE *file = fopen(name, "rb");
	require(file != NULL && fread(block, size, count, file) == count, name);
	fclose(file);
	return block;
}

static void release(Matrix a) {
	free(a.starts);
	free(a.cols);
	free(a.values);
}

static double now(void) {
	struct timespec t;
	clock_gettime(CLOCK_MONOTONIC, &t);
	return t.tv_sec + 1e-9 * t.tv_nsec;
}

// shifted_laplacian returns εI + L, and in place each node's row. Renumbered
// breadth first, in the same pass, neighbours lie near each other in memory.
static Matrix shifted_laplacian(Matrix graph, int renumber, int *place) {
	int n = graph.n, entries = graph.starts[n] + n, placed = 0, root = 0, end = 0;
	Matrix a = {n, zeros(n + 1, sizeof(int)), zeros(entries, sizeof(int)), zeros(entries, sizeof(double))};
	int *queue = zeros(n, sizeof(int));
	for (int v = 0; v < n; v++) {
		place[v] = renumber ? -1 : v;
		if (!renumber) queue[placed++] = v;
	}
	for (int i = 0; i < n; i++) {
		if (i == placed) {
			while (place[root] >= 0) root++;
			queue[place[root] = placed++] = root;
		}
		double diagonal = eps;
		for (int k = graph.starts[queue[i]]; k < graph.starts[queue[i] + 1]; k++) {
			int u = graph.cols[k];
			if (place[u] < 0) queue[place[u] = placed++] = u;
			diagonal += graph.values[k];
			a.cols[end] = place[u];
			a.values[end++] = -graph.values[k];
		}
		a.cols[end] = i;
		a.values[end++] = diagonal;
		a.starts[i + 1] = end;
	}
	free(queue);
	return a;
}

// assemble returns the upper triangle of (A²)_UU, which is the form that CHOLMOD
// permutes fastest, and fills rhs. unknown gives a row's index in U, or −1.
static cholmod_sparse *assemble(Matrix a, const int *unknown, const double *known, cholmod_dense *rhs, cholmod_common *common) {
	size_t size = rhs->nrow, bound = 0;
	for (int i = 0; i < a.n; i++) {
		size_t length = a.starts[i + 1] - a.starts[i];
		bound += length * (length + 1) / 2;
	}
	// Pages beyond the last entry are never touched, and so take no memory.
	cholmod_sparse *q = cholmod_allocate_sparse(size, size, bound, 0, 1, 1, CHOLMOD_REAL, common);
	require(q != NULL, "the matrix is too large");
	int *starts = q->p, *rows = q->i, *slot = zeros(size, sizeof(int)), end = 0;
	double *values = q->x, *b = rhs->x;
	memset(slot, -1, size * sizeof(int));
	for (int v = 0; v < a.n; v++) {
		int j = unknown[v];
		if (j < 0) continue;
		for (int k = a.starts[v]; k < a.starts[v + 1]; k++) {
			for (int m = a.starts[a.cols[k]]; m < a.starts[a.cols[k] + 1]; m++) {
				int i = unknown[a.cols[m]];
				double term = a.values[k] * a.values[m];
				if (i > j) continue;
				if (i < 0) {
					b[j] -= term * known[a.cols[m]];
				} else if (slot[i] >= starts[j]) {
					values[slot[i]] += term;
				} else {
					rows[slot[i] = end++] = i;
					values[slot[i]] = term;
				}
			}
		}
		starts[j + 1] = end;
	}
	free(slot);
	return q;
}

static void fit(Matrix graph, Samples samples, double *x, cholmod_common *common) {
	int n = graph.n, size = 0, *place = zeros(n, sizeof(int)), *unknown = zeros(n, sizeof(int));
	double *known = zeros(n, sizeof(double));
	Matrix a = shifted_laplacian(graph, is("RENUMBER", "yes"), place);
	for (int k = 0; k < samples.count; k++) {
		int v = samples.nodes[k];
		unknown[place[v]] = -1;
		known[place[v]] = samples.values[k];
	}
	for (int i = 0; i < n; i++) {
		if (unknown[i] == 0) unknown[i] = size++;
	}
	cholmod_dense *rhs = cholmod_zeros(size, 1, CHOLMOD_REAL, common);
	cholmod_sparse *q = assemble(a, unknown, known, rhs, common);
	release(a);
	free(known);

	cholmod_factor *factor = cholmod_analyze(q, common);
	if (factor != NULL) cholmod_factorize(q, factor, common);
	if (common->status == CHOLMOD_TOO_LARGE || common->status == CHOLMOD_OUT_OF_MEMORY) {
		fprintf(stderr, "no room for a factor of %.3g entries\n", common->lnz);
		exit(3);
	}
	require(common->status == CHOLMOD_OK, "the factorisation failed");
	cholmod_free_sparse(&q, common);
	cholmod_dense *solution = cholmod_solve(CHOLMOD_A, factor, rhs, common);
	require(solution != NULL, "the solve failed");
	for (int v = 0; v < n; v++) {
		if (unknown[place[v]] >= 0) x[v] = ((double *)solution->x)[unknown[place[v]]];
	}
	for (int k = 0; k < samples.count; k++) x[samples.nodes[k]] = samples.values[k];

	cholmod_free_factor(&factor, common);
	cholmod_free_dense(&solution, common);
	cholmod_free_dense(&rhs, common);
	free(place);
	free(unknown);
}

int main(int argc, char **argv) {
	if (argc > 1 && strcmp(argv[1], "describe") == 0) {
		int version[3];
		char blas[32] = "";
		cholmod_version(version);
		sscanf(openblas_get_config(), "OpenBLAS %31s", blas);
		printf("CHOLMOD %d.%d.%d on OpenBLAS %s, kernel %s\n", version[0], version[1], version[2], blas, openblas_get_corename());
		return 0;
	}
	int n = atoi(setting("NODES")), count = atoi(setting("SAMPLES")), rounds = atoi(setting("ROUNDS"));
	int *starts = load("starts", n + 1, sizeof(int));
	Matrix graph = {n, starts, load("neighbors", starts[n], sizeof(int)), load("weights", starts[n], sizeof(double))};
	Samples samples = {count, load("order", count, sizeof(int)), load("values", count, sizeof(double))};
	double *x = zeros(n, sizeof(double));

	cholmod_common common;
	cholmod_start(&common);
	common.print = 0;
	common.nmethods = 1;
	common.method[0].ordering = is("ORDERING", "AMD") ? CHOLMOD_AMD : is("ORDERING", "METIS") ? CHOLMOD_METIS : CHOLMOD_NESDIS;
	common.supernodal = is("FACTOR", "supernodal") ? CHOLMOD_SUPERNODAL : CHOLMOD_SIMPLICIAL;

	puts("start");
	fflush(stdout);
	printf("{\"seconds\": [");
	for (int round = 0; round < rounds; round++) {
		double started = now();
		fit(graph, samples, x, &common);
		printf("%s%.9f", round > 0 ? ", " : "", now() - started);
	}
	printf("], \"note\": \"%.3g entries in the factor\"}\n", common.lnz);
	fflush(stdout);
	getchar();
	return fwrite(x, sizeof(double), n, stdout) != (size_t)n;
}
