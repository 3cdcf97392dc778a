package viz

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/go-echarts/go-echarts/v2/charts"
	"github.com/go-echarts/go-echarts/v2/opts"

	"github.com/gbflab/gbflab/gbf/graph"
)

// SignalFigure is a graph whose nodes are coloured by a signal.
type SignalFigure struct {
	graph       *graph.Graph
	values      []float64
	ringed      []graph.Node
	title       string
	logarithmic bool
}

// Signal draws one value for each node of g, on a colour bar from the least to
// the greatest. A node whose value is NaN or infinite is a grey cross.
//
// Nodes stand at their first two coordinates, on one scale across and up, or on
// a circle if g has none.
func Signal(g *graph.Graph, values []float64) SignalFigure {
	return SignalFigure{graph: g, values: slices.Clone(values)}
}

// Ring marks the given nodes as the samples, in place of any marked before.
func (f SignalFigure) Ring(nodes []graph.Node) SignalFigure {
	f.ringed = slices.Compact(slices.Sorted(slices.Values(nodes)))
	return f
}

// LogScale colours by the logarithm, which suits errors: one peak no longer
// leaves all else dark. The bar spans at most four powers of ten, and smaller
// values, zero included, take its lowest colour. No value may be negative.
func (f SignalFigure) LogScale() SignalFigure {
	f.logarithmic = true
	return f
}

// Title sets the text above the figure.
func (f SignalFigure) Title(text string) SignalFigure {
	f.title = text
	return f
}

// Show displays the figure in a notebook cell; see [Figure].
func (f SignalFigure) Show() error { return show(f) }

// Save writes the figure as an HTML page; see [Figure].
func (f SignalFigure) Save(path string) error { return save(f, path) }

func (f SignalFigure) panel() (panel, error) {
	c, err := newGraphChart(f.graph)
	if err != nil {
		return panel{}, err
	}
	if len(f.values) != f.graph.Len() {
		return panel{}, fmt.Errorf("the signal has %s, but the graph has %s; give one for each node, and NaN where there is none",
			count(len(f.values), "value"), count(f.graph.Len(), "node"))
	}
	if err := f.graph.Check(f.ringed); err != nil {
		return panel{}, fmt.Errorf("the nodes to ring: %w", err)
	}

	var shaded, missing []graph.Node
	for v, value := range f.values {
		c.details[v] = formatValue(value)
		if isFinite(value) {
			shaded = append(shaded, graph.Node(v))
		} else {
			missing = append(missing, graph.Node(v))
		}
		if math.IsNaN(value) {
			c.details[v] = "no value"
		}
	}
	c.addMissing("no value ("+count(len(missing), "node")+")", missing)
	if len(shaded) > 0 {
		scale := linearScale(f.values)
		if f.logarithmic {
			if scale, err = logScale(f.values); err != nil {
				return panel{}, err
			}
		}
		f.addShaded(c, shaded, scale)
	}
	c.add(charts.SingleSeries{
		Name: count(len(f.ringed), "sample"), SymbolSize: c.dot + 4,
		ItemStyle: &opts.ItemStyle{Color: hollow, BorderColor: ink, BorderWidth: 1.2},
	}, c.marks(f.ringed))
	return c.panel(f.title)
}

// addShaded colours the nodes and adds the colour bar. The bar runs over whole
// shades, since go-echarts holds its ends in single precision.
func (f SignalFigure) addShaded(c *graphChart, nodes []graph.Node, scale colorScale) {
	const brightest = 255
	// High values go on top, so that a lone peak is not hidden in a crowd.
	slices.SortStableFunc(nodes, func(u, v graph.Node) int { return cmp.Compare(f.values[u], f.values[v]) })
	marks := c.marks(nodes)
	for i, v := range nodes {
		marks[i] = append(marks[i], int32(math.Round(scale.share(f.values[v])*brightest)))
	}
	// The rim keeps the palest and darkest shades visible in either theme.
	c.add(charts.SingleSeries{
		Id: "shaded", SymbolSize: c.dot,
		ItemStyle: &opts.ItemStyle{BorderColor: gray, BorderWidth: float32(c.dot / 14)},
	}, marks)

	const pixelsPerDigit = 8
	c.chart.GridList[0].Right = strconv.Itoa(20 + pixelsPerDigit*max(len(scale.lowLabel), len(scale.highLabel), 4))
	c.chart.SetGlobalOptions(charts.WithVisualMapOpts(opts.VisualMap{
		Type: "continuous", Max: brightest, InRange: &opts.VisualMapInRange{Color: scale.colors},
		Text: []string{scale.highLabel, scale.lowLabel}, TextStyle: &opts.TextStyle{Color: ink}, Right: "0", Top: "middle",
	}))
	if scale.note != "" {
		c.notes = append(c.notes, scale.note)
	}
}
