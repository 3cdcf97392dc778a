package gbf

import (
	"context"
	"errors"
	"time"

	"github.com/gbflab/gbflab/gbf/lagrange"
)

// Lagrange makes the fit a quasi-interpolant of local Lagrange functions, in place
// of any partition. It takes no γ.
func (p Pipeline) Lagrange(plan lagrange.Plan) Pipeline {
	p.footprints, p.plan = &plan, nil
	return p
}

// Lagrange returns the local Lagrange basis of the fit, or nil if it has none.
func (r *Result) Lagrange() *lagrange.Basis { return r.basis }

func (p Pipeline) quasiInterpolate(ctx context.Context, started time.Time, progress func(Progress)) (*Result, error) {
	if p.gamma != 0 {
		return nil, errors.New("local Lagrange functions interpolate, so gamma must be 0")
	}
	domains, err := p.domains(ctx, nil, nil)
	if err != nil {
		return nil, err
	}
	res, finished := &Result{pipeline: p}, counter(1, progress)
	if res.basis, err = p.footprints.BuildContext(ctx, p.graph, domains.operator.whole(), p.kernel, p.sampled); err != nil {
		return nil, err
	}
	finished()
	return res.sumBasis(started)
}

func (r *Result) sumBasis(started time.Time) (_ *Result, err error) {
	if r.values, err = r.basis.Interpolate(r.pipeline.samples); err != nil {
		return nil, err
	}
	r.elapsed = time.Since(started)
	return r, nil
}
