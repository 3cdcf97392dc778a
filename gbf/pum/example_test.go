package pum_test

import (
	"fmt"
	"log"

	"github.com/gbflab/gbflab/datasets"
	"github.com/gbflab/gbflab/gbf/graph"
	"github.com/gbflab/gbflab/gbf/pum"
)

// Two clusters on a path, each grown by one hop. Where they overlap, they share the weight.
func Example() {
	plan := pum.Greedy(2).Overlap(1).Weights(pum.Uniform)
	partition, err := plan.Build(datasets.Path(6), []graph.Node{0, 2, 5})
	if err != nil {
		log.Fatal(err)
	}
	for j, center := range partition.Centers() {
		fmt.Println(center, partition.Cluster(j), partition.Subdomain(j), partition.Weight(j))
	}
	// Output:
	// 0 [0 1 2] [0 1 2 3] [1 1 0.5 0.5 0 0]
	// 5 [3 4 5] [2 3 4 5] [0 0 0.5 0.5 1 1]
}
