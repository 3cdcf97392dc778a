package viz

import (
	"errors"
	"math"
	"slices"

	"github.com/go-echarts/go-echarts/v2/charts"
	"github.com/go-echarts/go-echarts/v2/opts"
	"github.com/go-echarts/go-echarts/v2/types"

	"github.com/gbflab/gbflab/gbf/graph"
)

// graphChart draws a graph as lines under layers of scattered marks. ECharts'
// own graph series is slower, and misplaces edges. Every node must be in some
// layer, since chart.js reads the edges' ends from the marks.
type graphChart struct {
	chart  *charts.Scatter
	graph  *graph.Graph
	layout layout
	// dot is a node's diameter in pixels.
	dot float64
	// details holds the second line of each node's tooltip.
	details []string
	legend  []string
	notes   []string
}

// graphLayer is what chart.js needs beside the chart's options.
type graphLayer struct {
	Width  int32 `json:"width"`
	Height int32 `json:"height"`
	// Edges holds two nodes for each edge, in a third of the room of their positions.
	Edges   []graph.Node `json:"edges"`
	IDs     []string     `json:"ids"`
	Details []string     `json:"details"`
}

// mark is x, y and the node, and then the shade if a colour bar applies.
type mark []int32

func newGraphChart(g *graph.Graph) (*graphChart, error) {
	if g == nil || g.Len() == 0 {
		return nil, errors.New("the graph is nil or has no nodes, so there is nothing to draw")
	}
	c := &graphChart{
		chart:   charts.NewScatter(),
		graph:   g,
		layout:  layOut(g),
		dot:     math.Round(min(max(300/math.Sqrt(float64(g.Len())), 2), 14)),
		details: make([]string, g.Len()),
	}
	if c.layout.note != "" {
		c.notes = append(c.notes, c.layout.note)
	}
	c.chart.MultiSeries = charts.MultiSeries{{
		Type: "lines", CoordSystem: "cartesian2d",
		LineStyle: &opts.LineStyle{Color: gray, Width: 1, Opacity: opts.Float(0.6)},
	}}
	c.chart.SetGlobalOptions(
		charts.WithXAxisOpts(opts.XAxis{Type: "value", Show: opts.Bool(false)}),
		charts.WithYAxisOpts(opts.YAxis{Type: "value", Show: opts.Bool(false)}),
		charts.WithGridOpts(opts.Grid{Left: "0", Right: "0", Top: "28", Bottom: "0"}),
		charts.WithTooltipOpts(opts.Tooltip{Show: opts.Bool(true), Trigger: "item"}),
		charts.WithDataZoomOpts(
			opts.DataZoom{Type: "inside", XAxisIndex: 0, FilterMode: "none"},
			opts.DataZoom{Type: "inside", YAxisIndex: 0, FilterMode: "none"},
		),
	)
	return c, nil
}

func (c *graphChart) marks(nodes []graph.Node) []mark {
	marks := make([]mark, len(nodes))
	for i, v := range nodes {
		marks[i] = mark{c.layout.x[v], c.layout.y[v], int32(v)}
	}
	return marks
}

// add puts a layer on top, unless it is empty. A layer with a name enters the legend.
func (c *graphChart) add(layer charts.SingleSeries, marks []mark) {
	if len(marks) == 0 {
		return
	}
	layer.Type, layer.Data = types.ChartScatter, marks
	layer.ItemStyle.Opacity = opts.Float(1) // ECharts would dilute the colours
	c.chart.MultiSeries = append(c.chart.MultiSeries, layer)
	if layer.Name != "" && !slices.Contains(c.legend, layer.Name) {
		c.legend = append(c.legend, layer.Name)
	}
}

// addMissing draws nodes that have nothing to show as grey crosses.
func (c *graphChart) addMissing(name string, nodes []graph.Node) {
	const cross = "path://M1 0L4 3 7 0 8 1 5 4 8 7 7 8 4 5 1 8 0 7 3 4 0 1Z"
	c.add(charts.SingleSeries{Name: name, Symbol: cross, SymbolSize: c.dot, ItemStyle: &opts.ItemStyle{Color: gray}}, c.marks(nodes))
}

func (c *graphChart) panel(title string) (panel, error) {
	layer := &graphLayer{
		Width: c.layout.width, Height: c.layout.height, Details: c.details,
		Edges: make([]graph.Node, 0, 2*c.graph.NumEdges()),
		IDs:   make([]string, c.graph.Len()),
	}
	for edge := range c.graph.Edges() {
		layer.Edges = append(layer.Edges, edge.From, edge.To)
	}
	for v := range layer.IDs {
		layer.IDs[v] = c.graph.ID(graph.Node(v))
	}
	c.chart.SetGlobalOptions(legend(c.legend))
	chart, err := newDrawing(&c.chart.RectChart, layer)
	c.notes = append(c.notes, "Ctrl + scroll zooms, dragging pans, a double click resets.")
	return panel{Title: title, Chart: chart, Notes: c.notes}, err
}
