// Package accuracy measures the fits that take no options, on real data and beside
// harmonic interpolation. The benchmark prints the figures, and the tests hold them
// to their targets.
package accuracy

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/gbflab/gbflab/gbf"
	"github.com/gbflab/gbflab/gbf/graph"
	"github.com/gbflab/gbflab/gbf/kernel"
)

// Draws is the number of sets of samples. Their seeds count from 1.
const Draws = 10

var harmonic = kernel.Spline(1, 0)

// Regression holds averages over the draws, at the nodes that were not sampled.
type Regression struct {
	RMSE, Harmonic float64
	// Coverage is the share of values within 1.96 standard deviations of the fit.
	Coverage float64
	// RRMSE is the PUM paper's measure of the first signal, over all nodes.
	RRMSE float64
}

// Regress samples count nodes of each signal. Together, the signals are sampled at the
// same nodes and fitted in one call; otherwise each has its own nodes and model.
func Regress(ctx context.Context, g *graph.Graph, signals [][]float64, count int, together bool) (mean Regression, err error) {
	for draw := uint64(1); draw <= Draws; draw++ {
		samples := make([]graph.Samples, len(signals))
		for k, x := range signals {
			seed := draw
			if !together {
				seed += Draws * uint64(k)
			}
			samples[k].Nodes = g.RandomNodes(count, seed)
			for _, v := range samples[k].Nodes {
				samples[k].Values = append(samples[k].Values, x[v])
			}
		}
		own, err := measure(ctx, gbf.On(g), samples, signals)
		if err != nil {
			return mean, err
		}
		plain, err := measure(ctx, gbf.On(g).Kernel(harmonic), samples, signals)
		if err != nil {
			return mean, err
		}
		mean = Regression{mean.RMSE + own.RMSE/Draws, mean.Harmonic + plain.RMSE/Draws, mean.Coverage + own.Coverage/Draws, mean.RRMSE + own.RRMSE/Draws}
	}
	return mean, nil
}

func measure(ctx context.Context, p gbf.Pipeline, samples []graph.Samples, signals [][]float64) (r Regression, err error) {
	var squares, covered, count float64
	err = p.FitEachContext(ctx, samples, func(k int, res *gbf.Result) error {
		stddev, err := res.StdDevContext(ctx)
		if err != nil {
			return err
		}
		for v, x := range res.Values() {
			if miss := x - signals[k][v]; !slices.Contains(samples[k].Nodes, graph.Node(v)) {
				if squares, count = squares+miss*miss, count+1; math.Abs(miss) <= 1.96*stddev[v] {
					covered++
				}
			}
		}
		if k == 0 {
			var e gbf.Errors
			e, err = res.Errors(signals[0])
			r.RRMSE = e.RRMSE
		}
		return err
	})
	r.RMSE, r.Coverage = math.Sqrt(squares/count), covered/count
	return r, err
}

// Labeled is a graph with every node's class, and the nodes that each draw labels.
type Labeled struct {
	Graph  *graph.Graph
	Labels []string
	Draws  [][]graph.Node
}

// Classify returns the average accuracy with no options, and that of harmonic interpolation.
func (d Labeled) Classify() (own, plain float64, err error) {
	for _, nodes := range d.Draws {
		var labels []string
		for _, v := range nodes {
			labels = append(labels, d.Labels[v])
		}
		p := gbf.On(d.Graph).LabelAt(nodes, labels)
		for sum, p := range map[*float64]gbf.Pipeline{&own: p, &plain: p.Kernel(harmonic)} {
			res, err := p.Classify()
			if err != nil {
				return 0, 0, err
			}
			accuracy, err := res.Accuracy(d.Labels)
			if err != nil {
				return 0, 0, err
			}
			*sum += accuracy / float64(len(d.Draws))
		}
	}
	return own, plain, nil
}

func (r Regression) String() string {
	return fmt.Sprintf("RMSE %.4g, harmonic %.4g (%.3f×); 95%% intervals cover %.1f%%", r.RMSE, r.Harmonic, r.RMSE/r.Harmonic, 100*r.Coverage)
}
