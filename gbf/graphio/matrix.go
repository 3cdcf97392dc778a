package graphio

import (
	"fmt"
	"iter"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/gbflab/gbflab/internal/table"
)

// A square is an adjacency matrix within a table.
type square struct {
	t       *table.Table
	columns []table.Column // of the entries
	// labelRow tells that the table's first row is no row of the matrix.
	labelRow bool
	// Labels are nil where there are none.
	rowLabels, columnLabels []string
}

// rows yields the matrix's rows, counted from 0.
func (s *square) rows() iter.Seq2[int, table.Row] {
	return func(yield func(int, table.Row) bool) {
		i := 0
		if s.labelRow {
			i--
		}
		for row := range s.t.Rows() {
			if i >= 0 && !yield(i, row) {
				return
			}
			i++
		}
	}
}

// fitSquare returns the matrix that the table's size allows, or nil.
func fitSquare(t *table.Table) *square {
	left, right := t.Columns[0].Index, t.Columns[len(t.Columns)-1].Index
	s := &square{t: t, columns: make([]table.Column, right-left+1)}
	for k := range s.columns {
		s.columns[k].Index = left + k
	}
	for _, c := range t.Columns {
		s.columns[c.Index-left] = c
	}
	width, height := len(s.columns), t.Len
	first := t.Row(0)
	if t.HeaderLine == 0 {
		hasCorner := height == width && !table.IsNumber(first.Cell(s.columns[0])) && isDistinct(cellsOf(first, s.columns[1:]))
		if s.labelRow = height == width+1 || hasCorner && width > 2; s.labelRow {
			height--
		}
	}
	if height < 2 || width != height && width != height+1 {
		return nil
	}
	if width > height {
		for _, row := range s.rows() {
			s.rowLabels = append(s.rowLabels, row.Cell(s.columns[0]))
		}
		s.columns = s.columns[1:]
	}
	if s.labelRow {
		s.columnLabels = cellsOf(first, s.columns)
	} else if t.HeaderLine != 0 {
		for _, c := range s.columns {
			s.columnLabels = append(s.columnLabels, c.Name)
		}
	}
	s.rowLabels, s.columnLabels = labelsToIDs(s.rowLabels), labelsToIDs(s.columnLabels)
	return s
}

func cellsOf(row table.Row, columns []table.Column) []string {
	cells := make([]string, len(columns))
	for k, c := range columns {
		cells[k] = row.Cell(c)
	}
	return cells
}

func isDistinct(labels []string) bool {
	return !slices.Contains(labels, "") && len(slices.Compact(slices.Sorted(slices.Values(labels)))) == len(labels)
}

func labelsToIDs(labels []string) []string {
	numbered := !slices.ContainsFunc(labels, func(label string) bool { _, whole := wholeNumber(label); return !whole })
	for k, label := range labels {
		labels[k] = readID(label, numbered)
	}
	return labels
}

// hasMatchingLabels reports whether the rows and the columns name the same nodes.
func (s *square) hasMatchingLabels() bool {
	return s.rowLabels != nil && slices.Equal(slices.Sorted(slices.Values(s.rowLabels)), slices.Sorted(slices.Values(s.columnLabels)))
}

// isDefaultLabels recognises the labels that programs make up: 0, 1, … from
// pandas, and 1, 2, … or V1, V2, … or X1, X2, … from R.
func isDefaultLabels(labels []string, prefixes ...string) bool {
	return slices.ContainsFunc(prefixes, func(prefix string) bool {
		first := 1
		if len(labels) > 0 && labels[0] == prefix+"0" {
			first = 0
		}
		for k, label := range labels {
			if label != prefix+strconv.Itoa(first+k) {
				return false
			}
		}
		return true
	})
}

