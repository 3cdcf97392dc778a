package graphio

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/gbflab/gbflab/internal/table"
)

// Report says how a file was read.
type Report struct {
	// Summary names the file, what it held, the columns used and those left out.
	Summary string
	// Warnings lists what was dropped, merged or assumed. Each names the file.
	Warnings []string
}

// String gives the summary and the warnings, one a line.
func (r Report) String() string {
	return strings.Join(append([]string{r.Summary}, r.Warnings...), "\nwarning: ")
}

// ParseError reports a file that cannot be read.
type ParseError struct {
	// File is the name that the reader was given.
	File string
	// Line counts from 1. It is 0 where no one line is at fault.
	Line int
	// Err is the cause.
	Err error
}

func (e *ParseError) Error() string {
	if e.Line == 0 {
		return fmt.Sprintf("%s: %v", e.File, e.Err)
	}
	return fmt.Sprintf("%s, line %d: %v", e.File, e.Line, e.Err)
}

// Unwrap returns the cause.
func (e *ParseError) Unwrap() error { return e.Err }

func inFile(name string, err error) error {
	if fault, ok := errors.AsType[*table.Error](err); ok {
		return &ParseError{name, fault.Line, fault.Err}
	}
	return &ParseError{name, 0, err}
}

func newReport(name string, t *table.Table, summary string, used ...table.Column) Report {
	report := Report{Summary: name + ": " + summary}
	if unused := t.Select(func(c table.Column) bool { return !slices.Contains(used, c) }); len(unused) > 0 {
		report.Summary += "; left out " + table.List(unused)
	}
	for _, warning := range t.Warnings {
		report.Warnings = append(report.Warnings, name+": "+warning)
	}
	return report
}

// A tally counts rows of one kind, for a single warning about them all.
type tally struct{ rows, firstLine int }

func (c *tally) add(line int) {
	if c.rows++; c.rows == 1 {
		c.firstLine = line
	}
}

// warn reports the rows, if any; format has a %s for the counted noun.
func (c *tally) warn(t *table.Table, format, noun string) {
	switch {
	case c.rows == 1:
		t.Warnf(format+" (line %d)", count(1, noun), c.firstLine)
	case c.rows > 1:
		t.Warnf(format+" (the first on line %d)", count(c.rows, noun), c.firstLine)
	}
}

func count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
