package viz

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/gbflab/gbflab/internal/scene"
)

// mostMarked is the longest line whose points are marked.
const mostMarked = 30

func (f *CurvesFigure) panel() (scene.Panel, []string) {
	panel := scene.Panel{X: f.x.describe(), Y: f.y.describe(), Square: f.square}
	var names, notes []string
	var bands []scene.Layer
	for _, s := range f.series {
		if s.kind >= levelSeries {
			notes = append(notes, f.addRule(&panel, s))
			continue
		}
		k := slices.Index(names, s.name)
		if k < 0 || s.name == "" && s.kind != bandSeries {
			k, names = len(names), append(names, s.name)
		}
		s = s.sorted()
		if s.kind == bandSeries {
			bands = append(bands, f.band(&panel, s, category(k).Color)...)
		} else {
			f.addSeries(&panel, s, category(k))
		}
		notes = append(notes, f.omissions(panel, s)...)
	}
	panel.Layers = append(bands, panel.Layers...)
	return panel, notes
}

// sorted returns the series in order of x.
func (s series) sorted() series {
	order := scene.Layer{X: s.x}.Picked()
	slices.SortStableFunc(order, func(i, j int32) int { return cmp.Compare(s.x[i], s.x[j]) })
	s.x, s.y, s.upper = pick(s.x, order), pick(s.y, order), pick(s.upper, order)
	return s
}

// pick returns the values at the given indices; nil stays nil.
func pick[T any](values []T, indices []int32) []T {
	if values == nil {
		return nil
	}
	picked := make([]T, len(indices))
	for k, i := range indices {
		picked[k] = values[i]
	}
	return picked
}

func addKey(panel *scene.Panel, name string, style scene.Style) {
	if key := (scene.Key{Name: name, Style: style}); name != "" && !slices.Contains(panel.Legend, key) {
		panel.Legend = append(panel.Legend, key)
	}
}

func (f *CurvesFigure) addSeries(panel *scene.Panel, s series, marks scene.Style) {
	x, y := f.x.places(s.x), f.y.places(s.y)
	add := func(style scene.Style, x, y []float64, items []int32) {
		if items == nil || len(items) > 0 {
			panel.Layers = append(panel.Layers, scene.Layer{Style: style, Name: s.name, X: x, Y: y, Items: items})
		}
	}
	shown := func(i int) bool { return i >= 0 && i < len(x) && !math.IsNaN(x[i]+y[i]) }
	marks.Size = min(max(50/math.Sqrt(float64(len(x))), 3), 7)
	key, marked := marks, where(len(x), shown)
	switch s.kind {
	case lineSeries, dashedSeries:
		key = scene.Style{Kind: scene.Line, Color: marks.Color, Width: 2, Dashed: s.kind == dashedSeries}
		add(key, x, y, nil)
		if len(x) > mostMarked || key.Dashed { // a point between two gaps has no line
			marked = where(len(x), func(i int) bool { return shown(i) && !shown(i-1) && !shown(i+1) })
		} else {
			key.Symbol = marks.Symbol
		}
	case stemSeries:
		foot := min(max(0, panel.Y.Min), panel.Y.Max)
		if f.y.log {
			foot = panel.Y.Min
		}
		ends := []int32{}
		for _, i := range marked {
			ends = append(ends, i, i+int32(len(x)))
		}
		stalks := scene.Style{Kind: scene.Segments, Color: marks.Color + "99", Width: 1}
		add(stalks, slices.Concat(x, x), slices.Concat(y, slices.Repeat([]float64{foot}, len(x))), ends)
	}
	add(marks, x, y, marked)
	key.Size = 0
	addKey(panel, s.name, key)

	if f.y.log && slices.Contains(s.y, 0) {
		y = slices.Clone(y)
		zeros := where(len(x), func(i int) bool { return s.y[i] == 0 && !math.IsNaN(x[i]) })
		for _, i := range zeros {
			y[i] = panel.Y.Min + (panel.Y.Max-panel.Y.Min)/50
		}
		add(scene.Style{Kind: scene.Marks, Color: marks.Color, Symbol: scene.Down, Size: marks.Size + 1}, x, y, zeros)
	}
	panel.Tips = append(panel.Tips, scene.Tips{X: x, Y: y, Lines: []scene.TipLine{
		{Prefix: cmp.Or(f.x.name, "x") + ": ", Texts: formatValues(s.x)},
		{Prefix: cmp.Or(s.name, f.y.name, "y") + ": ", Texts: formatValues(s.y)},
	}})
}

