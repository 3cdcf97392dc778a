package gbf

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/gbflab/gbflab/gbf/graph"
	"github.com/gbflab/gbflab/internal/parallel"
	"github.com/gbflab/gbflab/internal/solve"
)

// Progress says how far a fit has come.
type Progress struct {
	// Done of Total local fits are finished. A global fit has one.
	Done, Total int
}

// Fit computes the fit, or returns the first error of the pipeline.
func (p Pipeline) Fit() (*Result, error) { return p.FitContext(context.Background(), nil) }

// MustFit is Fit for notebook cells: it panics on an error.
func (p Pipeline) MustFit() *Result {
	res, err := p.Fit()
	if err != nil {
		panic(err)
	}
	return res
}

// FitContext is Fit, and stops early with the context's error if ctx ends.
// Unless progress is nil, it is called at the start and after each local fit,
// one call at a time.
func (p Pipeline) FitContext(ctx context.Context, progress func(Progress)) (*Result, error) {
	started := time.Now()
	if err := p.check(); err != nil {
		return nil, err
	}
	op, err := newOperator(ctx, p)
	if err != nil {
		return nil, err
	}
	res := &Result{pipeline: p}
	if p.plan != nil {
		if res.partition, err = p.plan.BuildContext(ctx, p.graph, p.sampled); err != nil {
			return nil, err
		}
	}
	position := slices.Repeat([]int32{-1}, p.graph.Len())
	for k, v := range p.sampled {
		position[v] = int32(k)
	}
	return res.fitLocals(ctx, started, progress, func(j int) *Local { return res.newLocal(j, op, position) })
}

func (p Pipeline) check() error {
	switch {
	case p.err != nil:
		return p.err
	case p.graph == nil:
		return errNoGraph
	case len(p.sampled) == 0:
		return errors.New("there are no samples; a fit needs the value of at least one node")
	}
	return solve.Kernel(p.kernel).Check()
}

// newLocal sets up the problem of subdomain j, or of the whole graph. position
// gives each node's place among the samples, or −1.
func (r *Result) newLocal(j int, op operator, position []int32) *Local {
	p := r.pipeline
	local := &Local{graph: p.graph}
	problem := solve.Problem{Kernel: solve.Kernel(p.kernel), Gamma: p.gamma}
	if r.partition == nil {
		problem.Operator = op.whole()
	} else {
		local.nodes = r.partition.Subdomain(j)
		problem.Operator = op.restrict(local.nodes, r.partition.Boundary())
	}
	for row := range int32(problem.Operator.Len()) {
		if position[local.node(row)] >= 0 {
			problem.Samples = append(problem.Samples, row)
		}
	}
	slices.SortFunc(problem.Samples, func(a, b int32) int { return cmp.Compare(position[local.node(a)], position[local.node(b)]) })
	for _, row := range problem.Samples {
		v := local.node(row)
		local.sampled, local.positions = append(local.sampled, v), append(local.positions, position[v])
	}
	if len(problem.Samples) > 0 {
		local.system = solve.New(problem)
	}
	return local
}

// fitLocals fits the local problems in parallel, and blends them.
func (r *Result) fitLocals(ctx context.Context, started time.Time, progress func(Progress), setUp func(j int) *Local) (*Result, error) {
	count := 1
	if r.partition != nil {
		count = r.partition.Len()
	}
	r.locals = make([]*Local, count)
	values, finished := make([][]float64, count), counter(count, progress)
	err := parallel.Each(ctx, count, func(j int) error {
		local := setUp(j)
		if err := local.fit(ctx, r.pipeline.samples); err != nil {
			if r.partition != nil && ctx.Err() == nil {
				return fmt.Errorf("subdomain %d: %w", j, err)
			}
			return err
		}
		r.locals[j], values[j] = local, local.solution.Values
		finished()
		return nil
	})
	if r.values = values[0]; err == nil && r.partition != nil {
		r.values, err = r.partition.Blend(values)
	}
	if err != nil {
		return nil, err
	}
	r.elapsed = time.Since(started)
	return r, nil
}

// counter reports the start, and returns a function that reports one more step.
func counter(total int, progress func(Progress)) func() {
	if progress == nil {
		return func() {}
	}
	var mu sync.Mutex
	state := Progress{Total: total}
	progress(state)
	return func() {
		mu.Lock()
		defer mu.Unlock()
		state.Done++
		progress(state)
	}
}

// Apply fits other values at the same nodes, in the order of [Result.Sampled].
// It reuses the partition and the factorisations, and so costs a few solves.
func (r *Result) Apply(samples []float64) (*Result, error) {
	if err := r.pipeline.checkSamples(samples); err != nil {
		return nil, err
	}
	next := &Result{pipeline: r.pipeline, partition: r.partition}
	next.pipeline.samples = slices.Clone(samples)
	return next.fitLocals(context.Background(), time.Now(), nil, func(j int) *Local {
		local := *r.locals[j]
		return &local
	})
}

// nodesWhere lists the graph's nodes that pass a test.
func nodesWhere(g *graph.Graph, test func(graph.Node) bool) []graph.Node {
	var nodes []graph.Node
	for v := range graph.Node(g.Len()) {
		if test(v) {
			nodes = append(nodes, v)
		}
	}
	return nodes
}
