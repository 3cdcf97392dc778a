package viz

import (
	"context"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"testing"

	"github.com/chromedp/cdproto/cdp"
	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"

	"github.com/gbflab/gbflab/datasets"
	"github.com/gbflab/gbflab/gbf"
	"github.com/gbflab/gbflab/gbf/graph"
	"github.com/gbflab/gbflab/gbf/kernel"
	"github.com/gbflab/gbflab/gbf/pum"
	"github.com/gbflab/gbflab/internal/browsertest"
	"github.com/gbflab/gbflab/internal/echarts"
	"github.com/gbflab/gbflab/internal/reference"
)

// openPage saves the figures and opens them in a browser that has no network.
func openPage(t *testing.T, title string, figures ...Figure) *browsertest.Tab {
	t.Helper()
	tab := browsertest.Open(t)
	dir := t.TempDir()
	if _, err := echarts.Load(); err != nil {
		fetchECharts(t, dir)
	}
	path := filepath.Join(dir, "page.html")
	if err := SavePage(path, title, figures...); err != nil {
		t.Fatal(err)
	}
	tab.Load(path)
	return tab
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

func chartAt(i int) string {
	return fmt.Sprintf(`document.querySelectorAll(".gbflab-chart > *")[%d].chart`, i)
}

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

func TestAwkwardFiguresDrawInBothThemes(t *testing.T) {
	grid, sensors := datasets.Grid(4, 9), datasets.Sensor(400, 6, 1)
	ramp := make([]float64, grid.Len())
	for v := range ramp {
		ramp[v] = float64(v)
	}
	holes := slices.Clone(ramp)
	holes[0], holes[13], holes[14] = nan, nan, inf
	bare := reference.Must(graph.New(7, slices.Collect(datasets.Path(6).Edges())))
	charts := []Figure{
		Signal(grid, holes).Ring([]graph.Node{3, 20}).Title("Missing values"),
		Signal(datasets.Path(9), make([]float64, 9)).Title("A constant on a line"),
		Signal(datasets.Path(1), []float64{1e-300}).Title("One node"),
		Signal(grid, ramp).LogScale().Title("Logarithmic"),
		Partition(reference.Must(pum.Greedy(2).Overlap(1).Build(bare, []graph.Node{0, 5}))).Title("No coordinates"),
		Partition(reference.Must(pum.Greedy(50).Build(sensors, sensors.RandomNodes(100, 1)))).Title("Many clusters"),
		ErrorCurves("radius", []int{1, 2, 3, 4, 5}).
			Series("with a zero", []float64{1, 1e-4, 1e-9, 1e-16, 0}).
			Series("with a gap", []float64{3, 0.1, nan, 1e-3, 1e-5}).Title("Curves"),
		ErrorCurves("n", []int{1}).Series("exact", []float64{0}).Title("Only a zero"),
	}
	tab := openPage(t, "Awkward figures", charts...)
	for _, theme := range []string{"light", "dark"} {
		tab.Do(send(emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{
			Features: []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: theme}},
		}))
		ink := map[string]string{"light": "rgb(0, 0, 0)", "dark": "rgb(255, 255, 255)"}[theme]
		tab.Await(fmt.Sprintf("%s?.getOption().legend[0].textStyle.color === %q", chartAt(len(charts)-1), ink))
		tab.AwaitCharts(len(charts))
		tab.Screenshot("figures-" + theme)
	}
}

func TestMarkupStaysText(t *testing.T) {
	const markup = `</script><img src=x onerror="alert(1)"><!-- __f__x__f__ {a|b} {b} $1$`
	g := reference.Must(datasets.Path(2).WithIDs([]string{markup, "other"}))
	x := []float64{0.25, 1}
	result := gbf.On(g).Sample(x, []graph.Node{1}).Kernel(kernel.Spline(1, 1)).MustFit()
	tab := openPage(t, markup,
		Signal(g, x).Ring([]graph.Node{0}).Title(markup),
		ErrorCurves(markup, []int{1, 2, 3}).Series(markup, []float64{1, 0.1, 0.01}),
		Summary(result).Title(markup))
	tab.AwaitCharts(2)

	for _, text := range browsertest.Eval[[]string](tab, `[...document.querySelectorAll("title, h1, figcaption")].map((e) => e.textContent)`) {
		if text != markup {
			t.Errorf("a title reads %q", text)
		}
	}
	if got := browsertest.Eval[int](tab, `document.querySelectorAll("tr").length`); got != len(result.Summary()) {
		t.Errorf("the table has %d rows, want %d", got, len(result.Summary()))
	}
	for chart, test := range []struct {
		x, y float64
		want string
	}{{0, 0, "node " + markup + "\n0.25"}, {2, -1, markup + " 2\n" + markup + ": 0.1"}} {
		left, top := pointAt(tab, chart, test.x, test.y)
		tab.Do(chromedp.MouseEvent(input.DispatchMouseEventTypeMouseMoved, left, top))
		tab.Await(chartAt(chart) + ".getDom().textContent")
		if got := browsertest.Eval[string](tab, chartAt(chart)+".getDom().textContent"); got != test.want {
			t.Errorf("the tooltip reads %q, want %q", got, test.want)
		}
	}
	if browsertest.Eval[bool](tab, `document.images.length > 0`) {
		t.Error("markup became an element")
	}
}

func TestAspectRatioSurvivesZoomAndResize(t *testing.T) {
	tab := openPage(t, "", Signal(datasets.Minnesota(), datasets.MinnesotaSignal()))
	tab.AwaitCharts(1)
	// side returns the width of a square in pixels, after checking its height.
	side := func(when string) float64 {
		left, bottom := pointAt(tab, 0, 0, 0)
		right, top := pointAt(tab, 0, resolution, resolution)
		if ratio := (right - left) / (bottom - top); math.Abs(ratio-1) > 0.005 {
			t.Errorf("%s, a square is %.3f times as wide as high", when, ratio)
		}
		return right - left
	}
	whole := side("at first")

	left, top := pointAt(tab, 0, 20_000, 20_000)
	// DeltaX is required, and a zero would be left out of the message.
	tab.Do(send(input.DispatchMouseEvent, input.DispatchMouseEventParams{
		Type: input.DispatchMouseEventTypeMouseWheel, X: left, Y: top, DeltaX: 1, DeltaY: -500, Modifiers: int64(chromedp.ModifierCtrl),
	}))
	tab.Await(chartAt(0) + ".getOption().dataZoom.every((zoom) => zoom.end < 100)")
	if zoomed := side("zoomed"); zoomed <= whole {
		t.Errorf("zooming took a side from %.0f to %.0f pixels", whole, zoomed)
	}
	tab.Screenshot("zoomed")

	tab.Do(chromedp.EmulateViewport(420, 800))
	tab.Await(chartAt(0) + ".getWidth() < 420")
	side("zoomed and narrow")

	tab.Do(chromedp.MouseClickXY(150, 150, chromedp.ClickCount(2)))
	tab.Await(chartAt(0) + ".getOption().dataZoom.every((zoom) => zoom.start === 0 && zoom.end === 100)")
	if narrow := side("reset and narrow"); narrow > 420 {
		t.Errorf("the graph is %.0f pixels wide in a window of 420", narrow)
	}
	tab.Screenshot("narrow")
}
