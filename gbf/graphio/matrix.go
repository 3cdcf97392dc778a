package graphio

import (
	"slices"

	"github.com/gbflab/gbflab/internal/table"
)

// looksLikeMatrix reports whether t is a square of numbers, perhaps with labels
// above it or to its left. Labels that are numbers count as a row of the table.
func looksLikeMatrix(t *table.Table) bool {
	for labelRows := range 2 {
		n := t.Len - labelRows
		if labelColumns := len(t.Columns) - n; n >= 2 && (labelColumns == 0 || labelColumns == 1) &&
			isMatrix(t, labelRows, t.Columns[labelColumns:]) {
			return true
		}
	}
	return false
}

func isMatrix(t *table.Table, labelRows int, columns []table.Column) bool {
	// A short edge list is square too, so a small square needs more evidence.
	const smallestSure = 4
	var cells [][]string
	for row := range t.Rows() {
		if labelRows--; labelRows >= 0 {
			continue
		}
		entries := make([]string, len(columns))
		for k, c := range columns {
			entries[k] = likeness(row.Cell(c))
		}
		if slices.ContainsFunc(entries, func(cell string) bool { return !table.IsNumber(cell) && !table.IsMissing(cell) }) {
			return false
		}
		if len(columns) < smallestSure {
			cells = append(cells, entries)
		}
	}
	if len(columns) >= smallestSure {
		return true
	}
	zeroDiagonal, symmetric, binary := true, true, true
	for i, entries := range cells {
		zeroDiagonal = zeroDiagonal && (entries[i] == "0" || entries[i] == "")
		for j, entry := range entries {
			symmetric = symmetric && entry == cells[j][i]
			binary = binary && (entry == "0" || entry == "1")
		}
	}
	return zeroDiagonal || len(columns) == 3 && (symmetric || binary)
}
