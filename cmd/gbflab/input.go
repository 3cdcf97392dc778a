package main

import (
	"context"
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"

	"github.com/gbflab/gbflab/gbf/graph"
	"github.com/gbflab/gbflab/gbf/graphio"
)

// inputData is what a command's files hold. Beside the graph, only the field of
// the command's inputKind is set.
type inputData struct {
	graph   *graph.Graph
	signals []graphio.Samples // at least one has nodes
	labels  graphio.Labels
	sampled []graph.Node
}

// read reads the files, and tells standard error how they were read.
func (f *inputFlags) read(cmd *cobra.Command) (in inputData, err error) {
	files := fileReader{cmd.Context(), cmd.InOrStdin(), cmd.ErrOrStderr()}
	if f.points.file != "" {
		in, err = f.readPoints(files)
	} else {
		in.graph, err = readFile(files, f.graph.file, func(r io.Reader, name string) (*graph.Graph, graphio.Report, error) {
			options := f.graph.options
			options.Dialect = f.dialectOf("graph")
			return graphio.ReadGraph(r, name, options)
		})
	}
	if err == nil && f.coordsFile != "" {
		options := graphio.CoordOptions{Dialect: f.dialectOf("coords"), ID: f.known.ID, Axes: f.coordColumns}
		in.graph, err = readOnGraph(files, f.coordsFile, in.graph, options, graphio.ReadCoords)
	}
	if err != nil || f.knownFile == "" {
		return in, err
	}
	options := f.known
	options.Dialect, options.IDOptional = f.dialectOf(f.kind.flag()), f.points.file != ""
	switch f.kind {
	case signalInput:
		in.signals, err = readOnGraph(files, f.knownFile, in.graph, options, graphio.ReadSamples)
	case labelInput:
		in.labels, err = readOnGraph(files, f.knownFile, in.graph, options, graphio.ReadLabels)
	case nodeInput:
		in.sampled, err = readOnGraph(files, f.knownFile, in.graph, options, graphio.ReadNodes)
	}
	if err == nil && f.firstSamples > 0 {
		in.keepFirst(f.firstSamples)
		files.tell(fmt.Sprintf("using at most the first %d %s", f.firstSamples, f.kind.flag()))
	}
	return in, err
}

func (in *inputData) keepFirst(n int) {
	for k, s := range in.signals {
		in.signals[k].Nodes, in.signals[k].Values = firstOf(s.Nodes, n), firstOf(s.Values, n)
	}
	in.labels = graphio.Labels{Nodes: firstOf(in.labels.Nodes, n), Classes: firstOf(in.labels.Classes, n)}
	in.sampled = firstOf(in.sampled, n)
}

func firstOf[T any](items []T, n int) []T { return items[:min(n, len(items))] }

// fileReader is what reading a file needs of a command.
type fileReader struct {
	ctx    context.Context
	stdin  io.Reader
	stderr io.Writer
}

// tell ignores errors: a lost summary is no reason to withhold the result.
func (f fileReader) tell(text string) { _, _ = fmt.Fprintln(f.stderr, text) }

func readOnGraph[T, O any](files fileReader, path string, g *graph.Graph, options O,
	parse func(io.Reader, string, *graph.Graph, O) (T, graphio.Report, error),
) (T, error) {
	return readFile(files, path, func(r io.Reader, name string) (T, graphio.Report, error) { return parse(r, name, g, options) })
}

// readFile parses a file, and returns at once if the command is interrupted. A
// read from a pipe or a terminal cannot be cancelled, so it is left to end with
// the process.
func readFile[T any](files fileReader, path string, parse func(r io.Reader, name string) (T, graphio.Report, error)) (T, error) {
	var content T
	var report graphio.Report
	done := make(chan error, 1)
	go func() {
		var err error
		var file *os.File
		if path == standardInput {
			content, report, err = parse(files.stdin, "standard input")
		} else if file, err = os.Open(path); err == nil {
			content, report, err = parse(file, path)
			_ = file.Close() // it was only read
		}
		done <- err
	}()
	select {
	case err := <-done:
		if err == nil {
			files.tell(report.String())
		}
		return content, err
	case <-files.ctx.Done():
		return *new(T), files.ctx.Err()
	}
}
