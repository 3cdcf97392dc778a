package viz

import (
	"encoding/json"
	"fmt"
	"strconv"

	"github.com/go-echarts/go-echarts/v2/charts"
	"github.com/go-echarts/go-echarts/v2/opts"
)

// drawing is the data of one chart, as chart.js reads it.
type drawing struct {
	Option json.RawMessage `json:"option"`
	// Graph is nil for curves.
	Graph *graphLayer `json:"graph,omitempty"`
}

// newDrawing takes the chart's options and leaves go-echarts' renderer aside,
// since that lets markup and code through in text. Validate is left out too: it
// serves category axes and the renderer, and panics on an axis with no labels.
func newDrawing(chart *charts.RectChart, layer *graphLayer) (*drawing, error) {
	chart.SetGlobalOptions(charts.WithAnimation(false))
	option, err := json.Marshal(chart.JSON())
	if err != nil {
		return nil, fmt.Errorf("encode the chart: %w", err)
	}
	return &drawing{Option: option, Graph: layer}, nil
}

// legend lists the named series above the plot.
func legend(names []string) charts.GlobalOpts {
	return charts.WithLegendOpts(opts.Legend{
		Show: opts.Bool(len(names) > 0), Type: "scroll", Data: names, Top: "0", Left: "0",
		ItemWidth: 14, ItemHeight: 14, InactiveColor: gray, TextStyle: &opts.TextStyle{Color: ink},
	})
}

// formatValue gives the digits that a tooltip shows.
func formatValue(value float64) string { return strconv.FormatFloat(value, 'g', 6, 64) }

// count gives "1 node" or "2 nodes".
func count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return strconv.Itoa(n) + " " + noun
}
