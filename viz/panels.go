package viz

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
)

// PanelsFigure is several figures side by side.
type PanelsFigure struct {
	caption
	figures []Figure
	columns int
	shared  bool
}

// Panels sets maps, curves and heat maps side by side, each under its own
// title, in rows of up to three. A class has one colour in all of them.
func Panels(figures ...Figure) PanelsFigure { return PanelsFigure{figures: slices.Clone(figures)} }

// PanelsOf makes a panel for each item, titled "name = item" unless it has a
// title of its own. With no name, the item alone is the title.
func PanelsOf[T any, F Figure](name string, items []T, draw func(T) F) PanelsFigure {
	figures := drawEach(items, draw)
	for i, label := range stepLabels(name, items) {
		figures[i] = titled{figures[i], label}
	}
	return PanelsFigure{figures: figures}
}

// Columns sets the number of panels in a row.
func (f PanelsFigure) Columns(count int) PanelsFigure {
	f.columns = count
	return f
}

// SharedScale puts the panels on one colour bar, and their curves on the same
// axes. Panels of different kinds, such as a signal and its errors, stay apart.
func (f PanelsFigure) SharedScale() PanelsFigure {
	f.shared = true
	return f
}

func (f PanelsFigure) draft(maps atlas) (draft, error) {
	if len(f.figures) == 0 {
		return draft{}, errors.New("there are no panels")
	}
	if f.columns < 0 {
		return draft{}, fmt.Errorf("panels cannot stand in %d columns", f.columns)
	}
	d := draft{caption: f.caption}
	var plots []*plot
	for i, figure := range f.figures {
		part, err := draftOf(figure, maps)
		if err == nil && (len(part.frames) != 1 || part.frames[0].label != "") {
			err = errors.New("a table or a timeline cannot be a panel; show it apart, or put the panels inside the timeline")
		}
		if err != nil {
			return draft{}, fmt.Errorf("panel %d: %w", i+1, err)
		}
		own := part.frames[0].plots
		if len(own) == 1 {
			own[0].caption = caption{cmp.Or(part.title, own[0].title), slices.Concat(part.notes, own[0].notes)}
		} else {
			d.notes = slices.Concat(d.notes, part.notes)
		}
		plots = append(plots, own...)
	}
	if f.shared {
		shareScales(plots)
	}
	d.frames, d.columns = []frameDraft{{plots: plots}}, min(cmp.Or(f.columns, 3), len(plots))
	if f.columns == 0 && len(plots) == 4 {
		d.columns = 2
	}
	return d, nil
}

// titled gives a title to a figure that has none.
type titled struct {
	Figure
	title string
}

func (f titled) draft(maps atlas) (draft, error) {
	d, err := draftOf(f.Figure, maps)
	d.title = cmp.Or(d.title, f.title)
	return d, err
}

func drawEach[T any, F Figure](items []T, draw func(T) F) []Figure {
	figures := make([]Figure, len(items))
	for i, item := range items {
		if draw != nil {
			figures[i] = draw(item)
		}
	}
	return figures
}

func stepLabels[T any](name string, steps []T) []string {
	labels := formatAll(steps)
	for i := range labels {
		if name != "" {
			labels[i] = name + " = " + labels[i]
		}
	}
	return labels
}

// shareScales widens each scale to the values of all others of its kind.
func shareScales(plots []*plot) {
	for _, p := range plots {
		for _, q := range plots {
			if p.colors != nil && q.colors != nil && p.colors.colorMap == q.colors.colorMap && p.colors.log == q.colors.log {
				p.colors.seen, p.colors.top = p.colors.seen.union(q.colors.seen), max(p.colors.top, q.colors.top)
			}
			p.x.share(q.x)
			p.y.share(q.y)
		}
	}
}
