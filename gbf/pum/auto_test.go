package pum_test

import (
	"testing"

	"github.com/gbflab/gbflab/datasets"
	"github.com/gbflab/gbflab/gbf/graph"
	"github.com/gbflab/gbflab/gbf/pum"
	"github.com/gbflab/gbflab/internal/reference"
)

func TestAutoChoosesTheNumberOfSubdomains(t *testing.T) {
	const n = 40_000
	var pairs []graph.Edge
	for v := graph.Node(0); v < n; v += 2 {
		pairs = append(pairs, graph.Edge{From: v, To: v + 1, Weight: 1})
	}
	for name, c := range map[string]struct {
		g                    *graph.Graph
		samples, least, most int
	}{
		"small graph":     {datasets.Minnesota(), 500, 1, 1},
		"few samples":     {datasets.Grid(200, 200), 40, 1, 1},
		"mesh":            {datasets.Grid(200, 200), n / 4, 2, 20},
		"small world":     {datasets.BarabasiAlbert(n, 3, 1), n / 4, 1, 1},
		"world in two":    {datasets.BarabasiAlbert(n/2, 2, 1), n / 20, 1, 1},
		"many components": {reference.Must(graph.New(n, pairs)), n / 2, 1, 20},
	} {
		p := reference.Must(pum.Auto().Build(c.g, c.g.RandomNodes(c.samples, 1)))
		if p.Len() < c.least || p.Len() > c.most || len(p.Centers()) != p.Len() || p.Warnings() != nil {
			t.Errorf("%s: %v, with %d centres and the warnings %q", name, p, len(p.Centers()), p.Warnings())
		}
	}
}
