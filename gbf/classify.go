package gbf

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/gbflab/gbflab/gbf/graph"
	"github.com/gbflab/gbflab/gbf/kernel"
	"github.com/gbflab/gbflab/internal/linalg/sparse"
	"github.com/gbflab/gbflab/internal/tune"
)

// Label takes the known labels by node id, in place of any samples, for
// [Pipeline.Classify]. They count as given in node order.
func (p Pipeline) Label(labels map[string]string) Pipeline {
	nodes, values, err := byNode(p.graph, labels)
	if err != nil {
		return p.fail(err)
	}
	return p.LabelAt(nodes, values)
}

// LabelAt takes labels[k] as the label of nodes[k]. Any text but "" is a class.
func (p Pipeline) LabelAt(nodes []graph.Node, labels []string) Pipeline {
	if p = p.ObserveAt(nodes, make([]float64, len(labels))); p.err != nil {
		return p
	}
	if k := slices.Index(labels, ""); k >= 0 {
		return p.fail(fmt.Errorf("the label of node %q is empty; leave out the nodes that have none", p.graph.ID(nodes[k])))
	}
	p.labels = slices.Clone(labels)
	return p
}

// Classify gives each node the class whose indicator, 1 at its own labels and 0 at the
// others, has the largest fit there. The classes share one factorisation.
//
// With no kernel, the Laplacian is the normalized one and a spline and γ are chosen by
// likelihood. Fewer than two labels a class, or than ten in all, say nothing of
// smoothness, and get the spline with s = 2 and ε = 0.01.
//
// A mean term, the default with no kernel, is not estimated here. It first takes from
// each indicator the share that its class is expected to have, halfway between its
// share of the labels and an equal one, so that a large class does not swamp a small one.
func (p Pipeline) Classify() (*Classification, error) {
	return p.ClassifyContext(context.Background(), nil)
}

// MustClassify is Classify for notebook cells: it panics on an error.
func (p Pipeline) MustClassify() *Classification { return must(p.Classify()) }

// ClassifyContext is Classify, with a context and progress as for [Pipeline.FitContext].
func (p Pipeline) ClassifyContext(ctx context.Context, progress func(Progress)) (*Classification, error) {
	started := time.Now()
	c, err := p.classify(ctx, progress)
	if err == nil && !p.hasKernel() && !c.defaulted {
		c, err = p.holdLabelsAgainstHarmonic(ctx, c)
	}
	if err != nil {
		return nil, err
	}
	if !p.withDefaults().validate {
		c.tested = nil
	}
	c.fit.elapsed = time.Since(started)
	return c, nil
}

func (p Pipeline) classify(ctx context.Context, progress func(Progress)) (*Classification, error) {
	switch {
	case p.err == nil && len(p.labels) == 0:
		return nil, errors.New("there are no labels; a classification needs that of at least one node")
	case p.footprints != nil:
		return nil, errors.New("a classification is global or partitioned; it has no Lagrange functions")
	}
	c := &Classification{classes: slices.Compact(slices.Sorted(slices.Values(p.labels)))}
	for _, label := range p.labels {
		class, _ := slices.BinarySearch(c.classes, label)
		c.given = append(c.given, class)
	}
	p = c.withDefaults(p)
	if err := p.checkFit(); err != nil {
		return nil, err
	}
	c.mean, p.mean = p.mean, NoMean
	var err error
	if c.fit, err = c.fitFirst(ctx, p, progress); err != nil {
		return nil, err
	}
	return c, c.decide(ctx)
}

func (c *Classification) withDefaults(p Pipeline) Pipeline {
	if p.hasKernel() {
		return p
	}
	if !p.named.laplacian && p.operator == nil {
		p = p.Laplacian(graph.Normalized)
	}
	c.defaulted = len(c.classes) == 1 || len(c.given) < max(2*len(c.classes), 10)
	if c.defaulted && !p.named.gamma {
		p = p.Gamma(0)
	}
	// A choice is always validated, to be held against harmonic interpolation.
	if p = p.withDefaults().Validate(true); c.defaulted && p.laplacian == graph.Normalized && p.operator == nil {
		p.kernel = kernel.Spline(2, 0.01)
	}
	return p
}

// indicator returns a class's indicator at the labelled nodes, less an offset.
func (c *Classification) indicator(class int, offset float64) []float64 {
	y := slices.Repeat([]float64{-offset}, len(c.given))
	for k, own := range c.given {
		if own == class {
			y[k]++
		}
	}
	return y
}

func (c *Classification) shares() []float64 {
	shares := make([]float64, len(c.classes))
	for _, class := range c.given {
		shares[class] += 1 / float64(len(c.given))
	}
	return shares
}

