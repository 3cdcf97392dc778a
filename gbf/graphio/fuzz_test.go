package graphio_test

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/gbflab/gbflab/gbf/graph"
	"github.com/gbflab/gbflab/gbf/graphio"
)

func checkLocated(t *testing.T, err error, text string) {
	t.Helper()
	lines := 1 + strings.Count(text, "\n") + strings.Count(text, "\r")
	if fault, ok := errors.AsType[*graphio.ParseError](err); !ok || fault.Line < 0 || fault.Line > lines {
		t.Fatalf("got %v, want a ParseError within %d lines", err, lines)
	}
}

func FuzzReadGraph(f *testing.F) {
	for _, c := range goodGraphs {
		f.Add(c.text, c.options.Length)
	}
	for _, c := range badGraphs {
		f.Add(c.text, c.options.Length)
	}
	f.Fuzz(func(t *testing.T, text, length string) {
		g, _, err := graphio.ReadGraph(strings.NewReader(text), "f", graphio.GraphOptions{Length: length})
		if err != nil {
			checkLocated(t, err, text)
			return
		}
		if g.Len() == 0 {
			t.Fatal("the graph has no nodes")
		}
		for v := range graph.Node(g.Len()) {
			if id := g.ID(v); id == "" || !utf8.ValidString(id) {
				t.Fatalf("a node has the id %q", id)
			}
		}
	})
}

func FuzzReadSamples(f *testing.F) {
	for _, c := range goodSamples {
		f.Add(c.text, c.options.ID, strings.Join(c.options.Values, " "))
	}
	for _, c := range badSamples {
		f.Add(c.text, c.options.ID, strings.Join(c.options.Values, " "))
	}
	g := graphWithIDs(f, sampleIDs...)
	f.Fuzz(func(t *testing.T, text, id, value string) {
		samples, _, err := graphio.ReadSamples(strings.NewReader(text), "f", g, graphio.SampleOptions{ID: id, Values: strings.Fields(value)})
		if err != nil {
			checkLocated(t, err, text)
			return
		}
		for _, s := range samples {
			if err := checkSamples(g, s); err != nil {
				t.Fatal(err)
			}
		}
	})
}

func checkSamples(g *graph.Graph, s graphio.Samples) error {
	if len(s.Nodes) != len(s.Values) || slices.ContainsFunc(s.Values, func(x float64) bool { return math.IsNaN(x) || math.IsInf(x, 0) }) {
		return fmt.Errorf("got the samples %v", s)
	}
	return g.Check(s.Nodes)
}
