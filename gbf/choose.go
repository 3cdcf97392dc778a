package gbf

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/gbflab/gbflab/gbf/kernel"
	"github.com/gbflab/gbflab/internal/response"
	"github.com/gbflab/gbflab/internal/solve"
	"github.com/gbflab/gbflab/internal/tune"
)

// choice records how a model was chosen from the data.
type choice struct {
	tune.Choice
	// passedOver counts the likelier models that could not be fitted.
	passedOver int
	// plausible holds a fit for each of Choice.Plausible.
	plausible []*refit
	// rougher holds a fit for each of the models that were left in reserve.
	rougher []*refit
	// overruled says that harmonic interpolation predicts the samples better than the likeliest model.
	overruled bool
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
		if choices, err = p.choose(ctx, tune.Problem{Signals: signals}); err != nil {
			return err
		}
	}
	var harmonic *refit
	if p.choosesSpline() {
		harmonic = &refit{pipeline: p.with(choices[0].Default)}
	}
	for _, c := range choices {
		var first *Result
		for _, k := range c.Signals {
			var res *Result
			if p.samples = signals[k]; first != nil {
				res, err = first.apply(ctx, signals[k])
			}
			if first == nil || c.Models != nil && isPastSolving(err) {
				res, err = p.fitChoice(ctx, c, progress)
			}
			if first = cmp.Or(first, res); err == nil && harmonic != nil {
				res, err = p.holdAgainst(ctx, res, harmonic)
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

// isPastSolving reports an error that a less smooth model may not have.
func isPastSolving(err error) bool {
	return errors.As(err, new(*ConditionError)) || errors.As(err, new(*MemoryError)) || errors.Is(err, solve.ErrTooSlow)
}

// fitChoice fits the likeliest model that the solver can, or the pipeline's own if
// there was nothing to choose.
func (p Pipeline) fitChoice(ctx context.Context, c tune.Choice, progress func(Progress)) (res *Result, err error) {
	if c.Models == nil {
		return p.fitNamed(ctx, progress)
	}
	for passedOver, m := range c.Models {
		patience := solve.Impatient(ctx)
		if passedOver == len(c.Models)-1 {
			patience = ctx
		}
		if res, err = p.with(m).fitNamed(patience, progress); isPastSolving(err) {
			continue
		} else if err != nil {
			return nil, err
		}
		res.choice = &choice{Choice: c, passedOver: passedOver}
		for _, draw := range c.Plausible {
			res.choice.plausible = append(res.choice.plausible, &refit{pipeline: p.with(draw.Model)})
		}
		for _, rougher := range c.Models[passedOver+1:] {
			res.choice.rougher = append(res.choice.rougher, &refit{pipeline: p.with(rougher)})
		}
		break
	}
	return res, err
}
