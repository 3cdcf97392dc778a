package viz

import (
	"encoding/json"
	"html"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/gbflab/gbflab/datasets"
	"github.com/gbflab/gbflab/gbf/graph"
	"github.com/gbflab/gbflab/gbf/pum"
	"github.com/gbflab/gbflab/internal/echarts"
	"github.com/gbflab/gbflab/internal/reference"
)

var nan, inf = math.NaN(), math.Inf(1)

// layerMarks returns the marks of a figure's layer with the given name or id.
func layerMarks(t *testing.T, figure Figure, name string) []mark {
	t.Helper()
	var option struct {
		Series []struct {
			Name, ID string
			Data     []mark
		}
	}
	if err := json.Unmarshal(reference.Must(figure.panel()).Chart.Option, &option); err != nil {
		t.Fatal(err)
	}
	var marks []mark
	for _, series := range option.Series {
		if series.Name == name || series.ID == name {
			marks = append(marks, series.Data...)
		}
	}
	return marks
}

func column(marks []mark, k int) []int32 {
	values := make([]int32, len(marks))
	for i, m := range marks {
		values[i] = m[k]
	}
	return values
}

func TestBadInputIsAnErrorAndLeavesTheFile(t *testing.T) {
	g, three := datasets.Path(3), []float64{1, 2, 3}
	curves := ErrorCurves("n", three)
	for want, figure := range map[string]Figure{
		"is nil or has no nodes":           Signal(nil, nil),
		"nothing to draw":                  Signal(new(graph.Graph), nil),
		"2 values, but the graph has 3":    Signal(g, three[:2]),
		"nodes to ring":                    Signal(g, three).Ring([]graph.Node{3}),
		"negative value -1":                Signal(g, []float64{1, -1, 0}).LogScale(),
		"partition is nil":                 Partition(nil),
		"the graph is nil":                 Partition(new(pum.Partition)),
		"result to summarise is nil":       Summary(nil),
		"no x values":                      CurvesFigure{},
		"add one with Series":              curves,
		`"a" has 1 value, but x has 3`:     curves.Series("a", three[:1]),
		`two series are named "a"`:         curves.Series("a", three).Series("a", three),
		"x[1] of the error curves is +Inf": ErrorCurves("n", []float64{1, inf}).Series("a", three[:2]),
		"it is nil":                        nil,
	} {
		path := filepath.Join(t.TempDir(), "page.html")
		if err := os.WriteFile(path, []byte("old"), 0o600); err != nil {
			t.Fatal(err)
		}
		if err := SavePage(path, "", Signal(g, three), figure); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
		if content := reference.Must(os.ReadFile(path)); string(content) != "old" {
			t.Errorf("%s: the file was changed", want)
		}
	}
}

func TestShowOutsideANotebookPointsToSave(t *testing.T) {
	if err := Signal(datasets.Path(1), []float64{0}).Show(); err == nil || !strings.Contains(err.Error(), "use Save") {
		t.Errorf("got %v", err)
	}
}

func TestShades(t *testing.T) {
	for name, test := range map[string]struct {
		values []float64
		log    bool
		want   []int32
	}{
		"linear":           {values: []float64{-1, 0, 4}, want: []int32{0, 51, 255}},
		"missing":          {values: []float64{nan, 0, 1, -inf}, want: []int32{0, 255}},
		"constant":         {values: []float64{7, 7}, want: []int32{0, 0}},
		"beyond a float32": {values: []float64{1e12, 1e12 + 1, 1e12 + 5}, want: []int32{0, 51, 255}},
		"overflowing":      {values: []float64{-math.MaxFloat64, 0, math.MaxFloat64}, want: []int32{0, 128, 255}},
		"logarithmic":      {values: []float64{0, 1e-9, 1e-3, 1}, log: true, want: []int32{0, 0, 64, 255}},
		"logarithm of 0":   {values: []float64{0, 0}, log: true, want: []int32{0, 0}},
	} {
		figure := Signal(datasets.Path(len(test.values)), test.values)
		if test.log {
			figure = figure.LogScale()
		}
		if got := column(layerMarks(t, figure, "shaded"), 3); !slices.Equal(got, test.want) {
			t.Errorf("%s: got %v, want %v", name, got, test.want)
		}
	}
}

func TestBarLabelsDiffer(t *testing.T) {
	if low, high := barLabels(1e6+0.25, 1e6+0.5); low != "1000000.25" || high != "1000000.5" {
		t.Errorf("got %s and %s", low, high)
	}
}

func TestSignalMarksMissingAndRingedNodes(t *testing.T) {
	figure := Signal(datasets.Path(4), []float64{0, nan, 1, inf}).Ring([]graph.Node{2, 0, 2})
	for name, want := range map[string][]int32{"no value (2 nodes)": {1, 3}, "2 samples": {0, 2}} {
		if got := column(layerMarks(t, figure, name), 2); !slices.Equal(got, want) {
			t.Errorf("%s: got nodes %v, want %v", name, got, want)
		}
	}
}

