package kernel

import (
	"math"
	"math/big"
	"slices"
)

// hankel is the matrix Σₖ mₖ·tₖ^(i+j), for points scaled into [−1, 1] and masses
// into the same.
type hankel struct {
	entries [][]*big.Float
	// No pivot that should be positive is below 2^floor, and round-off stays far
	// below that.
	floor int
}

func newHankel(points, masses []float64) hankel {
	r, floor := len(points), -64
	_, pointScale := math.Frexp(max(-points[0], points[r-1]))
	// A pivot is at least the least mass times a squared product of gaps.
	leastMass, mostMass, gaps := math.MaxInt32, math.MinInt32, 0.0
	for k, mass := range masses {
		if _, exponent := math.Frexp(mass); mass != 0 {
			leastMass, mostMass = min(leastMass, exponent), max(mostMass, exponent)
		}
		product := 0.0
		for _, other := range points {
			if other != points[k] {
				product += min(math.Log2(math.Abs(other-points[k]))-float64(pointScale), 0)
			}
		}
		gaps = min(gaps, product)
	}
	if leastMass > mostMass {
		leastMass, mostMass = 0, 0
	}
	floor += leastMass - mostMass + 2*int(gaps) - 4*r
	number := func(x float64, scale int) *big.Float {
		z := new(big.Float).SetPrec(uint(-3 * floor)).SetFloat64(x)
		return z.SetMantExp(z, -scale)
	}

	moments := make([]*big.Float, 2*r-1)
	for j := range moments {
		moments[j] = number(0, 0)
	}
	for k, mass := range masses {
		term, point := number(mass, mostMass), number(points[k], pointScale)
		for _, moment := range moments {
			moment.Add(moment, term)
			term.Mul(term, point)
		}
	}
	h := hankel{make([][]*big.Float, r), floor}
	for i := range r {
		for _, moment := range moments[i : i+r] {
			h.entries[i] = append(h.entries[i], new(big.Float).Copy(moment))
		}
	}
	return h
}

func (h hankel) negligible(x *big.Float) bool { return x.Sign() == 0 || x.MantExp(nil) < h.floor }

// definiteness eliminates on the upper triangle until a pivot is not positive.
// The matrix is then semi-definite only if all that is left is zero.
func (h hankel) definiteness() Definiteness {
	var factor, product big.Float
	for k, row := range h.entries {
		if row[k].Sign() < 0 || h.negligible(row[k]) {
			for i := k; i < len(row); i++ {
				if slices.ContainsFunc(h.entries[i][i:], func(x *big.Float) bool { return !h.negligible(x) }) {
					return Indefinite
				}
			}
			return Semidefinite
		}
		for i := k + 1; i < len(row); i++ {
			factor.Quo(row[i], row[k])
			for j, entry := range h.entries[i][i:] {
				entry.Sub(entry, product.Mul(&factor, row[i+j]))
			}
		}
	}
	return Definite
}
