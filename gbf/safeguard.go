package gbf

import (
	"context"
	"math"

	"github.com/gbflab/gbflab/gbf/kernel"
	"github.com/gbflab/gbflab/internal/response"
	"github.com/gbflab/gbflab/internal/tune"
)

// choosesSpline reports whether harmonic interpolation is among the kernels to choose from.
func (p Pipeline) choosesSpline() bool {
	family := response.Kernel(p.kernel).Family()
	return family != nil && family.S == Auto && family.Shape == Auto
}

// contender is a fit with its errors in predicting each sample from others.
type contender struct {
	*Result
	misses  []float64
	heldOut bool
}

func newContender(ctx context.Context, r *Result, err error) (c contender, _ error) {
	if c.Result = r; err == nil {
		c.misses, c.heldOut, err = r.crossErrors(ctx)
	}
	return c, err
}

// over returns the ratio of the errors on the samples that both predict, and their number.
func (c contender) over(other contender) (ratio, count float64) {
	var own, theirs float64
	for k, miss := range c.misses {
		if !math.IsNaN(miss + other.misses[k]) {
			own, theirs, count = math.Hypot(own, miss), math.Hypot(theirs, other.misses[k]), count+1
		}
	}
	return own / theirs, count
}

// holdAgainst keeps a chosen fit unless harmonic interpolation predicts the samples
// clearly better. The likelihood sees only some blocks of a large set of samples, and
// can miss a step or a hot spot. The choice is then made again where the fit errs most,
// and the better of that and harmonic interpolation stands.
func (p Pipeline) holdAgainst(ctx context.Context, res *Result, harmonic *refit) (*Result, error) {
	if res.guessed() {
		return res, nil
	}
	best, err := newContender(ctx, res, nil)
	if err != nil {
		return nil, err
	}
	fit, err := harmonic.to(ctx, p.samples)
	rival, err := newContender(ctx, fit, err)
	if err == nil {
		// The margin is about what chance does to the ratio. A default has had no choice yet.
		if ratio, count := best.over(rival); ratio > 1.05+2/math.Sqrt(count) || res.choice.Samples == 0 && ratio > 0 {
			best, err = p.chooseAgain(ctx, best.misses, rival)
		}
	} else if isPastSolving(err) {
		err = nil
	}
	if err != nil {
		return nil, err
	}
	if p.validate {
		best.expect(best.misses, best.heldOut)
	}
	return best.Result, nil
}

func (p Pipeline) chooseAgain(ctx context.Context, misses []float64, harmonic contender) (contender, error) {
	choices, err := p.choose(ctx, tune.Problem{Signals: [][]float64{p.samples}, Misses: misses})
	if err != nil {
		return contender{}, err
	}
	fit, err := p.fitChoice(ctx, choices[0], nil)
	second, err := newContender(ctx, fit, err)
	if err != nil && !isPastSolving(err) {
		return contender{}, err
	}
	if ratio, _ := second.over(harmonic); err == nil && ratio <= 1 {
		return second, nil
	}
	kept := *harmonic.Result
	kept.choice, harmonic.Result = &choice{overruled: true}, &kept
	return harmonic, nil
}

// holdLabelsAgainstHarmonic keeps a chosen classification unless harmonic interpolation
// gets fewer labels wrong, by two standard errors. The likelihood can miss a small class.
func (p Pipeline) holdLabelsAgainstHarmonic(ctx context.Context, chosen *Classification) (*Classification, error) {
	rival, err := p.Kernel(kernel.Spline(1, 0)).Validate(true).classify(ctx, nil)
	if isPastSolving(err) {
		return chosen, nil
	} else if err != nil {
		return nil, err
	}
	own, _ := chosen.expectedAccuracy()
	theirs, _ := rival.expectedAccuracy()
	if variance := own*(1-own)/float64(len(chosen.tested)) + theirs*(1-theirs)/float64(len(rival.tested)); theirs-own > 2*math.Sqrt(max(variance, 1e-12)) {
		rival.fit.choice = &choice{overruled: true}
		return rival, nil
	}
	return chosen, nil
}
