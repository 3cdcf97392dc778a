package main

import (
	"context"
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"

	"github.com/gbflab/gbflab/gbf"
	"github.com/gbflab/gbflab/gbf/graph"
	"github.com/gbflab/gbflab/gbf/graphio"
	"github.com/gbflab/gbflab/internal/atomicfile"
)

func newFitCommand() *cobra.Command {
	var flags fitFlags
	cmd := &cobra.Command{
		Use:   "fit (--graph FILE --samples FILE --kernel KERNEL | --points FILE)",
		Short: "Fit a signal to samples at some nodes of a graph",
		Long: `Fit a signal to samples at some nodes of a graph.

With --points the graph joins the rows of a table to their neighbours. Name a
column with --value, and its empty cells are filled in; or give --samples.

The files are CSV, TSV or columns separated by white space. The result is CSV
with the columns node and value; a node that no sample reaches has an empty cell.
A summary and any warnings go to standard error.

Kernels, which sum(K; K), convolve(K; K), scale(K; by=2), sqrt(K) and
augment(K; delta=1) combine:
  spline:s=2,eps=0.001   diffusion:t=10      decay:s=4   bandlimited:m=10
  polynomial:c0=1,c2=0.5 laplacian:delta=1   trivial`,
		Example: "  gbflab fit --graph edges.csv --samples samples.csv --kernel " + exampleKernel + "\n" +
			"  gbflab fit --graph edges.csv --samples samples.csv --kernel " + exampleKernel + " --clusters 6 --overlap 8\n" +
			"  gbflab fit --points houses.csv --features x,y --value price",
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if err := flags.check(cmd.Flags()); err != nil {
				return usageError{err}
			}
			return flags.fit(cmd.Context(), cmd.OutOrStdout(), cmd.ErrOrStderr())
		},
	}
	flags.register(cmd.Flags())
	return cmd
}

func (f *fitFlags) fit(ctx context.Context, stdout, stderr io.Writer) error {
	// A lost summary is no reason to withhold the values.
	tell := func(text string) { _, _ = fmt.Fprintln(stderr, text) }

	g, samples, err := f.readInput(ctx, tell)
	if err != nil {
		return err
	}
	result, err := f.model(gbf.On(g).ObserveAt(samples.Nodes, samples.Values)).FitContext(ctx, nil)
	if err != nil {
		return err
	}
	tell(result.String())

	write := func(w io.Writer) error {
		if err := graphio.WriteSignal(w, g, result.Values()); err != nil {
			return err
		}
		return ctx.Err() // after an interruption the old file stays
	}
	if f.outFile == "" {
		return write(stdout)
	}
	return atomicfile.Write(f.outFile, write)
}

// readInput returns the graph and its samples, and tells how they were read.
func (f *fitFlags) readInput(ctx context.Context, tell func(string)) (g *graph.Graph, samples graphio.Samples, err error) {
	if f.points.file != "" {
		g, samples, err = f.readPoints(ctx, tell)
	} else {
		g, err = f.readGraph(ctx, tell)
	}
	if err != nil || f.samplesFile == "" {
		return g, samples, err
	}
	columns := f.sampleColumns
	columns.IDOptional = f.points.file != ""
	samples, report, err := readFile(ctx, f.samplesFile, func(r io.Reader) (graphio.Samples, graphio.Report, error) {
		return graphio.ReadSamples(r, f.samplesFile, g, columns)
	})
	if err == nil {
		tell(report.String())
	}
	return g, samples, err
}

func (f *fitFlags) readGraph(ctx context.Context, tell func(string)) (*graph.Graph, error) {
	g, report, err := readFile(ctx, f.graphFile, func(r io.Reader) (*graph.Graph, graphio.Report, error) {
		return graphio.ReadGraph(r, f.graphFile, f.edgeColumns)
	})
	if err == nil {
		tell(report.String())
	}
	return g, err
}

// readFile parses a file, and returns at once if ctx ends. A read from a pipe
// or a terminal cannot be cancelled, so it is left to end with the process.
func readFile[T any](ctx context.Context, path string, parse func(io.Reader) (T, graphio.Report, error)) (T, graphio.Report, error) {
	var content T
	var report graphio.Report
	done := make(chan error, 1)
	go func() {
		file, err := os.Open(path)
		if err == nil {
			content, report, err = parse(file)
			_ = file.Close() // it was only read
		}
		done <- err
	}()
	select {
	case err := <-done:
		return content, report, err
	case <-ctx.Done():
		return *new(T), graphio.Report{}, ctx.Err()
	}
}
