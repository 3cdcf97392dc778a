package gbf

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/gbflab/gbflab/gbf/graph"
	"github.com/gbflab/gbflab/gbf/kernel"
	"github.com/gbflab/gbflab/gbf/pum"
	"github.com/gbflab/gbflab/internal/linalg/sparse"
	"github.com/gbflab/gbflab/internal/response"
	"github.com/gbflab/gbflab/internal/spectrum"
	"github.com/gbflab/gbflab/internal/tune"
)

// choice records how a model was chosen from the data.
type choice struct {
	tune.Choice
	// passedOver counts the likelier models that could not be fitted.
	passedOver int
	// plausible holds a fit for each of Choice.Plausible.
	plausible []*refit
}

func (p Pipeline) hasKernel() bool {
	return p.localKernels != nil || response.Kernel(p.kernel).Named()
}

// withDefaults fills in the steps whose default depends on whether a kernel is named.
func (p Pipeline) withDefaults() Pipeline {
	if p.hasKernel() {
		return p
	}
	if !p.named.mean {
		p.mean = ConstantMean
	}
	if p.footprints != nil {
		return p.Kernel(kernel.Spline(2, 0))
	}
	if !p.named.laplacian && p.operator == nil {
		p.laplacian = Auto
	}
	if !p.named.gamma {
		p.gamma = Auto
	}
	p.validate = p.validate || !p.named.validate
	return p.Kernel(kernel.Spline(Auto, Auto))
}

// isOpen reports whether anything that the values depend on is left to the data.
func (p Pipeline) isOpen() bool {
	return p.laplacian == Auto && p.operator == nil || p.gamma == Auto || response.Kernel(p.kernel).Family() != nil
}

func (p Pipeline) checkFit() error {
	k := response.Kernel(p.kernel)
	switch {
	case p.err != nil:
		return p.err
	case p.graph == nil:
		return errNoGraph
	case len(p.sampled) == 0:
		return errors.New("there are no samples; a fit needs the value of at least one node")
	case len(p.features) > 0 && p.footprints != nil:
		return errors.New("local Lagrange functions take no features")
	case len(p.features) > 0 && p.isOpen():
		return errOpenFeatures
	case p.footprints != nil && (p.gamma != 0 || p.ridge != 0):
		return errors.New("local Lagrange functions interpolate, so gamma must be 0")
	case p.footprints != nil && p.isOpen():
		return errors.New("local Lagrange functions choose nothing from the data, so no parameter may be auto")
	case p.localKernels != nil && p.isOpen():
		return errors.New("with local kernels, no parameter may be auto")
	case p.localKernels == nil && k.Family() == nil:
		return k.Err()
	}
	return nil
}

// fitAlike fits signals that have a value at each of the pipeline's sampled nodes.
func (p Pipeline) fitAlike(ctx context.Context, signals [][]float64, progress func(Progress), use func(k int, r *Result) error) (err error) {
	started := time.Now()
	p = p.withDefaults()
	if err := p.checkFit(); err != nil {
		return err
	}
	choices := []tune.Choice{{Signals: indices[int](len(signals))}}
	if p.isOpen() {
		if choices, err = p.choose(ctx, signals, false); err != nil {
			return err
		}
	}
	for _, c := range choices {
		var res *Result
		for _, k := range c.Signals {
			if p.samples = signals[k]; res == nil {
				res, err = p.fitChoice(ctx, c, progress)
			} else {
				res, err = res.apply(ctx, signals[k])
			}
			if err == nil {
				err = res.assess(ctx)
			}
			if err != nil {
				return err
			}
			res.elapsed = time.Since(started)
			if err := use(k, res); err != nil {
				return err
			}
			started = time.Now()
		}
	}
	return nil
}

// laplacians lists those to choose from.
func (p Pipeline) laplacians() []graph.Laplacian {
	switch {
	case p.operator != nil:
		return []graph.Laplacian{graph.Standard} // which the operator replaces
	case p.laplacian == Auto:
		return []graph.Laplacian{graph.Standard, graph.Normalized}
	}
	return []graph.Laplacian{p.laplacian}
}

