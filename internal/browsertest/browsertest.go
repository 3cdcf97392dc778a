// Package browsertest drives Chromium for tests of pages that hold charts.
package browsertest

import (
	"context"
	"fmt"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"
)

// patience only bounds a wait that has failed, so it allows for a very busy machine.
const patience = 5 * time.Minute

// Tab is a browser tab. Its methods end the test if they fail.
type Tab struct {
	t   *testing.T
	ctx context.Context

	mu     sync.Mutex
	faults []string
}

// Open starts a browser that lasts as long as the test. The test fails if a
// page asks for anything beyond this machine, or throws an exception. Without
// Chromium it is skipped, or fails under CI=true.
func Open(t *testing.T) *Tab {
	t.Helper()
	if testing.Short() {
		t.Skip("a browser is too slow for -short")
	}
	// chromedp turns the sandbox off for root alone.
	options := append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.ExecPath(findChromium(t)),
		chromedp.WindowSize(1280, 1000),
		chromedp.WSURLReadTimeout(patience),
		chromedp.DisableGPU,
		chromedp.Flag("disable-quic", true),
		chromedp.Flag("disable-component-update", true),
		chromedp.Flag("no-proxy-server", true),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"),
	)
	allocator, stopBrowser := chromedp.NewExecAllocator(context.Background(), options...)
	ctx, closeTab := chromedp.NewContext(allocator)
	tab := &Tab{t: t, ctx: ctx}
	t.Cleanup(func() {
		closeTab()
		stopBrowser()
		tab.mu.Lock()
		defer tab.mu.Unlock()
		for _, fault := range tab.faults {
			t.Error(fault)
		}
	})
	if err := chromedp.Listen(ctx, tab.observe); err != nil {
		t.Fatalf("start Chromium: %v", err)
	}
	return tab
}

func findChromium(t *testing.T) string {
	t.Helper()
	names := []string{"chromium", "chromium-browser", "google-chrome", "google-chrome-stable"}
	for _, name := range names {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	reason := "this test needs Chromium, and none of these is on PATH: " + strings.Join(names, ", ")
	if os.Getenv("CI") == "true" {
		t.Fatal(reason)
	}
	t.Skip(reason)
	return ""
}

func (tab *Tab) observe(event any) {
	tab.mu.Lock()
	defer tab.mu.Unlock()
	address := ""
	switch event := event.(type) {
	case *network.EventRequestWillBeSent:
		address = event.Request.URL
	case *network.EventWebSocketCreated:
		address = event.URL
	case *runtime.EventExceptionThrown:
		tab.faults = append(tab.faults, fmt.Sprint("the page threw: ", &chromedp.ExceptionError{ExceptionDetails: event.ExceptionDetails}))
	}
	if parsed, err := url.Parse(address); err == nil && !slices.Contains([]string{"", "127.0.0.1"}, parsed.Hostname()) {
		tab.faults = append(tab.faults, "a request left the machine: "+address)
	}
}

// Do runs actions in the tab.
func (tab *Tab) Do(actions ...chromedp.Action[chromedp.Void]) {
	tab.t.Helper()
	run(tab, chromedp.Steps(actions...))
}

// Eval returns the value of a JavaScript expression, or of the promise that it gives.
func Eval[T any](tab *Tab, expression string) T {
	tab.t.Helper()
	return run(tab, chromedp.Evaluate[T](expression, chromedp.EvalAwaitPromise))
}

func run[T any](tab *Tab, action chromedp.Action[T]) T {
	tab.t.Helper()
	ctx, cancel := context.WithTimeout(tab.ctx, patience)
	defer cancel()
	value, err := chromedp.Run(ctx, action)
	if err != nil {
		tab.t.Fatal(err)
	}
	return value
}

// Load opens the page at path.
func (tab *Tab) Load(path string) {
	tab.t.Helper()
	tab.Do(chromedp.Navigate((&url.URL{Scheme: "file", Path: filepath.ToSlash(path)}).String()))
}

// Await waits until a JavaScript condition holds. Unlike chromedp's Poll, it
// outlasts a redirect.
func (tab *Tab) Await(condition string) {
	tab.t.Helper()
	ctx, cancel := context.WithTimeout(tab.ctx, patience)
	defer cancel()
	for {
		holds, err := chromedp.Run(ctx, chromedp.Evaluate[bool]("Boolean("+condition+")"))
		if holds {
			return
		}
		if ctx.Err() != nil || tab.chartFailed(ctx) {
			tab.Screenshot("failure")
			tab.t.Fatalf("gave up waiting for %s (%v); the page says:\n%s", condition, err, Eval[string](tab, "document.body.innerText"))
		}
		time.Sleep(200 * time.Millisecond)
	}
}

// chartFailed reports whether a chart has given up, and fallen back to its still.
func (tab *Tab) chartFailed(ctx context.Context) bool {
	failed, _ := chromedp.Run(ctx, chromedp.Evaluate[bool](`document.querySelector(".gbflab-chart .gbflab-note") !== null`))
	return failed // an error is a page that is still loading
}

// drawnCharts counts the charts with coloured pixels in the plot itself, where
// neither the legend nor the colour bar can stand in for the data.
const drawnCharts = `[...document.querySelectorAll(".gbflab-chart")].filter((chart) =>
	[...chart.querySelectorAll("canvas")].some((canvas) => {
		const { width, height } = canvas;
		const pixels = canvas.getContext("2d").getImageData(0, height * 0.12, width * 0.85, height * 0.88).data;
		for (let i = 0; i < pixels.length; i += 4) {
			if (pixels[i + 3] > 200 && Math.abs(pixels[i + 1] - pixels[i + 2]) + Math.abs(pixels[i] - pixels[i + 1]) > 60) return true;
		}
		return false;
	})).length`

// AwaitCharts waits until the page shows exactly count drawn charts.
func (tab *Tab) AwaitCharts(count int) {
	tab.t.Helper()
	tab.Await(fmt.Sprintf("%s === %d", drawnCharts, count))
}

// Screenshot saves the page as name.png in the folder that GBFLAB_SCREENSHOTS
// names, if it is set.
func (tab *Tab) Screenshot(name string) {
	tab.t.Helper()
	dir := os.Getenv("GBFLAB_SCREENSHOTS")
	if dir == "" {
		return
	}
	const lossless = 100
	if err := os.WriteFile(filepath.Join(dir, name+".png"), run(tab, chromedp.FullScreenshot(lossless)), 0o666); err != nil {
		tab.t.Fatal(err)
	}
}
