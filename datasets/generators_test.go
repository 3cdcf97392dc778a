package datasets_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/gbflab/gbflab/datasets"
	"github.com/gbflab/gbflab/gbf/graph"
)

func TestClosedFormSpectra(t *testing.T) {
	repeat := func(value float64, count int) []float64 { return slices.Repeat([]float64{value}, count) }
	for name, c := range map[string]struct {
		g    *graph.Graph
		want []float64
	}{
		"complete":    {datasets.Complete(9), append(repeat(0, 1), repeat(9, 8)...)},
		"star":        {datasets.Star(9), slices.Concat(repeat(0, 1), repeat(1, 7), repeat(9, 1))},
		"unary tree":  {datasets.Tree(4, 1), []float64{0, 2 - math.Sqrt2, 2, 2 + math.Sqrt2}},
		"binary tree": {datasets.Tree(7, 2), []float64{0, 2 - math.Sqrt(3), 1, 1, 3 - math.Sqrt2, 2 + math.Sqrt(3), 3 + math.Sqrt2}},
		"two cliques": {datasets.BlockModel([]int{3, 4}, 1, 0, 1), []float64{0, 0, 3, 3, 4, 4, 4}},
		"bipartite":   {datasets.BlockModel([]int{3, 4}, 0, 1, 1), []float64{0, 3, 3, 3, 4, 4, 7}},
	} {
		if got, _ := spectrum(t, c.g, graph.Standard); !floats.EqualApprox(got, c.want, 1e-13) {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}

func TestEveryArgumentHasAMeaning(t *testing.T) {
	for name, c := range map[string]struct {
		g            *graph.Graph
		nodes, edges int
	}{
		"negative complete":   {datasets.Complete(-1), 0, 0},
		"negative star":       {datasets.Star(math.MinInt), 0, 0},
		"star of one":         {datasets.Star(1), 1, 0},
		"childless tree":      {datasets.Tree(5, -2), 5, 4},
		"wide tree":           {datasets.Tree(5, math.MaxInt), 5, 4},
		"ragged tree":         {datasets.Tree(30, 3), 30, 29},
		"negative random":     {datasets.ErdosRenyi(-4, 0.5, 1), 0, 0},
		"p above 1":           {datasets.ErdosRenyi(6, math.Inf(1), 1), 6, 15},
		"p below 0":           {datasets.ErdosRenyi(6, -1, 1), 6, 0},
		"p is NaN":            {datasets.ErdosRenyi(6, math.NaN(), 1), 6, 0},
		"tiny p":              {datasets.ErdosRenyi(6, 5e-324, 1), 6, 0},
		"no blocks":           {datasets.BlockModel(nil, 1, 1, 1), 0, 0},
		"empty blocks":        {datasets.BlockModel([]int{2, -3, 0, 1, 3}, 1, 1, 1), 6, 15},
		"negative attachment": {datasets.BarabasiAlbert(-1, 2, 1), 0, 0},
		"m is 0":              {datasets.BarabasiAlbert(6, 0, 1), 6, 0},
		"m is negative":       {datasets.BarabasiAlbert(6, -1, 1), 6, 0},
		"m is huge":           {datasets.BarabasiAlbert(6, math.MaxInt, 1), 6, 15},
	} {
		places := map[[2]float64]bool{}
		for v := range graph.Node(c.g.Len()) {
			places[[2]float64(c.g.Coords(v))] = true
		}
		if c.g.Len() != c.nodes || c.g.NumEdges() != c.edges || len(places) != c.nodes {
			t.Errorf("%s: %v at %d places, want %d nodes and %d edges", name, c.g, len(places), c.nodes, c.edges)
		}
	}
}

// isPlausible says whether a count lies within five deviations of a binomial mean.
func isPlausible(count, trials int, p float64) bool {
	mean := float64(trials) * p
	return math.Abs(float64(count)-mean) <= 5*math.Sqrt(mean*(1-p))
}

func TestBlockModelJoinsEachPairWithItsProbability(t *testing.T) {
	const draws, inside, between = 4000, 0.6, 0.15
	blockOf := []int{0, 0, 0, 1, 2, 2, 2}
	var counts [7][7]int
	for seed := range uint64(draws) {
		for e := range datasets.BlockModel([]int{3, 1, 3}, inside, between, seed).Edges() {
			counts[e.From][e.To]++
		}
	}
	for v := range blockOf {
		for u := range v {
			p := between
			if blockOf[u] == blockOf[v] {
				p = inside
			}
			if !isPlausible(counts[u][v], draws, p) {
				t.Errorf("%d–%d came up in %d of %d draws, with probability %v", u, v, counts[u][v], draws, p)
			}
		}
	}
}

func TestDegreeDistributions(t *testing.T) {
	const n, m, meanDegree = 100_000, 3, 4.0
	for name, c := range map[string]struct {
		g     *graph.Graph
		share func(degree float64) float64
	}{
		"Poisson": {datasets.ErdosRenyi(n, meanDegree/(n-1), 1), func(d float64) float64 {
			return math.Exp(-meanDegree) * math.Pow(meanDegree, d) / math.Gamma(d+1)
		}},
		"power law": {datasets.BarabasiAlbert(n, m, 1), func(d float64) float64 {
			return 2 * m * (m + 1) / (d * (d + 1) * (d + 2))
		}},
	} {
		counts := map[float64]int{}
		for v := range graph.Node(n) {
			counts[c.g.Degree(v)]++
		}
		for degree := float64(m); degree <= 12; degree++ {
			if !isPlausible(counts[degree], n, c.share(degree)) {
				t.Errorf("%s: %d nodes of degree %v, want about %.0f", name, counts[degree], degree, n*c.share(degree))
			}
		}
	}
}

func TestSeedDecidesTheGraph(t *testing.T) {
	for name, generate := range map[string]func(seed uint64) *graph.Graph{
		"Erdős–Rényi":     func(seed uint64) *graph.Graph { return datasets.ErdosRenyi(50, 0.2, seed) },
		"Barabási–Albert": func(seed uint64) *graph.Graph { return datasets.BarabasiAlbert(50, 2, seed) },
	} {
		edges := func(seed uint64) []graph.Edge { return slices.Collect(generate(seed).Edges()) }
		if first := edges(1); !slices.Equal(first, edges(1)) || slices.Equal(first, edges(2)) {
			t.Errorf("%s: the same seed must give the same graph, and another seed another", name)
		}
	}
}
