package viz

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"testing"

	"github.com/chromedp/cdproto/cdp"
	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"

	"github.com/gbflab/gbflab/internal/browsertest"
	"github.com/gbflab/gbflab/internal/echarts"
)

// load saves the figures and opens them in a browser that has no network.
func load(t *testing.T, tab *browsertest.Tab, title string, figures ...Figure) {
	t.Helper()
	dir := t.TempDir()
	if _, err := echarts.Load(); err != nil {
		fetchECharts(t, dir)
	}
	path := filepath.Join(dir, "page.html")
	if err := SavePage(path, title, figures...); err != nil {
		t.Fatal(err)
	}
	tab.Load(path)
}

// fetchECharts has the lab do its set-up, by running an empty notebook.
func fetchECharts(t *testing.T, dir string) {
	t.Helper()
	if runtime.GOOS == "windows" {
		t.Skip("the lab, which fetches ECharts, does not run on Windows")
	}
	empty := filepath.Join(dir, "empty.ipynb")
	if err := os.WriteFile(empty, []byte(`{"nbformat": 4, "nbformat_minor": 4, "metadata": {}, "cells": []}`), 0o600); err != nil {
		t.Fatal(err)
	}
	if output, err := exec.CommandContext(t.Context(), "go", "run", "../cmd/gbflab", "run", empty).CombinedOutput(); err != nil {
		t.Fatalf("set up the lab: %v\n%s", err, output)
	}
}

func plotAt(i int) string {
	return fmt.Sprintf(`[...document.querySelectorAll(".gbflab-chart > *")].flatMap((figure) => figure.plots)[%d]`, i)
}

func chartAt(i int) string { return plotAt(i) + "?.chart" }

// pointAt returns the place in the window of a point, given in a chart's units.
func pointAt(tab *browsertest.Tab, chart int, x, y float64) (left, top float64) {
	point := browsertest.Eval[[2]float64](tab, fmt.Sprintf(`{
		const chart = %s;
		chart.getDom().scrollIntoView({ block: "nearest" });
		const [x, y] = chart.convertToPixel("grid", [%g, %g]), box = chart.getDom().getBoundingClientRect();
		[box.left + x, box.top + y];
	}`, chartAt(chart), x, y))
	return point[0], point[1]
}

func send[P, R any](command cdp.Command[P, R], params P) chromedp.Action[chromedp.Void] {
	return chromedp.Func(func(ctx context.Context, _ *chromedp.Target) error {
		_, err := chromedp.Call(ctx, command, params)
		return err
	})
}

func TestGalleryDrawsInBothThemes(t *testing.T) {
	tab := browsertest.Open(t)
	for name, figures := range gallery {
		shown := figures()
		load(t, tab, name, shown...)
		charts := len(slices.DeleteFunc(shown, func(f Figure) bool { _, ok := f.(TableFigure); return ok }))
		for theme, ink := range map[string]string{"light": "rgb(0, 0, 0)", "dark": "rgb(255, 255, 255)"} {
			tab.Do(send(emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{
				Features: []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: theme}},
			}))
			tab.Await(fmt.Sprintf("%s?.getOption().textStyle.color === %q", chartAt(0), ink))
			tab.AwaitCharts(charts)
			tab.Screenshot(name + "-" + theme)
		}
	}
}
