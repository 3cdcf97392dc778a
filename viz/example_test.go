package viz_test

import (
	"bytes"
	"fmt"
	"log"
	"os"
	"path/filepath"

	"github.com/gbflab/gbflab/datasets"
	"github.com/gbflab/gbflab/viz"
)

// A figure is built in steps, and saved in the format that its path names.
func Example() {
	folder, err := os.MkdirTemp("", "figures")
	if err != nil {
		log.Fatal(err)
	}
	defer func() { _ = os.RemoveAll(folder) }()

	g, path := datasets.Grid(4, 4), filepath.Join(folder, "degrees.svg")
	if err := viz.Signal(g, g.Signal(g.Degree)).Title("Degrees").Save(path); err != nil {
		fmt.Println(err)
		return
	}
	picture, err := os.ReadFile(path)
	fmt.Println(bytes.Contains(picture, []byte(">Degrees</text>")), err)
	// Output: true <nil>
}

func ExampleSignal() {
	g, x := datasets.Minnesota(), datasets.MinnesotaSignal()
	path := filepath.Join(os.TempDir(), "minnesota.html")

	// A mistake in any step comes back from Save or Show.
	err := viz.Signal(g, x[:10]).Ring(g.RandomNodes(200, 1)).Title("Roads").Save(path)
	fmt.Println(err)
	// Output: viz: the signal has 10 values, but the graph has 2642 nodes; give one for each node, and NaN where there is none
}
