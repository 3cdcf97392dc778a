package table

import "github.com/gbflab/gbflab/internal/ids"

// integerColumns is how many columns from the left may be kept as integers. That
// costs 4 bytes a cell, and spares a second pass over the text.
const integerColumns = 6

// TakeIntegers hands over a column in which every cell is an integer by
// [ids.ParseInteger], if the table has kept it, and otherwise returns nil.
func (t *Table) TakeIntegers(c Column) (column *ids.Integers) {
	if c.Index < len(t.integers) {
		column, t.integers[c.Index] = t.integers[c.Index], nil
	}
	return column
}

// prepareIntegers makes room for the columns that have an integer in the first row.
func (t *Table) prepareIntegers(rows int) {
	t.integers = nil
	if s := t.layout.body.fork(); t.keepsIntegers && Pace.Shortcuts && t.scanData(&s) {
		t.integers = make([]*ids.Integers, min(len(s.row.Cells), t.layout.width, integerColumns))
		for k := range t.integers {
			if _, ok := ids.ParseInteger(s.row.Cells[k]); ok {
				t.integers[k] = ids.NewIntegers(rows)
			}
		}
	}
}

// packIntegers drops the columns that had other cells too. In the rest it closes
// the gaps that lines with no row have left.
func (t *Table) packIntegers(parts []findings, all []columnFindings) {
	for k, column := range t.integers {
		if column == nil || all[k].integers < t.Len {
			t.integers[k] = nil
			continue
		}
		for j, c := range t.chunks {
			if c.first != parts[j].offset {
				column.Move(c.first, parts[j].offset, c.rows)
			}
		}
		column.Truncate(t.Len)
	}
}
