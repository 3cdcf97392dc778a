package main

import (
	"context"
	"encoding/csv"
	"errors"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
)

type fitOutcome struct {
	status         int
	stdout, stderr string
}

func runFit(ctx context.Context, args ...string) fitOutcome {
	var stdout, stderr strings.Builder
	status := execute(ctx, append([]string{"fit"}, args...), strings.NewReader(""), &stdout, &stderr)
	return fitOutcome{status, stdout.String(), stderr.String()}
}

// harmonicArgs fits two files of testdata/inputs. A later flag overrides an earlier one.
func harmonicArgs(graph, samples string, more ...string) []string {
	dir := filepath.Join("testdata", "inputs")
	return append([]string{"--graph", filepath.Join(dir, graph), "--samples", filepath.Join(dir, samples),
		"--kernel", "spline:s=1,eps=0", "--laplacian", "standard"}, more...)
}

func (o fitOutcome) check(t *testing.T, status int, mentions ...string) {
	t.Helper()
	if o.status != status || status != exitSuccess && o.stdout != "" {
		t.Fatalf("got %+v, want the status %d, and no values on failure", o, status)
	}
	for _, text := range mentions {
		if !strings.Contains(o.stderr, text) {
			t.Errorf("standard error lacks %q:\n%s", text, o.stderr)
		}
	}
}

// parseSignal reads CSV without the product's own reader.
func parseSignal(t *testing.T, text string) map[string]float64 {
	t.Helper()
	records, err := csv.NewReader(strings.NewReader(text)).ReadAll()
	if err != nil || len(records) == 0 || strings.Join(records[0], ",") != "node,value" {
		t.Fatalf("not a signal (%v): %.100s", err, text)
	}
	signal := map[string]float64{}
	for _, record := range records[1:] {
		signal[record[0]] = math.NaN()
		if record[1] != "" {
			if signal[record[0]], err = strconv.ParseFloat(record[1], 64); err != nil {
				t.Fatal(err)
			}
		}
	}
	return signal
}

func checkSignal(t *testing.T, text string, want map[string]float64) {
	t.Helper()
	const tolerance = 1e-9
	got := parseSignal(t, text)
	if len(got) != len(want) {
		t.Fatalf("got %d nodes, want %d", len(got), len(want))
	}
	for id, y := range want {
		if x, ok := got[id]; !ok || math.IsNaN(x) != math.IsNaN(y) || math.Abs(x-y) > tolerance {
			t.Fatalf("node %q: got %v (present: %v), want %v", id, x, ok, y)
		}
	}
}

