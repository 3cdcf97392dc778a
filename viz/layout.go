package viz

import (
	"fmt"
	"math"

	"github.com/gbflab/gbflab/gbf/graph"
)

// resolution is the length of a picture's longer side. Whole numbers on that
// scale keep saved notebooks small, and leave room to zoom a hundredfold.
const resolution = 99_999

// layout places the nodes in a rectangle with a corner at the origin.
type layout struct {
	x, y          []int32
	width, height int32
	// note says how the positions differ from the graph's coordinates, if they do.
	note string
}

func layOut(g *graph.Graph) layout {
	x, y := make([]float64, g.Len()), make([]float64, g.Len())
	for v := range x {
		x[v], y[v] = position(g, graph.Node(v))
	}
	left, width := halfSpan(x)
	bottom, height := halfSpan(y)
	longer := max(width, height)
	scale := func(half float64) int32 {
		if longer == 0 {
			return 0
		}
		return int32(math.Round(half / longer * resolution))
	}

	l := layout{x: make([]int32, len(x)), y: make([]int32, len(y)), width: scale(width), height: scale(height)}
	for v := range x {
		l.x[v], l.y[v] = scale(x[v]/2-left), scale(y[v]/2-bottom)
	}
	switch {
	case g.Dim() == 0:
		l.note = "The graph has no coordinates, so its nodes stand on a circle, in order."
	case g.Dim() > 2:
		l.note = fmt.Sprintf("The first two of the graph's %d coordinates are shown.", g.Dim())
	case longer == 0 && g.Len() > 1:
		l.note = "All nodes have the same coordinates, so they hide one another."
	}
	return l
}

func position(g *graph.Graph, v graph.Node) (x, y float64) {
	switch g.Dim() {
	case 0:
		return math.Sincos(2 * math.Pi * float64(v) / float64(g.Len()))
	case 1:
		return g.Coords(v)[0], 0
	}
	coords := g.Coords(v)
	return coords[0], coords[1]
}

// halfSpan returns half the least value and half the range. Halves cannot overflow.
func halfSpan(values []float64) (start, length float64) {
	low, high := finiteRange(values)
	return low / 2, high/2 - low/2
}

// finiteRange returns the least and greatest finite values; low > high if there are none.
func finiteRange(values []float64) (low, high float64) {
	low, high = math.Inf(1), math.Inf(-1)
	for _, value := range values {
		if isFinite(value) {
			low, high = min(low, value), max(high, value)
		}
	}
	return low, high
}

func isFinite(value float64) bool { return !math.IsNaN(value) && !math.IsInf(value, 0) }
