package viz

import (
	"errors"

	"github.com/gbflab/gbflab/gbf"
)

// SummaryFigure is a table of the facts about a fit.
type SummaryFigure struct {
	result *gbf.Result
	title  string
}

// Summary tabulates what a fit says of itself, warnings included.
func Summary(result *gbf.Result) SummaryFigure { return SummaryFigure{result: result} }

// Title sets the text above the table.
func (f SummaryFigure) Title(text string) SummaryFigure {
	f.title = text
	return f
}

// Show displays the table in a notebook cell; see [Figure].
func (f SummaryFigure) Show() error { return show(f) }

// Save writes the table as an HTML page; see [Figure].
func (f SummaryFigure) Save(path string) error { return save(f, path) }

func (f SummaryFigure) panel() (panel, error) {
	if f.result == nil {
		return panel{}, errors.New("the result to summarise is nil; check the error that Fit returned")
	}
	return panel{Title: f.title, Facts: f.result.Summary()}, nil
}
