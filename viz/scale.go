package viz

import (
	"fmt"
	"math"
	"strconv"
)

// colorScale maps a signal's finite values to a colour bar.
type colorScale struct {
	colors []string
	// share is a value's place on the bar, from 0 to 1.
	share               func(value float64) float64
	lowLabel, highLabel string
	note                string
}

func linearScale(values []float64) colorScale {
	low, high := finiteRange(values)
	start, length := halfSpan(values)
	if length == 0 {
		middle, label := viridis[len(viridis)/2], formatValue(low)
		return colorScale{
			colors: []string{middle, middle}, share: func(float64) float64 { return 0 },
			lowLabel: label, highLabel: label, note: "Every value is " + label + ".",
		}
	}
	scale := colorScale{colors: viridis, share: func(value float64) float64 { return (value/2 - start) / length }}
	scale.lowLabel, scale.highLabel = barLabels(low, high)
	return scale
}

func logScale(values []float64) (colorScale, error) {
	const widestRatio = 1e4 // round-off at the samples would otherwise take most of the bar
	least, high := finiteRange(values)
	if least < 0 {
		return colorScale{}, fmt.Errorf("LogScale cannot show the negative value %s; draw the magnitudes, or leave it out", formatValue(least))
	}
	low := max(least, high/widestRatio)
	decades := math.Log10(high / low)
	if !isFinite(decades) || decades == 0 { // all values are equal, or as good as zero
		return linearScale(values), nil
	}
	scale := colorScale{
		colors: viridis, share: func(value float64) float64 { return math.Log10(max(value, low)/low) / decades },
		note: "The colour scale is logarithmic.",
	}
	scale.lowLabel, scale.highLabel = barLabels(low, high)
	if least < low {
		scale.lowLabel = "≤ " + scale.lowLabel
	}
	return scale, nil
}

// barLabels gives the ends of a colour bar with enough digits to show its length.
func barLabels(low, high float64) (lowLabel, highLabel string) {
	// Digits that the two ends share say nothing of the length.
	shared := int(max(0, math.Log10(max(-low, high)/(high-low))))
	digits := min(4+shared, 17)
	return strconv.FormatFloat(low, 'g', digits, 64), strconv.FormatFloat(high, 'g', digits, 64)
}
