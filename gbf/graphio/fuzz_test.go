package graphio_test

import (
	"errors"
	"math"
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
		f.Add(c.text, c.options.ID, c.options.Value)
	}
	for _, c := range badSamples {
		f.Add(c.text, c.options.ID, c.options.Value)
	}
	g := graphWithIDs(f, sampleIDs...)
	f.Fuzz(func(t *testing.T, text, id, value string) {
		samples, _, err := graphio.ReadSamples(strings.NewReader(text), "f", g, graphio.SampleOptions{ID: id, Value: value})
		if err != nil {
			checkLocated(t, err, text)
			return
		}
		if err := g.Check(samples.Nodes); err != nil || len(samples.Nodes) == 0 || len(samples.Nodes) != len(samples.Values) {
			t.Fatalf("got the samples %v: %v", samples, err)
		}
		for _, x := range samples.Values {
			if math.IsNaN(x) || math.IsInf(x, 0) {
				t.Fatalf("a sample is %v", x)
			}
		}
	})
}