func (p Pipeline) choose(ctx context.Context, signals [][]float64, classes bool) ([]tune.Choice, error) {
	k := response.Kernel(p.kernel)
	problem := tune.Problem{
		Adjacency: p.graph.Adjacency().(*sparse.Matrix), Kernel: k,
		Ridge: Auto, Scale: cmp.Or(p.scale, Auto), Mean: p.mean == ConstantMean, Classes: classes,
	}
	if p.gamma != Auto {
		shared, err := p.samplesOfSubdomain(ctx)
		if err != nil {
			return nil, err
		}
		problem.Ridge = p.ridge + p.gamma*shared
	}
	for _, p.laplacian = range p.laplacians() {
		o, err := newOperator(p)
		if err != nil {
			return nil, err
		}
		problem.Operators = append(problem.Operators, o.onPatch)
	}
	order := p.nodeOrder()
	for _, k := range order {
		problem.Samples = append(problem.Samples, int32(p.sampled[k]))
	}
	for _, y := range signals {
		problem.Signals = append(problem.Signals, at(y, order))
	}
	choices, err := tune.Choose(ctx, problem)
	if err != nil && ctx.Err() == nil {
		return nil, fmt.Errorf("choosing the model: %w", err)
	}
	return choices, err
}

// samplesOfSubdomain returns the N of γ·N: all samples, or the average in a subdomain.
func (p Pipeline) samplesOfSubdomain(ctx context.Context) (float64, error) {
	if p.plan == nil || p.gamma == 0 || p.hasAutoPartition() {
		return float64(len(p.sampled)), nil
	}
	partition, err := p.plan.BuildContext(ctx, p.graph, p.sampled)
	if err != nil {
		return 0, err
	}
	covered := 0
	for j := range partition.Len() {
		covered += len(partition.Subdomain(j))
	}
	return float64(len(p.sampled)) * float64(covered) / float64(partition.Len()*p.graph.Len()), nil
}

// onPatch is a tune.Operator.
func (o operator) onPatch(rows []int32, reflecting bool) *spectrum.Operator {
	if rows == nil {
		return o.whole()
	}
	nodes := make([]graph.Node, len(rows))
	for k, row := range rows {
		nodes[k] = graph.Node(row)
	}
	if reflecting {
		return o.restrict(nodes, pum.Reflecting)
	}
	return o.restrict(nodes, pum.Principal)
}

// nodeOrder returns the samples' positions, sorted by node.
func (p Pipeline) nodeOrder() []int {
	order := indices[int](len(p.sampled))
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(p.sampled[a], p.sampled[b]) })
	return order
}

// with returns the pipeline with a chosen model in place of what was open.
func (p Pipeline) with(m tune.Model) Pipeline {
	p.laplacian, p.kernel = p.laplacians()[m.Operator], kernel.Kernel(m.Kernel)
	switch {
	case p.gamma != Auto:
	case p.plan != nil && !p.hasAutoPartition():
		p.gamma, p.ridge = 0, tune.Rounded(m.Ridge)
	default:
		p.gamma = tune.Rounded(m.Ridge / float64(len(p.sampled)))
	}
	return p
}

// fitChoice fits the likeliest model that the solver can, or the pipeline's own if
// there was nothing to choose.
func (p Pipeline) fitChoice(ctx context.Context, c tune.Choice, progress func(Progress)) (res *Result, err error) {
	if c.Models == nil {
		return p.fitNamed(ctx, progress)
	}
	for passedOver, m := range c.Models {
		res, err = p.with(m).fitNamed(ctx, progress)
		if errors.As(err, new(*ConditionError)) || errors.As(err, new(*MemoryError)) {
			continue
		} else if err != nil {
			return nil, err
		}
		res.choice = &choice{Choice: c, passedOver: passedOver}
		for _, draw := range c.Plausible {
			res.choice.plausible = append(res.choice.plausible, &refit{pipeline: p.with(draw.Model)})
		}
		break
	}
	return res, err
}
