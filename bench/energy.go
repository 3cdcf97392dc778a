package main

import (
	"context"
	"fmt"

	"github.com/gbflab/gbflab/datasets"
	"github.com/gbflab/gbflab/gbf"
	"github.com/gbflab/gbflab/gbf/graph"
	"github.com/gbflab/gbflab/gbf/lagrange"
)

// energyTable prints Table 1 of the local Lagrange paper. Each fold learns the
// features' importance from its own training rows.
func energyTable() error {
	ctx := context.Background()
	table, err := datasets.Energy(ctx)
	if err != nil {
		return err
	}
	fmt.Println("\nEnergy efficiency, 20 × 10 folds: MSE of the heating and the cooling load")
	for _, outer := range []float64{0, 3, 4, 5, 6, 7, 8} {
		label := fmt.Sprint("outer radius ", outer)
		if outer == 0 {
			label = "full basis"
		}
		fmt.Printf("  %-15s", label)
		for _, load := range [][]float64{table.Heating, table.Cooling} {
			v, err := gbf.CrossValidateContext(ctx, load, gbf.Folds{K: 10, Repeats: 20, Seed: 1}, func(training []float64) (gbf.Pipeline, error) {
				importance, err := graph.FeatureImportance(table.Features, training)
				if err != nil {
					return gbf.Pipeline{}, err
				}
				g, err := graph.Within(2).Minkowski(1).Scale(graph.MinMax).Importance(importance).Rescale().Build(table.Features)
				p := gbf.On(g).Kernel(paperKernel)
				if outer > 0 {
					p = p.Lagrange(lagrange.Radius(outer))
				}
				return p, err
			})
			if err != nil {
				return err
			}
			fmt.Printf("  %8.4f ± %.4f (%d missing)", v.MSE, v.StdDev, v.Skipped)
		}
		fmt.Println()
	}
	return nil
}
