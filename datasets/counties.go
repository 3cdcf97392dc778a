package datasets

import (
	_ "embed"
	"fmt"
	"slices"
	"sync"

	"github.com/gbflab/gbflab/gbf/graph"
)

var (
	//go:embed data/counties-edges.txt
	countyEdges string
	//go:embed data/counties-nodes.txt
	countyNodes string
)

// Counties returns the 3,218 counties of the United States and Puerto Rico that
// have a rate in [CountiesUnemployment]. Ids are five-digit FIPS codes, such as
// "06037" for Los Angeles. Edges weigh 1 and join counties that share a border.
// A few more tie each island or outlying region to the nearest county on the
// map, so the graph is connected.
//
// The coordinates are centroids in kilometres on an equal-area map. Alaska,
// Hawaii and Puerto Rico are moved close to the mainland, Alaska shrunk and
// Puerto Rico enlarged: the map is for drawing, and not for measuring them.
func Counties() *graph.Graph {
	g, _ := counties()
	return g
}

// CountiesUnemployment returns the unemployed share of the labour force in each
// of the [Counties], in about 2009. It runs from 0.012 to 0.301.
func CountiesUnemployment() []float64 {
	_, rates := counties()
	return slices.Clone(rates)
}

var counties = sync.OnceValues(func() (g *graph.Graph, rates []float64) {
	var ids []string
	var positions [][]float64
	for _, row := range numbers(countyNodes) {
		ids = append(ids, fmt.Sprintf("%05.0f", row[0]))
		positions = append(positions, row[1:3])
		rates = append(rates, row[3])
	}
	return must(placed(positions, unitEdges(countyEdges)).WithIDs(ids)), rates
})