// fitFirst chooses the model and the partition, on the largest class.
func (c *Classification) fitFirst(ctx context.Context, p Pipeline, progress func(Progress)) (*Result, error) {
	const mostSignals = 32
	shares, bySize := c.shares(), indices[int](len(c.classes))
	slices.SortStableFunc(bySize, func(a, b int) int { return cmp.Compare(shares[b], shares[a]) })
	choices := []tune.Choice{{}}
	if p.isOpen() {
		var centered [][]float64
		for _, class := range bySize[:min(len(bySize), mostSignals)] {
			centered = append(centered, c.indicator(class, shares[class]))
		}
		var err error
		if choices, err = p.choose(ctx, tune.Problem{Signals: centered, Classes: true}); err != nil {
			return nil, err
		}
	}
	p.samples = c.indicator(bySize[0], 0)
	return p.fitChoice(ctx, choices[0], progress)
}

// diedAway is the size below which an indicator's fit may be round-off.
const diedAway = 1e-11

// poll finds the leading class at each of some places, a class at a time.
type poll struct {
	winner []int // −1 where no fit is positive
	// lead is the winner's fit less its mean term, and own is its fit. total adds up
	// the positive fits, and is NaN where no label reaches.
	lead, own, total []float64
}

func newPoll(n int) *poll {
	return &poll{slices.Repeat([]int{-1}, n), slices.Repeat([]float64{math.Inf(-1)}, n), make([]float64, n), make([]float64, n)}
}

// add takes the fit of a class's indicator, and that of 1.
func (p *poll) add(class int, fit, one []float64, expected float64) {
	for i, x := range fit {
		if p.total[i] += max(x, 0); x > diedAway && x-expected*one[i] > p.lead[i] {
			p.winner[i], p.lead[i], p.own[i] = class, x-expected*one[i], x
		}
	}
}

// decide fits each class, and keeps only what the verdict needs.
func (c *Classification) decide(ctx context.Context) error {
	p := c.fit.pipeline
	validate := p.validate && len(c.given) >= 2*len(c.classes)
	// fit returns the fit of y, and each label's prediction from the others.
	fit := func(y []float64) (values, predicted []float64, err error) {
		res, err := c.fit.apply(ctx, y)
		if err != nil {
			return nil, nil, err
		}
		if validate {
			if predicted, c.heldOut, err = res.crossErrors(ctx); err != nil {
				return nil, nil, err
			}
			c.fit.heldOut = res.heldOut
			floats.SubTo(predicted, y, predicted)
		}
		return res.values, predicted, nil
	}
	one, oneLeftOut, err := fit(slices.Repeat([]float64{1}, len(c.given)))
	if err != nil {
		return err
	}
	nodes, leftOut := newPoll(len(one)), newPoll(len(oneLeftOut))
	for class, share := range c.shares() {
		values, predicted, err := fit(c.indicator(class, 0))
		if err != nil {
			return err
		}
		expected := 0.0
		if c.mean == ConstantMean {
			expected = (share + 1/float64(len(c.classes))) / 2
		}
		nodes.add(class, values, one, expected)
		leftOut.add(class, predicted, oneLeftOut, expected)
	}
	c.settle(nodes)
	for k, class := range leftOut.winner {
		if !math.IsNaN(leftOut.total[k]) {
			c.tested = append(c.tested, [2]int{c.given[k], class})
		}
	}
	return nil
}

// settle turns the poll into labels and scores.
func (c *Classification) settle(nodes *poll) {
	g, labeled := c.fit.pipeline.graph, c.fit.pipeline.sampled
	nearest := nearestOf(g, labeled)
	c.found, c.scores = nodes.winner, nodes.own
	for v, total := range nodes.total {
		switch k := nearest[v]; {
		case k >= 0 && labeled[k] == graph.Node(v):
			c.found[v], c.scores[v] = c.given[k], 1
		case c.found[v] >= 0:
			c.scores[v] /= total
		case !math.IsNaN(total) && k >= 0: // every fit has died away
			c.found[v], c.scores[v] = c.given[k], 1/float64(len(c.classes))
		default:
			c.found[v], c.scores[v] = -1, math.NaN()
		}
	}
}

// nearestOf returns, for each node, the position of the source that is fewest hops away, or −1.
func nearestOf(g *graph.Graph, sources []graph.Node) []int {
	nearest := slices.Repeat([]int{-1}, g.Len())
	for k, v := range sources {
		nearest[v] = k
	}
	adjacency, queue := g.Adjacency().(*sparse.Matrix), slices.Sorted(slices.Values(sources))
	for head := 0; head < len(queue); head++ {
		for _, u := range adjacency.Columns(int(queue[head])) {
			if nearest[u] < 0 {
				nearest[u], queue = nearest[queue[head]], append(queue, graph.Node(u))
			}
		}
	}
	return nearest
}
