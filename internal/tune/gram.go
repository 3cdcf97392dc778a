package tune

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/gbflab/gbflab/internal/linalg/dense"
	"github.com/gbflab/gbflab/internal/response"
	"github.com/gbflab/gbflab/internal/solve"
)

// gram is a kernel's matrix on a patch's samples, divided by e^logScale.
type gram struct {
	dense.Matrix
	logScale float64
}

// grams returns the patch's matrix for each kernel. Several are whole splines with one ε, by rising s.
func (p *patch) grams(ctx context.Context, operator int, unit float64, kernels []response.Kernel) ([]gram, error) {
	k := kernels[len(kernels)-1]
	if spline := k.Spline(); spline != nil && spline.S == math.Trunc(spline.S) && spline.S <= 2*maxPower {
		return p.splineGrams(ctx, operator, unit, kernels)
	}
	if spline := k.Spline(); spline != nil {
		k = response.NewSpline(spline.S, finiteEps(*spline, unit)).Scale(spline.Scale)
	}
	if err := solve.Check(ctx, p.operators[operator], k); err != nil {
		return nil, err
	}
	m, err := solve.New(solve.Problem{Operator: p.operators[operator], Kernel: k, Samples: p.rows}).KernelMatrix(ctx)
	if err != nil {
		return nil, err
	}
	return []gram{{Matrix: dense.View(len(p.rows), len(p.rows), m.RawSymmetric().Data)}}, nil
}

// finiteEps stands in for ε = 0, where K is infinite, with about the least ε at
// which K_W keeps some digits of its other modes.
func finiteEps(spline response.Spline, unit float64) float64 {
	if spline.Eps == 0 {
		return unit * math.Pow(10, -8/max(spline.S, 1))
	}
	return spline.Eps
}

// splineGrams gets each s from the one before, by one more solve with εI + L.
func (p *patch) splineGrams(ctx context.Context, operator int, unit float64, kernels []response.Kernel) ([]gram, error) {
	const width = 64
	last := *kernels[len(kernels)-1].Spline()
	eps := finiteEps(last, unit)
	unit += math.Abs(eps)
	factor, err := p.symbolic.Factorize(ctx, p.operators[operator].Shifted(eps, 1/unit))
	if errors.Is(err, dense.ErrNotPositiveDefinite) {
		return nil, errors.Join(solve.Check(ctx, p.operators[operator], kernels[0]), err)
	} else if err != nil {
		return nil, err
	}
	grams := make([]gram, len(kernels))
	for i, k := range kernels {
		grams[i] = gram{dense.New(len(p.rows), len(p.rows)), math.Log(k.Spline().Scale) - k.Spline().S*math.Log(unit)}
	}
	block, first := factor.NewBlock(min(width, len(p.rows))), 0
	for rows := range slices.Chunk(p.rows, width) {
		block.Clear()
		for j, row := range rows {
			block.At(int(row))[j] = 1
		}
		solved := 0.0
		for i, k := range kernels {
			for ; solved < k.Spline().S && ctx.Err() == nil; solved++ {
				block.Solve()
			}
			for j, row := range p.rows {
				copy(grams[i].Col(j)[first:], block.At(int(row))[:len(rows)])
			}
		}
		first += len(rows)
	}
	return grams, ctx.Err()
}
