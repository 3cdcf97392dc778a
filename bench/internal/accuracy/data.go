package accuracy

import (
	"cmp"
	"encoding/csv"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/gbflab/gbflab/datasets"
	"github.com/gbflab/gbflab/gbf/graph"
)

func readTable(path string, separator rune) ([][]string, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	reader := csv.NewReader(file)
	reader.Comma = separator
	rows, err := reader.ReadAll()
	return rows, errors.Join(err, file.Close())
}

// Molene returns the 5-neighbour graph of the weather stations, and their temperatures
// at every so many hours, from the folder that holds temperature_kelvin.csv.
func Molene(dir string, every int) (g *graph.Graph, hours [][]float64, err error) {
	const latitude, longitude, firstHour = 2, 3, 5
	rows, err := readTable(filepath.Join(dir, "temperature_kelvin.csv"), ',')
	if err != nil {
		return nil, nil, err
	}
	number := func(text string) float64 {
		x, failure := strconv.ParseFloat(text, 64)
		err = cmp.Or(err, failure)
		return x
	}
	var places [][]float64
	for _, row := range rows[1:] {
		places = append(places, []float64{number(row[latitude]), number(row[longitude])})
	}
	for column := firstHour; column < len(rows[0]); column += every {
		var hour []float64
		for _, row := range rows[1:] {
			hour = append(hour, number(row[column]))
		}
		hours = append(hours, hour)
	}
	if err != nil {
		return nil, nil, err
	}
	g, err = graph.Nearest(5).GreatCircle(graph.EarthRadius).Build(places)
	return g, hours, err
}

// Cora returns the largest component of the citation graph with 140 random labels a
// draw, from the folder that holds cora.cites and cora.labels.tsv.
func Cora(dir string) (d Labeled, err error) {
	cites, err1 := readTable(filepath.Join(dir, "cora.cites"), '\t')
	topics, err2 := readTable(filepath.Join(dir, "cora.labels.tsv"), '\t')
	if err := errors.Join(err1, err2); err != nil {
		return d, err
	}
	var builder graph.Builder
	for _, pair := range cites {
		builder.AddEdge(pair[0], pair[1], 1)
	}
	whole, err := builder.Build()
	if err != nil {
		return d, err
	}
	largest := slices.MaxFunc(whole.Components(), func(a, b []graph.Node) int { return cmp.Compare(len(a), len(b)) })
	if d.Graph, err = whole.Subgraph(largest); err != nil {
		return d, err
	}
	d.Labels = make([]string, d.Graph.Len())
	for _, pair := range topics {
		if v, found := d.Graph.Node(pair[0]); found {
			d.Labels[v] = pair[1]
		}
	}
	for seed := uint64(1); seed <= Draws; seed++ {
		d.Draws = append(d.Draws, d.Graph.RandomNodes(140, seed))
	}
	return d, nil
}

// Digits returns the 10-neighbour graph of the handwritten digits, with one random label a class.
func Digits() (d Labeled, err error) {
	table := datasets.Digits()
	if d.Graph, err = graph.Nearest(10).Build(table.Features); err != nil {
		return d, err
	}
	d.Labels = table.Labels
	for seed := uint64(1); seed <= Draws; seed++ {
		var nodes []graph.Node
		seen := map[string]bool{}
		for _, v := range d.Graph.RandomNodes(d.Graph.Len(), seed) {
			if !seen[d.Labels[v]] {
				nodes, seen[d.Labels[v]] = append(nodes, v), true
			}
		}
		d.Draws = append(d.Draws, nodes)
	}
	return d, nil
}