// where returns the indices below n that pass the test. It is never nil.
func where(n int, test func(i int) bool) []int32 {
	indices := []int32{}
	for i := range n {
		if test(i) {
			indices = append(indices, int32(i))
		}
	}
	return indices
}

// band returns an area for each stretch between gaps.
func (f *CurvesFigure) band(panel *scene.Panel, s series, color scene.Color) []scene.Layer {
	style := scene.Style{Kind: scene.Area, Color: color + "40"}
	if !slices.ContainsFunc(f.series, func(other series) bool { return other.name == s.name && other.kind != bandSeries }) {
		addKey(panel, s.name, style)
	}
	x, low, high := f.x.places(s.x), f.y.places(s.y), f.y.places(s.upper)
	for i, value := range s.y {
		if f.y.log && value <= 0 {
			low[i] = panel.Y.Min
		}
	}
	var areas []scene.Layer
	for start, end := 0, 0; end <= len(x); end++ {
		if end < len(x) && !math.IsNaN(x[end]+low[end]+high[end]) {
			continue
		}
		if end > start {
			area := scene.Layer{Style: style, Name: s.name, X: slices.Clone(x[start:end]), Y: slices.Clone(low[start:end])}
			for i := end - 1; i >= start; i-- {
				area.X, area.Y = append(area.X, x[i]), append(area.Y, high[i])
			}
			if end == start+1 { // an area would have no width
				area.Kind, area.Width = scene.Line, 6
			}
			areas = append(areas, area)
		}
		start = end + 1
	}
	return areas
}

// addRule draws a line from edge to edge, or returns a note on why not.
func (f *CurvesFigure) addRule(panel *scene.Panel, s series) string {
	rule := scene.Layer{
		Style: scene.Style{Kind: scene.Line, Color: gray, Width: 1.5, Dashed: true}, Name: s.name,
		X: []float64{panel.X.Min, panel.X.Max}, Y: []float64{panel.Y.Min, panel.Y.Max},
	}
	if s.name != "" { // named rules differ, so that the legend can tell them apart
		colors := []scene.Color{scene.Ink, accent, gray}
		earlier := where(len(panel.Legend), func(i int) bool { return slices.Contains(colors, panel.Legend[i].Color) })
		rule.Color = colors[len(earlier)%len(colors)]
	}
	switch s.kind {
	case levelSeries:
		rule.Y = f.y.places([]float64{s.y[0], s.y[0]})
	case uprightSeries:
		rule.X = f.x.places([]float64{s.x[0], s.x[0]})
	default:
		if f.x.log != f.y.log {
			return "The diagonal is left out, since only one axis is logarithmic."
		}
		rule.Y = rule.X
	}
	if math.IsNaN(rule.X[0] + rule.Y[0]) {
		return fmt.Sprintf("The line %q has no place on the axis.", s.name)
	}
	panel.Layers = append(panel.Layers, rule)
	addKey(panel, s.name, rule.Style)
	return ""
}

// omissions accounts for the values that the axes cannot show.
func (f *CurvesFigure) omissions(panel scene.Panel, s series) []string {
	var zeros, missing, negative, beyond int
	for i, value := range s.y {
		switch x, y := f.x.place(s.x[i]), f.y.place(value); {
		case !isFinite(value):
			missing++
		case s.kind == bandSeries:
		case f.y.log && value == 0 && !math.IsNaN(x):
			zeros++
		case math.IsNaN(x + y):
			negative++
		case x >= panel.X.Min && x <= panel.X.Max && (y < panel.Y.Min || y > panel.Y.Max):
			beyond++
		}
	}
	var notes []string
	note := func(points int, text string) {
		if points > 0 && s.name != "" {
			notes = append(notes, s.name+": "+count(points, "point")+text)
		} else if points > 0 {
			notes = append(notes, count(points, "point")+text)
		}
	}
	note(zeros, " of exactly 0, marked ▼ on the lower edge.")
	note(missing, " left out as NaN or infinite.")
	note(negative, " left out for want of a logarithm.")
	note(beyond, " beyond the vertical axis.")
	return notes
}