func readText(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func tempText(t *testing.T, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "file.csv")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

var straightLine = map[string]float64{"1": 10, "2": 20, "3": 30, "4": 40, "5": 50}

func TestFitAwkwardInputs(t *testing.T) {
	for _, c := range []struct {
		graph, samples, mention string
		want                    map[string]float64
	}{
		{"clean.csv", "ends.csv", `ends from "source" and "target"`, straightLine},
		{"no-header.edges", "ends.csv", "5 nodes, 4 edges", straightLine},
		{"both-directions.csv", "ends.csv", "dropped 1 self-loop (line 10)", straightLine},
		{"single-percent.mtx", "ends.csv", "Matrix Market", straightLine},
		{"matrix.csv", "ends.csv", "an adjacency matrix", straightLine},
		{"spreadsheet.csv", "ends.csv", `weights from "Weight"`, straightLine},
		{"named.csv", "named-ends.csv", "1 row with no value",
			map[string]float64{"São Brás": 10, "Dock #4, north": 20, "007": 30, "</script>": 40, "'=A1": 50}},
		{"island.csv", "ends.csv", `"6", "7"`,
			map[string]float64{"1": 10, "2": 20, "3": 30, "4": 40, "5": 50, "6": math.NaN(), "7": math.NaN()}},
	} {
		t.Run(c.graph, func(t *testing.T) {
			got := runFit(t.Context(), harmonicArgs(c.graph, c.samples)...)
			got.check(t, exitSuccess, c.mention)
			checkSignal(t, got.stdout, c.want)
		})
	}
}

func TestFitBadData(t *testing.T) {
	for want, args := range map[string][]string{
		"negative-weight.csv, line 3: the weight -1":                                                          harmonicArgs("negative-weight.csv", "ends.csv"),
		`unknown-node.csv, line 3: the graph has no node "55"`:                                                harmonicArgs("clean.csv", "unknown-node.csv"),
		`twice.csv, line 4: node "1" has the value 12 here and 10 on line 2; to average them, give --average`: harmonicArgs("clean.csv", "twice.csv"),
		"two columns of nodes": harmonicArgs("same-point.csv", "ends.csv"),
		"absent.csv":           harmonicArgs("clean.csv", "absent.csv"),
		"inputs":               harmonicArgs(".", "ends.csv"),
		`no column "level"`:    harmonicArgs("clean.csv", "ends.csv", "--value", "level"),
		"no samples":           harmonicArgs("clean.csv", "ends.csv", "--samples", tempText(t, "node,value\n1,NaN\n")),
		"3 clusters":           harmonicArgs("clean.csv", "ends.csv", "--clusters", "3"),
		"out.csv":              harmonicArgs("clean.csv", "ends.csv", "--out", filepath.Join(t.TempDir(), "absent", "out.csv")),
	} {
		t.Run(want, func(t *testing.T) { runFit(t.Context(), args...).check(t, exitFailure, want) })
	}
}

func TestFitBadUsage(t *testing.T) {
	for flags, want := range map[string]string{
		"stray":                           "stray",
		"--colour red":                    "unknown flag",
		"--kernel gauss":                  exampleKernel,
		"--kernel spline:s=2,eps=0,t=1":   `"t"`,
		"--kernel spline:s=2,eps=NaN":     "--kernel",
		"--laplacian other":               "standard|normalized",
		"--gamma -1":                      "--gamma",
		"--gamma NaN":                     "--gamma",
		"--gamma Inf":                     "--gamma",
		"--clusters 0":                    "from 1 up",
		"--clusters 1 --overlap -1":       "hops",
		"--clusters 1 --overlap 1.5":      "hops",
		"--clusters 1 --weights other":    "indicator|uniform|smooth",
		"--clusters 1 --boundary other":   "reflecting|principal",
		"--overlap 0":                     "needs --clusters",
		"--weights indicator":             "needs --clusters",
		"--boundary principal":            "needs --clusters",
		"--edge-weight a --edge-length b": "not both",
		"--out=":                          "--out is empty",
	} {
		t.Run(flags, func(t *testing.T) {
			// Usage is checked before any file is opened.
			runFit(t.Context(), harmonicArgs("absent", "absent", strings.Fields(flags)...)...).check(t, exitUsage, want)
		})
	}
	runFit(t.Context()).check(t, exitUsage, "--graph is required")
	runFit(t.Context(), "--graph", "g").check(t, exitUsage, "--samples is required")
}

func TestFitFlagsReachTheModel(t *testing.T) {
	// On the path 1–2–3, with samples at its ends, the answers follow by hand.
	graph := tempText(t, "a,b,c\n1,2,1\n2,3,3\n")
	samples := tempText(t, "p,q,r\n7,1,0\n7,3,12\n")
	for flags, want := range map[string][3]float64{
		"":                         {0, 6, 12},
		"--edge-weight c":          {0, 9, 12},
		"--edge-length c":          {0, 3, 12},
		"--laplacian normalized":   {0, 6 * math.Sqrt2, 12},
		"--gamma 1":                {4, 6, 8},
		"--clusters 2":             {0, 0, 12},
		"--clusters 2 --overlap 1": {0, 6, 12},
		"--clusters 2 --overlap 1 --weights uniform":                      {0, 9, 12},
		"--clusters 2 --overlap 1 --weights uniform --boundary principal": {0, 6, 12},
	} {
		t.Run(flags, func(t *testing.T) {
			args := []string{"--graph", graph, "--samples", samples, "--id", "q", "--value", "r", "--kernel", "spline:s=1,eps=0"}
			got := runFit(t.Context(), append(args, strings.Fields(flags)...)...)
			got.check(t, exitSuccess, `left out "p"`)
			checkSignal(t, got.stdout, map[string]float64{"1": want[0], "2": want[1], "3": want[2]})
		})
	}
}

func TestFitReplacesOutOnlyOnSuccess(t *testing.T) {
	out := tempText(t, "old")
	args := harmonicArgs("clean.csv", "ends.csv", "--out", out)
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	runFit(cancelled, args...).check(t, exitFailure, "interrupted")
	runFit(t.Context(), harmonicArgs("clean.csv", "twice.csv", "--out", out)...).check(t, exitFailure)
	runFit(t.Context(), harmonicArgs("clean.csv", "ends.csv", "--out", out, "--samples", out)...).check(t, exitUsage, "input file")
	if text := readText(t, out); text != "old" {
		t.Fatalf("a failed fit left %q", text)
	}

	if got := runFit(t.Context(), args...); got.status != exitSuccess || got.stdout != "" {
		t.Fatalf("got %+v, want success and nothing on standard output", got)
	}
	checkSignal(t, readText(t, out), straightLine)
}

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, errors.New("disk is full") }

func TestFitReportsFailedOutput(t *testing.T) {
	var stderr strings.Builder
	args := append([]string{"fit"}, harmonicArgs("clean.csv", "ends.csv")...)
	status := execute(t.Context(), args, strings.NewReader(""), fullDisk{}, &stderr)
	fitOutcome{status, "", stderr.String()}.check(t, exitFailure, "disk is full")
}
