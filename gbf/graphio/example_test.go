package graphio_test

import (
	"fmt"
	"log"
	"strings"

	"github.com/gbflab/gbflab/gbf/graphio"
)

func Example() {
	const roads = "From;To;Distance (km);Surface\nFaro;Beja;146,5;tar\nBeja;Évora;80;tar\n"
	g, report, err := graphio.ReadGraph(strings.NewReader(roads), "roads.csv", graphio.GraphOptions{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(report)

	const readings = "station,temperature\nFaro,21.5\nBeja,NA\nÉvora,18\n"
	samples, report, err := graphio.ReadSamples(strings.NewReader(readings), "noon.csv", g, graphio.SampleOptions{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(report)
	fmt.Println(samples[0].Values)
	// Output:
	// roads.csv: 3 nodes, 2 edges; ends from "From" and "To", lengths from "Distance (km)" (weight = 1/length); left out "Surface"
	// noon.csv: 2 samples; ids from "station", values from "temperature"
	// warning: noon.csv: skipped 1 row with no value (line 3)
	// [21.5 18]
}
