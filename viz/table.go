package viz

import (
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strconv"
	"time"

	"github.com/gbflab/gbflab/gbf"
	"github.com/gbflab/gbflab/internal/scene"
)

// TableFigure is a table of text and numbers.
type TableFigure struct {
	caption
	header []string
	rows   [][]entry
	digits int
	err    error
}

// entry is a cell. A float is written along with the rest of its column.
type entry struct {
	text           string
	value          float64
	numeric, float bool
}

// Table starts a table with the given column names. Add to it with Row.
func Table(columns ...string) TableFigure {
	return TableFigure{header: slices.Clone(columns), digits: 3}
}

// Summary tabulates what a fit, or anything else with a summary, says of itself.
func Summary(of interface{ Summary() []gbf.Fact }) TableFigure {
	f := Table()
	if isNil(of) {
		f.err = errors.New("the result to summarise is nil; check the error that came with it")
		return f
	}
	for _, fact := range of.Summary() {
		f.rows = append(f.rows, []entry{{text: fact.Name}, {text: fact.Value}})
	}
	return f
}

// Row adds a row with a cell for each column. Numbers and durations are rounded
// and set to the right, NaN is a dash, nil is blank, and all else is as
// fmt.Sprint writes it.
func (f TableFigure) Row(cells ...any) TableFigure {
	row := make([]entry, len(cells))
	for i, cell := range cells {
		row[i].text = formatAny(cell)
		switch number := reflect.ValueOf(cell); cell.(type) {
		case time.Duration:
			row[i].numeric = true
		case fmt.Stringer:
		default:
			row[i].numeric = number.CanInt() || number.CanUint() || number.CanFloat()
			if number.CanFloat() {
				row[i].float, row[i].value = true, number.Float()
			}
		}
	}
	f.rows = append(slices.Clip(f.rows), row)
	return f
}

// Digits sets the significant digits of floating-point numbers, in place of 3.
func (f TableFigure) Digits(count int) TableFigure {
	f.digits = count
	return f
}

func (f TableFigure) draft(atlas) (draft, error) {
	switch {
	case f.err != nil:
		return draft{}, f.err
	case len(f.header) == 0 && (len(f.rows) == 0 || len(f.rows[0]) == 0):
		return draft{}, errors.New("the table has no columns")
	case f.digits < 1 || f.digits > 17:
		return draft{}, fmt.Errorf("a table shows from 1 to 17 digits, not %d", f.digits)
	}
	columns := len(f.header)
	if columns == 0 {
		columns = len(f.rows[0])
	}
	table := &scene.Table{Rows: make([][]scene.Cell, len(f.rows))}
	for i, row := range f.rows {
		if len(row) != columns {
			return draft{}, fmt.Errorf("row %d of the table has %s, but there are %s", i+1, count(len(row), "cell"), count(columns, "column"))
		}
	}
	for k := range columns {
		texts, right := f.column(k)
		if len(f.header) > 0 {
			table.Header = append(table.Header, scene.Cell{Text: f.header[k], Right: right})
		}
		for i, text := range texts {
			table.Rows[i] = append(table.Rows[i], scene.Cell{Text: text, Right: right})
		}
	}
	if len(f.rows) == 0 {
		f.caption = f.withNote("The table has no rows.")
	}
	return draft{caption: f.caption, table: table}, nil
}

// column writes the floats of a column alike: whole, with the same decimals, or
// with exponents.
func (f TableFigure) column(k int) (texts []string, right bool) {
	var sizes []float64
	for _, row := range f.rows {
		right = right || row[k].numeric
		if row[k].float {
			sizes = append(sizes, math.Abs(row[k].value))
		}
	}
	format, precision := byte('f'), 0
	switch seen := spanOf(sizes); {
	case !seen.fractional && seen.high < 1e15:
	case seen.leastPositive < 1e-3 || seen.high >= 1e7 || seen.high > 1e4*seen.leastPositive:
		format, precision = 'e', f.digits-1
	default:
		precision = max(0, f.digits-1-int(math.Floor(math.Log10(seen.leastPositive))))
	}
	for _, row := range f.rows {
		switch cell := row[k]; {
		case !cell.float || cell.value == 0 && format == 'e':
			texts = append(texts, cell.text)
		case math.IsNaN(cell.value):
			texts = append(texts, "–")
		default:
			texts = append(texts, shortExponent(strconv.FormatFloat(cell.value, format, precision, 64)))
		}
	}
	return texts, right
}