// nodeIDs returns the id of each row and of each column, or nil if they have none.
func (s *square) nodeIDs() (rows, columns []string, err error) {
	rows, columns = s.rowLabels, s.columnLabels
	line := max(s.t.HeaderLine, 0)
	for _, labels := range [][]string{rows, columns} {
		if !isDistinct(labels) {
			return nil, nil, table.Errorf(line, "a label of the matrix is empty or repeated, among %s", quoteAll(labels))
		}
	}
	// No labels count as made up too.
	switch {
	case s.hasMatchingLabels():
		return rows, columns, nil
	case rows == nil && isDefaultLabels(columns, "V", "X", "Var"):
		return nil, nil, nil
	case rows != nil && isDefaultLabels(columns, "", "V", "X", "Var"):
		return rows, rows, nil
	case isDefaultLabels(rows, ""):
		return columns, columns, nil
	case slices.EqualFunc(rows, columns, isMangled):
		return rows, rows, nil
	}
	k := slices.IndexFunc(rows, func(id string) bool { return !slices.Contains(columns, id) })
	return nil, nil, table.Errorf(line, "the matrix has a row %s, but no such column; its rows and columns must name the same nodes", table.Quote(rows[k]))
}

// isMangled reports whether a column's name is what R makes of a row's, as
// "X7" or "Dock.4".
func isMangled(row, column string) bool {
	plain := strings.Join(words(strings.ToLower(column)), "")
	want := strings.Join(words(strings.ToLower(row)), "")
	return plain == want || plain == "x"+want
}

// isNoEdge recognises the usual entries for no edge, without parsing them.
func isNoEdge(cell string) bool {
	mantissa, _, _ := strings.Cut(cell, "e+00")
	return strings.Trim(mantissa, "0.,") == "" || cell[0] > '9' && strings.EqualFold(cell, "false")
}

func (s *square) edges(options GraphOptions) (*edgeSet, error) {
	rowIDs, columnIDs, err := s.nodeIDs()
	if err != nil {
		return nil, err
	}
	n := len(s.columns)
	set := &edgeSet{measure: options.measure(), size: n, mirrored: true}
	ids := options.numbering()
	nodeOf := make([]int32, s.columns[n-1].Index+1) // by the table's column
	for _, id := range rowIDs {
		set.node(id)
	}
	for j, c := range s.columns {
		if nodeOf[c.Index] = int32(j); rowIDs != nil {
			nodeOf[c.Index], ids = set.node(columnIDs[j]), "ids from its labels"
		}
	}
	set.description = fmt.Sprintf("an adjacency matrix, %s, %s", ids, set.measure.from("its entries"))

	cells, rowOf, err := s.entries(set.measure)
	if err != nil {
		return nil, err
	}
	numbers, err := s.t.CellNumbers(cells)
	if err != nil {
		return nil, err
	}
	var missing tally
	for k, cell := range cells {
		if from, to := rowOf[k], nodeOf[cell.Column.Index]; !math.IsNaN(numbers[k]) {
			if err := set.addEntry(from, to, numbers[k], cell.Line); err != nil {
				return nil, inColumn(*cell.Column, err)
			}
		} else if from != to {
			missing.add(cell.Line)
		}
	}
	missing.warn(set, "read %s as no edge", "missing value")
	return set, nil
}

// entries returns the cells that may be edges, and the row of each.
func (s *square) entries(m measure) (cells []table.Cell, rowOf []int32, err error) {
	left := s.columns[0].Index
	for i, row := range s.rows() {
		// A lower triangle may stop at or before the diagonal.
		if n := len(row.Cells) - left; n < len(s.columns) && n != i && n != i+1 {
			return nil, nil, table.Errorf(row.Line, "the row has %d entries, but the matrix has %d columns", max(n, 0), len(s.columns))
		}
		for j, c := range s.columns {
			text := row.Cell(c)
			if isNoEdge(text) || m == byLength && isInfinity(text) {
				continue
			}
			if strings.EqualFold(text, "true") {
				text = "1"
			}
			cells, rowOf = append(cells, table.Cell{Line: row.Line, Column: &s.columns[j], Text: text}), append(rowOf, int32(i))
		}
	}
	return cells, rowOf, nil
}

func isInfinity(cell string) bool {
	return strings.EqualFold(cell, "inf") || strings.EqualFold(cell, "infinity") || cell == "∞"
}

func inColumn(c table.Column, err error) error { return inPart(c.String(), err) }
