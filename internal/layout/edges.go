package layout

import (
	"math"

	"github.com/gbflab/gbflab/gbf/graph"
)

func fromEdges(g *graph.Graph) *Layout {
	l := &Layout{X: make([]float64, g.Len()), Y: make([]float64, g.Len()), Note: "The nodes stand on a circle, in order."}
	for v := range l.X {
		l.X[v], l.Y[v] = math.Sincos(2 * math.Pi * float64(v) / float64(g.Len()))
	}
	return l
}
