package viz

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/go-echarts/go-echarts/v2/charts"
	"github.com/go-echarts/go-echarts/v2/opts"
)

// CurvesFigure is a set of curves on a logarithmic vertical axis.
type CurvesFigure struct {
	label  string
	x      []float64
	curves []curve
	title  string
}

type curve struct {
	name   string
	values []float64
}

// ErrorCurves starts a plot of errors against x, such as numbers of samples,
// whose axis bears the label. Add each curve with Series.
func ErrorCurves[X ~int | ~float64](label string, x []X) CurvesFigure {
	f := CurvesFigure{label: label, x: make([]float64, len(x))}
	for i := range x {
		f.x[i] = float64(x[i])
	}
	return f
}

// Series adds a curve with one value for each x. What has no logarithm leaves
// a gap and a note below the figure; a zero is also marked on the lower edge.
func (f CurvesFigure) Series(name string, values []float64) CurvesFigure {
	f.curves = append(slices.Clip(f.curves), curve{name, slices.Clone(values)})
	return f
}

// Title sets the text above the figure.
func (f CurvesFigure) Title(text string) CurvesFigure {
	f.title = text
	return f
}

// Show displays the figure in a notebook cell; see [Figure].
func (f CurvesFigure) Show() error { return show(f) }

// Save writes the figure as an HTML page; see [Figure].
func (f CurvesFigure) Save(path string) error { return save(f, path) }

func (f CurvesFigure) check() error {
	if len(f.x) == 0 {
		return errors.New("the error curves have no x values")
	}
	if len(f.curves) == 0 {
		return errors.New("there are no error curves; add one with Series")
	}
	for i, x := range f.x {
		if !isFinite(x) {
			return fmt.Errorf("x[%d] of the error curves is %v; it must be finite", i, x)
		}
	}
	for i, c := range f.curves {
		if len(c.values) != len(f.x) {
			return fmt.Errorf("the series %q has %s, but x has %d; give NaN where there is none", c.name, count(len(c.values), "value"), len(f.x))
		}
		if slices.ContainsFunc(f.curves[:i], func(other curve) bool { return other.name == c.name }) {
			return fmt.Errorf("two series are named %q; give each its own name", c.name)
		}
	}
	return nil
}

// panel plots exponents on a linear axis, which chart.js labels as powers of
// ten. That gives zeros a place, and works down to the smallest float.
func (f CurvesFigure) panel() (panel, error) {
	if err := f.check(); err != nil {
		return panel{}, err
	}
	floor, ceiling := f.decades()
	chart := charts.NewLine()
	var names, notes []string
	for i, c := range f.curves {
		symbols := []string{"circle", "rect", "diamond", "roundRect", "triangle"} // a second cue beside colour
		line, zeros := f.points(c, floor)
		style := &opts.ItemStyle{Color: categorical[i%len(categorical)]}
		chart.MultiSeries = append(chart.MultiSeries, charts.SingleSeries{
			Type: "line", Name: c.name, Data: line, Symbol: symbols[i%len(symbols)], SymbolSize: 8, ItemStyle: style,
		})
		if len(zeros) > 0 {
			chart.MultiSeries = append(chart.MultiSeries, charts.SingleSeries{
				Type: "scatter", Name: c.name, Data: zeros, Symbol: "path://M0 0H2L1 2Z", SymbolSize: 12, ItemStyle: style,
			})
		}
		names, notes = append(names, c.name), append(notes, c.notes()...)
	}

	labels := &opts.AxisLabel{Show: opts.Bool(true), Color: ink, FontSize: 13, HideOverlap: opts.Bool(true)}
	gridLines := &opts.SplitLine{Show: opts.Bool(true), LineStyle: &opts.LineStyle{Color: faintGray}}
	axisLine := &opts.AxisLine{OnZero: opts.Bool(false), LineStyle: &opts.LineStyle{Color: ink}}
	chart.SetGlobalOptions(
		legend(names),
		charts.WithGridOpts(opts.Grid{Left: "56", Right: "24", Top: "40", Bottom: "50"}),
		charts.WithTooltipOpts(opts.Tooltip{Show: opts.Bool(true), Trigger: "axis"}),
		charts.WithXAxisOpts(opts.XAxis{
			Type: "value", Scale: opts.Bool(true), Name: f.label, NameLocation: "middle", NameGap: 30,
			AxisLabel: labels, SplitLine: gridLines, AxisLine: axisLine,
		}),
		charts.WithYAxisOpts(opts.YAxis{
			Type: "value", Min: floor, Max: ceiling, MinInterval: 1,
			AxisLabel: labels, SplitLine: gridLines, AxisLine: axisLine,
		}),
	)
	drawn, err := newDrawing(&chart.RectChart, nil)
	return panel{Title: f.title, Chart: drawn, Notes: notes}, err
}

// decades returns the exponents at the ends of the vertical axis. Zeros get a
// decade to themselves.
func (f CurvesFigure) decades() (floor, ceiling float64) {
	var exponents []float64
	hasZero := false
	for _, c := range f.curves {
		hasZero = hasZero || slices.Contains(c.values, 0)
		for _, value := range c.values {
			exponents = append(exponents, math.Log10(value))
		}
	}
	low, high := finiteRange(exponents)
	if low > high {
		return -1, 0
	}
	floor, ceiling = math.Floor(low), math.Ceil(high)
	if hasZero || floor == ceiling {
		floor--
	}
	return floor, ceiling
}

// points returns the curve in order of x, and its zeros. A point's name is the
// text of its tooltip, and a nil height is a gap.
func (f CurvesFigure) points(c curve, floor float64) (line, zeros []opts.LineData) {
	order := make([]int, len(f.x))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(f.x[i], f.x[j]) })
	for _, i := range order {
		point := func(height *float64) opts.LineData {
			return opts.LineData{Name: formatValue(c.values[i]), Value: []*float64{&f.x[i], height}}
		}
		if exponent := math.Log10(c.values[i]); isFinite(exponent) {
			line = append(line, point(&exponent))
		} else {
			line = append(line, point(nil))
		}
		if c.values[i] == 0 {
			zeros = append(zeros, point(&floor))
		}
	}
	return line, zeros
}

// notes accounts for the values that a logarithmic axis cannot show.
func (c curve) notes() []string {
	var zeros, gaps int
	for _, value := range c.values {
		if value == 0 {
			zeros++
		} else if !isFinite(math.Log10(value)) {
			gaps++
		}
	}
	var notes []string
	if zeros > 0 {
		notes = append(notes, fmt.Sprintf("%s: %s of exactly 0, marked ▼ on the lower edge.", c.name, count(zeros, "point")))
	}
	if gaps > 0 {
		notes = append(notes, fmt.Sprintf("%s: %s left out as NaN, infinite or negative.", c.name, count(gaps, "point")))
	}
	return notes
}
