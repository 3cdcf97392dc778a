package table

import (
	"math"
	"regexp"
	"strconv"
	"strings"

	"golang.org/x/text/width"
)

// IsMissing reports whether a cell is a usual spelling of "no value".
func IsMissing(cell string) bool {
	switch strings.ToLower(cell) {
	case "", "na", "n/a", "n.a.", "<na>", "nan", "-nan", "null", "none", "nil", "missing", `\n`,
		"-", "--", "–", "—", "?", ".",
		"#n/a", "#na", "#nv", "#div/0!", "#value!", "#num!", "#ref!", "#name?", "#null!":
		return true
	}
	return false
}

// IsNumber reports whether a cell is a finite number, with either decimal mark.
func IsNumber(cell string) bool {
	if _, ok := decimalPoint.parse(cell); ok {
		return true
	}
	_, ok := decimalComma.parse(cell)
	return ok
}

func isText(cell string) bool { return !IsNumber(cell) && !IsMissing(cell) }

// A notation is a way to write numbers.
type notation struct {
	mark    string
	grouped *regexp.Regexp // a number with marks between its thousands
}

var (
	decimalPoint = notation{".", regexp.MustCompile(`^[+-]?[1-9]\d{0,2}([, ']\d{3})+(\.\d+)?$`)}
	decimalComma = notation{",", regexp.MustCompile(`^[+-]?[1-9]\d{0,2}([. ']\d{3})+(,\d+)?$`)}

	typography = strings.NewReplacer("−", "-", "’", "'")
)

func (n notation) parse(cell string) (float64, bool) {
	if strings.ContainsFunc(cell, func(r rune) bool { return r > '~' }) {
		cell = width.Narrow.String(typography.Replace(cell))
	}
	grouped := false
	for _, c := range []byte(cell) {
		switch {
		case '0' <= c && c <= '9', c == n.mark[0], c == '-', c == '+', c == 'e', c == 'E':
		case c == '.', c == ',', c == ' ', c == '\'':
			grouped = true
		default:
			return 0, false // ParseFloat would take "inf", "0x1p2" and "1_0"
		}
	}
	if grouped {
		if !n.grouped.MatchString(cell) {
			return 0, false
		}
		cell = strings.Map(func(r rune) rune {
			if !strings.ContainsRune("-0123456789"+n.mark, r) {
				return -1
			}
			return r
		}, cell)
	}
	x, err := strconv.ParseFloat(strings.Replace(cell, n.mark, ".", 1), 64)
	return x, err == nil
}

// Numbers returns a column's values in row order, with NaN for a missing one.
// The column as a whole decides between a decimal point and a decimal comma.
func (t *Table) Numbers(c Column) ([]float64, error) {
	byPoint, pointFault := t.parseColumn(c, decimalPoint)
	// Only in files with semicolons is a point often a mark between thousands.
	semicolons := t.layout.body.separator == ';'
	if pointFault.Line == 0 && !semicolons && !c.hasComma {
		return byPoint, nil
	}
	byComma, commaFault := t.parseColumn(c, decimalComma)
	switch {
	case pointFault.Line == 0 && commaFault.Line == 0:
		return t.settle(c, byPoint, byComma)
	case pointFault.Line == 0:
		return byPoint, nil
	case commaFault.Line == 0:
		return byComma, nil
	}
	for _, fault := range []Row{pointFault, commaFault} {
		if !IsNumber(fault.Cell(c)) {
			return nil, Errorf(fault.Line, "%s in %v is not a finite number", Quote(fault.Cell(c)), c)
		}
	}
	return nil, Errorf(pointFault.Line, "%s in %v has a decimal comma, but %s on line %d has a decimal point; use one of them throughout",
		Quote(pointFault.Cell(c)), c, Quote(commaFault.Cell(c)), commaFault.Line)
}

// parseColumn stops at the first row that is not in the notation, and returns it.
func (t *Table) parseColumn(c Column, n notation) (values []float64, fault Row) {
	values = make([]float64, 0, t.Len)
	for row := range t.Rows() {
		x, ok := n.parse(row.Cell(c))
		if !ok {
			if !IsMissing(row.Cell(c)) {
				return nil, row
			}
			x = math.NaN()
		}
		values = append(values, x)
	}
	return values, Row{}
}

// settle chooses between two valid readings of a column, which differ where it
// has numbers such as "1,200".
func (t *Table) settle(c Column, byPoint, byComma []float64) ([]float64, error) {
	for k, x := range byPoint {
		if x == byComma[k] || math.IsNaN(x) {
			continue
		}
		row := t.Row(k)
		if t.layout.body.separator != ';' {
			return nil, Errorf(row.Line, "%s in %v may mean %v or %v; save the numbers with a decimal point and no mark between thousands",
				Quote(row.Cell(c)), c, x, byComma[k])
		}
		values, other := byComma, byPoint
		if !c.hasComma {
			values, other = byPoint, byComma
		}
		t.Warnf("line %d: read %s in %v as %v, not %v; if that is wrong, save the numbers with no mark between thousands",
			row.Line, Quote(row.Cell(c)), c, values[k], other[k])
		return values, nil
	}
	return byPoint, nil
}
