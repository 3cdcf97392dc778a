package main

import (
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/gbflab/gbflab/gbf"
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
			return flags.fit(cmd)
		},
	}
	flags.register(cmd.Flags())
	return cmd
}

func (f *fitFlags) fit(cmd *cobra.Command) error {
	ctx, stdout, stderr := cmd.Context(), cmd.OutOrStdout(), cmd.ErrOrStderr()
	// A lost summary is no reason to withhold the values.
	tell := func(text string) { _, _ = fmt.Fprintln(stderr, text) }

	in, err := f.input.read(cmd)
	if err != nil {
		return err
	}
	g, samples := in.graph, in.signals[0]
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
