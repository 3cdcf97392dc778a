package graphio

import (
	"slices"
	"strings"

	"github.com/gbflab/gbflab/internal/table"
)

// A role is what the columns beside the ids are read for.
type role struct {
	noun    string // for one cell
	subject string // for a column
}

var (
	signalRole   = role{"value", "the signal"}
	labelRole    = role{"label", "the labels"}
	presenceRole = role{"value", "the samples"}
)

// names lists the usual names of such a column, in order of preference.
func (r role) names() []string {
	switch r {
	case labelRole:
		return []string{"label", "class", "labels", "category", "value"}
	case presenceRole:
		return []string{"value", "label"}
	}
	return []string{"value"}
}

// named returns those of the columns that have the role's most usual name.
func (r role) named(columns []table.Column) []table.Column {
	for _, name := range r.names() {
		if found := keep(columns, func(c table.Column) bool { return strings.EqualFold(c.Name, name) }); len(found) > 0 {
			return found
		}
	}
	return nil
}

// find returns the columns that the user lists for the role.
func (r role) find(t *table.Table, names []string) ([]table.Column, error) {
	columns, err := t.FindAll(names)
	if err == nil && r == labelRole && len(columns) > 1 {
		err = table.Errorf(t.HeaderLine, "labels come from one column, but --value names %s", table.List(columns))
	}
	return columns, err
}

// keep returns the columns for which ok is true.
func keep(columns []table.Column, ok func(table.Column) bool) []table.Column {
	return slices.DeleteFunc(slices.Clone(columns), func(c table.Column) bool { return !ok(c) })
}

// checkDistinct refuses a column that is chosen twice.
func checkDistinct(t *table.Table, columns []table.Column, among string) error {
	seen := map[int]bool{}
	for _, column := range columns {
		if seen[column.Index] {
			return table.Errorf(t.HeaderLine, "%v is named twice among %s", column, among)
		}
		seen[column.Index] = true
	}
	return nil
}
