package eigen

import (
	"context"
	"math"
)

// support says in which halves of its rows a vector may be nonzero.
type support uint8

const (
	upperHalf support = 1 << iota
	lowerHalf
)

// pole is an eigenpair of D that the update D + z·zᵀ may change.
type pole struct {
	column  int
	z       float64
	support support
}

// deflate drops the poles that are eigenpairs of the update already, to within
// round-off, and returns the rest. The poles must ascend. In what remains no z is
// tiny and no two values are equal, as the secular equation requires.
//
// A pole goes if its z is tiny. Of two that are close, a rotation of their
// vectors makes one z zero, and leaves only a tiny entry off the diagonal of D.
// See Dongarra and Sorensen, "A Fully Parallel Algorithm for the Symmetric
// Eigenvalue Problem".
func deflate(ctx context.Context, e eigenpairs, poles []pole) ([]pole, error) {
	var zSquared, largest float64
	for _, p := range poles {
		zSquared += p.z * p.z
		largest = max(largest, math.Abs(e.values[p.column]))
	}
	tolerance, zNorm := 2*epsilon*max(largest, zSquared), math.Sqrt(zSquared)

	kept := poles[:0]
	for _, p := range poles {
		if math.Abs(p.z)*zNorm <= tolerance {
			continue
		}
		if len(kept) > 0 {
			previous := kept[len(kept)-1]
			gap, length := e.values[p.column]-e.values[previous.column], math.Hypot(p.z, previous.z)
			if cos, sin := p.z/length, previous.z/length; math.Abs(gap*cos*sin) <= tolerance {
				if err := ctx.Err(); err != nil {
					return nil, err
				}
				e.rotate(previous.column, p.column, cos, sin)
				p.z, p.support = length, p.support|previous.support
				kept = kept[:len(kept)-1]
			}
		}
		kept = append(kept, p)
	}
	return kept, nil
}

// rotate turns the vectors i and j in their plane, and gives each its Rayleigh
// quotient as its value. Value i must not exceed value j.
func (e eigenpairs) rotate(i, j int, cos, sin float64) {
	x, y := e.vectors.Col(i), e.vectors.Col(j)
	for row := range x {
		x[row], y[row] = cos*x[row]-sin*y[row], sin*x[row]+cos*y[row]
	}
	// In this form, round-off cannot take value j below the old value i.
	low, gap := e.values[i], e.values[j]-e.values[i]
	e.values[i], e.values[j] = low+sin*sin*gap, low+cos*cos*gap
}
