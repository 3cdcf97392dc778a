//go:build ignore

// This program draws the README's picture. Run it from the module's root:
//
//	go run docs/picture.go
package main

import (
	"log"

	"github.com/gbflab/gbflab/datasets"
	"github.com/gbflab/gbflab/gbf"
	"github.com/gbflab/gbflab/viz"
)

func main() {
	g, truth := datasets.Minnesota(), datasets.MinnesotaSignal()
	sampled := g.RandomNodes(40, 1)
	res := gbf.On(g).Sample(truth, sampled).MustFit()
	stddev, err := res.StdDev()
	if err != nil {
		log.Fatal(err)
	}
	err = viz.Panels(
		viz.Signal(g, truth).Only(sampled).Ring(sampled).Title("40 samples on Minnesota's roads"),
		viz.Signal(g, res.Values()).Title("Filled in, with no tuning"),
		viz.Uncertainty(g, stddev).Title("Standard deviation"),
	).SharedScale().Save("docs/picture.png")
	if err != nil {
		log.Fatal(err)
	}
}