func TestLayoutKeepsShape(t *testing.T) {
	for name, test := range map[string]struct {
		coords [][]float64
		x, y   []int32
		note   string
	}{
		"origin":    {coords: [][]float64{{0, 0}, {9, 0}, {0, 3}}, x: []int32{0, 99999, 0}, y: []int32{0, 0, 33333}},
		"far away":  {coords: [][]float64{{1e9, 5}, {1e9 + 1, 5}, {1e9 + 3, 5}}, x: []int32{0, 33333, 99999}, y: []int32{0, 0, 0}},
		"one point": {coords: [][]float64{{2}, {2}, {2}}, x: []int32{0, 0, 0}, y: []int32{0, 0, 0}, note: "same coordinates"},
		"space":     {coords: [][]float64{{0, 0, 7}, {1, 0, 8}, {0, 1, 9}}, x: []int32{0, 99999, 0}, y: []int32{0, 0, 99999}, note: "first two"},
	} {
		got := layOut(reference.Must(datasets.Path(3).WithCoords(test.coords)))
		if !slices.Equal(got.x, test.x) || !slices.Equal(got.y, test.y) || !strings.Contains(got.note, test.note) {
			t.Errorf("%s: got %+v", name, got)
		}
	}
}

func TestPartitionMarksCentersOverlapAndStrays(t *testing.T) {
	path := slices.Collect(datasets.Path(6).Edges())
	g := reference.Must(graph.New(7, path)) // node 6 is alone, with no sample
	figure := Partition(reference.Must(pum.Greedy(2).Overlap(1).Build(g, []graph.Node{0, 5})))
	for name, want := range map[string][]int32{"centre": {0, 5}, "overlap": {2, 3}, "in no cluster": {6}} {
		if got := column(layerMarks(t, figure, name), 2); !slices.Equal(got, want) {
			t.Errorf("%s: got nodes %v, want %v", name, got, want)
		}
	}
	if got := reference.Must(figure.panel()).Chart.Graph.Details[3]; got != "cluster 1; subdomains 0, 1" {
		t.Errorf("the tooltip says %q", got)
	}
}

func TestAdjacentClustersDifferInColor(t *testing.T) {
	g := datasets.Grid(30, 30)
	partition := reference.Must(pum.Greedy(60).Build(g, g.RandomNodes(200, 1)))
	cluster, _ := memberships(partition)
	colors := clusterColors(g, cluster, partition.Len())
	for edge := range g.Edges() {
		if i, j := cluster[edge.From], cluster[edge.To]; i != j && colors[i] == colors[j] {
			t.Fatalf("clusters %d and %d touch, and share a colour", i, j)
		}
	}
}

func TestCurvesAccountForEveryValue(t *testing.T) {
	figure := ErrorCurves("n", []int{4, 3, 2, 1}).Series("a", []float64{0, nan, 0.01, 10})
	floor, ceiling := figure.decades()
	if floor != -3 || ceiling != 1 {
		t.Errorf("the axis runs from 1e%v to 1e%v", floor, ceiling)
	}
	line, zeros := figure.points(figure.curves[0], floor)
	got := string(reference.Must(json.Marshal(append(line, zeros...))))
	want := `[{"name":"10","value":[1,1]},{"name":"0.01","value":[2,-2]},{"name":"NaN","value":[3,null]},` +
		`{"name":"0","value":[4,null]},{"name":"0","value":[4,-3]}]`
	if got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
	if notes := reference.Must(figure.panel()).Notes; len(notes) != 2 {
		t.Errorf("got the notes %q, want one on the zero and one on the gap", notes)
	}
}

func TestFiguresAreImmutable(t *testing.T) {
	values := []float64{1, 2}
	signal := Signal(datasets.Path(2), values)
	base := ErrorCurves("n", values).Series("a", values).Series("b", values).Series("c", values)
	first, second := base.Series("first", values), base.Series("second", values)
	values[0] = 9
	if signal.values[0] != 1 || first.x[0] != 1 || first.curves[0].values[0] != 1 {
		t.Error("a figure shares its caller's slice")
	}
	if first.curves[3].name != "first" || second.curves[3].name != "second" || len(base.curves) != 3 {
		t.Error("variants of one figure share their curves")
	}
}

func TestPageFallsBackToThePinnedCDN(t *testing.T) {
	dir := t.TempDir()
	for _, name := range []string{"XDG_CACHE_HOME", "HOME", "LocalAppData"} {
		t.Setenv(name, dir)
	}
	damaged := reference.Must(echarts.Path())
	if err := os.MkdirAll(filepath.Dir(damaged), 0o700); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(damaged, []byte("damaged copy"), 0o600); err != nil {
		t.Fatal(err)
	}
	path := filepath.Join(dir, "page.html")
	if err := Signal(datasets.Path(1), []float64{0}).Save(path); err != nil {
		t.Fatal(err)
	}
	page := html.UnescapeString(string(reference.Must(os.ReadFile(path))))
	if want := `<script src="` + echarts.CDN + `" integrity="` + echarts.Integrity + `"`; !strings.Contains(page, want) || strings.Contains(page, "damaged copy") {
		t.Errorf("the page does not load ECharts with %s", want)
	}
}
