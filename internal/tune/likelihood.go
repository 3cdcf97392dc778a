package tune

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/gbflab/gbflab/internal/linalg/dense"
	"github.com/gbflab/gbflab/internal/linalg/eigen"
)

const (
	// leastNoise, in proportion to ‖K_W‖, keeps the condition number below 1e12.
	leastNoise = 2e-12
	// noiseSteps levels are tried in each power of ten, up to ten times ‖K_W‖.
	noiseSteps = 4
)

// standardized is a signal less its average, if there is a mean, over its size.
type standardized struct {
	values  []float64
	logSize float64
}

func standardize(y []float64, centered bool) standardized {
	size := floats.Norm(y, math.Inf(1))
	_, exponent := math.Frexp(size)
	s := standardized{values: make([]float64, len(y)), logSize: float64(exponent) * math.Ln2}
	for k, value := range y {
		s.values[k] = math.Ldexp(value, -exponent)
	}
	if centered {
		floats.AddConst(-s.values[0], s.values)
		floats.AddConst(-floats.Sum(s.values)/float64(len(y)), s.values)
	}
	return s
}

// likelihood gives the log-likelihoods of the signals under one kernel, for any noise.
type likelihood struct {
	*search
	reduced []eigen.Reduced // each patch's K_W over its scale, with the signals and then 1
	scratch dense.Matrix
	// logScale is that of the largest ‖K_W‖∞.
	logScale float64
}

func (s *search) newLikelihood(ctx context.Context, grams []gram) (*likelihood, error) {
	norm := 0.0
	for _, g := range grams {
		for j := range g.Cols {
			norm = max(norm, floats.Norm(g.Col(j), 1))
		}
	}
	if !(norm > 1e-300 && norm < 1e300) {
		return nil, errNoModel
	}
	l := &likelihood{search: s, scratch: dense.New(s.samples(), len(s.signals)+1), logScale: grams[0].logScale + math.Log(norm)}
	for i, g := range grams {
		vectors := dense.New(g.Rows, len(s.signals)+1)
		for row, k := range s.patches[i].samples {
			for c, signal := range s.signals {
				vectors.Col(c)[row] = signal.values[k]
			}
			vectors.Col(len(s.signals))[row] = 1
		}
		dense.Scale(g.Data, 1/norm)
		reduced, err := eigen.Reduce(ctx, g.Matrix, vectors)
		if err != nil {
			return nil, err
		}
		l.reduced = append(l.reduced, reduced)
	}
	return l, nil
}

// noises lists the noise levels to try, in proportion to ‖K_W‖.
func (l *likelihood) noises() (levels []float64) {
	regular := true
	for _, reduced := range l.reduced {
		regular = regular && !math.IsNaN(reduced.Whiten(dense.Matrix{}, -leastNoise))
	}
	if l.Ridge != Auto {
		if level := math.Exp(math.Log(l.Ridge) - l.logScale); regular || level >= leastNoise {
			return []float64{level}
		}
		return nil
	}
	if regular {
		levels = append(levels, 0)
	}
	for step := 0.0; step <= 13*noiseSteps; step++ {
		levels = append(levels, leastNoise*math.Pow(10, step/noiseSteps))
	}
	return levels
}

// at returns each signal's log-likelihood, up to a constant of its own. With
// C = K_W + noise·I, r = y − its mean by generalised least squares and ν the
// degrees of freedom, the restricted likelihood (Patterson and Thompson) is
//
//	−½·(log det C + log 1ᵀC⁻¹1 + ν·log S + rᵀC⁻¹r/S),
//
// and the best scale is S = rᵀC⁻¹r/ν. C has a block for each patch.
func (l *likelihood) at(noise float64) []float64 {
	white, first, logDet := l.scratch, 0, 0.0
	for i, reduced := range l.reduced {
		end := first + len(l.patches[i].samples)
		logDet, first = logDet+reduced.Whiten(white.Block(first, end, 0, white.Cols), noise), end
	}
	squares, freedom := make([]float64, len(l.signals)), float64(white.Rows)
	one := white.Col(len(squares))
	weight := dense.Dot(one, one)
	if l.Mean {
		logDet, freedom = logDet+math.Log(weight), freedom-1
	}
	for c := range squares {
		r := white.Col(c)
		if l.Mean {
			dense.SubScaled(r, dense.Dot(r, one)/weight, one)
		}
		squares[c] = dense.Dot(r, r)
	}
	for c, square := range squares {
		switch logScale := math.Log(l.Scale) + l.logScale - 2*l.signals[c].logSize; {
		case !l.informative[c]: // every model fits it
			squares[c] = 0
		case l.Scale == Auto:
			squares[c] = -(logDet + freedom*math.Log(square)) / 2
		default:
			squares[c] = -(logDet + freedom*logScale + square/math.Exp(logScale)) / 2
		}
	}
	return squares
}
