package solve

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/gbflab/gbflab/internal/linalg/cholesky"
	"github.com/gbflab/gbflab/internal/linalg/dense"
	"github.com/gbflab/gbflab/internal/linalg/sparse"
)

// precision is the route through the kernel's sparse inverse Q = (εI + L)^s:
//
//	Q_UU·x_U = −Q_UW·y              to interpolate,
//	(Q + S_W/γN)·x = S_W·y/γN       to regularise, with S_W the 0/1 diagonal of W.
//
// It suits many samples. With few samples and a large s, Q_UU is ill-conditioned.
type precision struct {
	*model
	free      int     // the leading rows that are solved for
	entries   float64 // of the matrix, estimated
	matrix    *sparse.Matrix
	symbolic  *cholesky.Symbolic
	factor    *cholesky.Factor
	condition float64
}

// bytesPerEntry covers an entry of Q, of the power before it, and of the
// ordering's lists.
const bytesPerEntry = 32

func newPrecision(m *model) *precision {
	p := &precision{model: m, free: m.unknown}
	if m.ridge > 0 {
		p.free = m.m.Len()
	}
	p.entries = p.estimateEntries()
	return p
}

// estimateEntries counts a few rows of Q by searching s hops, and adds the
// clique of the largest hub, which those rows might all miss.
func (p *precision) estimateEntries() float64 {
	const probes = 8
	if p.free == 0 {
		return 0
	}
	n, total := p.m.Len(), 0
	seenBy := make([]uint8, n)
	var ball []int32
	for probe := uint8(1); probe <= probes; probe++ {
		center := (2*int(probe) - 1) * p.free / (2 * probes)
		ball, seenBy[center] = append(ball[:0], int32(center)), probe
		for hop, head := 0, 0; hop < p.power; hop++ {
			for end := len(ball); head < end; head++ {
				for _, j := range p.m.Columns(int(ball[head])) {
					if seenBy[j] != probe {
						seenBy[j], ball = probe, append(ball, j)
					}
				}
			}
		}
		total += len(ball)
	}
	entries := float64(total) / probes * float64(n)
	if p.power > 1 {
		for i := range n {
			degree := float64(len(p.m.Columns(i)))
			entries = max(entries, degree*degree)
		}
	}
	share := float64(p.free) / float64(n)
	return entries * share * share
}

func (p *precision) cost() float64 {
	if p.symbolic != nil {
		return factorCost(p.symbolic) + solvesPerFit*costPerSolvedEntry*float64(p.symbolic.Entries)
	}
	// A factor with no fill has half the entries, and its flops are the squares
	// of its column counts.
	half := p.entries / 2
	return costPerOrderedEntry*p.entries + costPerFlop*half*half/float64(max(p.free, 1))
}

func factorCost(s *cholesky.Symbolic) float64 {
	return costPerFlop*s.Flops + costPerFactorEntry*float64(s.Entries)
}

func (p *precision) analyze(ctx context.Context) (err error) {
	limit := memoryLimit()
	p.matrix, err = p.m.LeadingPower(ctx, p.power, p.free, int(limit/bytesPerEntry))
	if errors.Is(err, sparse.ErrTooManyEntries) {
		return &MemoryError{max(bytesPerEntry*p.entries, limit), limit}
	}
	if err != nil {
		return err
	}
	for i := p.unknown; i < p.free; i++ {
		cols, vals := p.matrix.Row(i)
		vals[slices.Index(cols, int32(i))] += 1 / p.ridge
	}
	if p.symbolic, err = cholesky.Analyze(ctx, p.matrix); err != nil {
		return err
	}
	return Reserve(p.symbolic.Bytes() + 12*float64(len(p.matrix.Col)))
}

func (p *precision) factorize(ctx context.Context) (err error) {
	if p.factor, err = p.symbolic.Factorize(ctx, p.matrix); err != nil {
		return breakdown(err)
	}
	p.condition, err = sparseFactored(p.matrix, p.factor.Solve, func(z []float64) []float64 {
		x := make([]float64, p.m.Len())
		copy(x, z)
		product := p.residual(x, make([]float64, p.samples()))
		dense.Scale(product, -1)
		return product
	}).condition()
	if err == nil {
		p.matrix = nil
	}
	return err
}

// residual is that of the free rows, for x on all rows.
func (p *precision) residual(x, y []float64) []float64 {
	r := p.precisionTimes(x)[:p.free]
	dense.Scale(r, -1)
	for i := p.unknown; i < p.free; i++ {
		r[i] += (y[i-p.unknown] - x[i]) / p.ridge
	}
	return r
}

func (p *precision) solve(ctx context.Context, y []float64) (Solution, error) {
	x := make([]float64, p.m.Len())
	if p.ridge == 0 {
		copy(x[p.unknown:], y)
	}
	estimate, err := refine(ctx, x, func() []float64 {
		r := p.residual(x, y)
		p.factor.Solve(r)
		return r
	})
	// No residual shows the rounding of the operator's own entries.
	inherent := roundOff * math.Pow(p.condition, 1/float64(p.power))
	return Solution{x, p.coefficients(x, y), "sparse precision", p.condition, max(estimate, inherent)}, err
}

// coefficients uses c = (Q·x)_W = (y − x_W)/γN, whichever cancels less.
func (p *precision) coefficients(x, y []float64) []float64 {
	if p.ridge <= 1 {
		return p.precisionTimes(x)[p.unknown:]
	}
	c := make([]float64, len(y))
	for k := range c {
		c[k] = (y[k] - x[p.unknown+k]) / p.ridge
	}
	return c
}
