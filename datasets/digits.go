package datasets

import (
	_ "embed"
	"strconv"
	"strings"
)

//go:embed data/digits.txt
var digitImages string

// DigitsTable holds images of handwritten digits, one a row.
type DigitsTable struct {
	// Features has the 8×8 pixels of each image, row by row from the top left.
	// A pixel runs from 0 for blank paper to 16 for full ink.
	Features [][]float64
	// Labels has the digit that each image shows, "0" to "9".
	Labels []string
}

// Digits returns the 1,797 test images of the UCI data set "Optical Recognition
// of Handwritten Digits", by Ethem Alpaydin and Cenk Kaynak, in scikit-learn's
// order. A [graph.Neighborhood] makes a graph of them.
func Digits() DigitsTable {
	const base = 17 // a pixel is stored as one figure
	var table DigitsTable
	for line := range strings.Lines(digitImages) {
		label, figures, _ := strings.Cut(strings.TrimSpace(line), " ")
		pixels := make([]float64, len(figures))
		for k := range pixels {
			pixels[k] = float64(must(strconv.ParseUint(figures[k:k+1], base, 8)))
		}
		table.Features = append(table.Features, pixels)
		table.Labels = append(table.Labels, label)
	}
	return table
}
