package viz

import (
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/janpfeifer/gonb/gonbui"

	"github.com/gbflab/gbflab/internal/atomicfile"
)

// Figure is a chart or a table. Only this package implements it.
type Figure interface {
	// Show displays the figure in the running notebook cell. It prints any
	// error as well as returning it, so a cell need not check.
	Show() error
	// Save writes the figure as an HTML page. An error leaves the file as it was.
	Save(path string) error

	panel() (panel, error)
}

// SavePage writes figures, one below another, as an HTML page with the given
// title. An error leaves the file as it was.
func SavePage(path, title string, figures ...Figure) error {
	if len(figures) == 0 {
		return fmt.Errorf("viz: no figures to save in %s", path)
	}
	panels := make([]panel, len(figures))
	for i, figure := range figures {
		var err error
		if figure == nil {
			err = errors.New("it is nil")
		} else {
			panels[i], err = figure.panel()
		}
		if err != nil && len(figures) == 1 {
			return fmt.Errorf("viz: %w", err)
		}
		if err != nil {
			return fmt.Errorf("viz: figure %d of %s: %w", i+1, path, err)
		}
	}
	return atomicfile.Write(path, func(w io.Writer) error { return writePage(w, title, panels) })
}

func save(figure Figure, path string) error { return SavePage(path, "", figure) }

func show(figure Figure) error {
	err := display(figure)
	if err != nil {
		err = fmt.Errorf("viz: %w", err)
		fmt.Fprintln(os.Stderr, err)
	}
	return err
}

func display(figure Figure) error {
	p, err := figure.panel()
	if err != nil {
		return err
	}
	if !gonbui.IsNotebook {
		return errors.New("there is no notebook cell to show the figure in; use Save to write it as a page")
	}
	markup, err := cellMarkup(p)
	if err != nil {
		return err
	}
	gonbui.DisplayHTML(markup)
	gonbui.Sync() // a cell that ends before GoNB has read a large figure loses it
	return gonbui.Error()
}
