package kernel

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"

	"github.com/gbflab/gbflab/gbf/spectral"
	"github.com/gbflab/gbflab/internal/response"
)

// Definiteness is the outcome of a test of positive definiteness.
type Definiteness int

const (
	// Undecided means that the test does not reach this case.
	Undecided Definiteness = iota
	// Definite means xᵀKx > 0 for every x ≠ 0.
	Definite
	// Semidefinite means xᵀKx ≥ 0 for every x, and 0 for some x ≠ 0.
	Semidefinite
	// Indefinite means xᵀKx < 0 for some x.
	Indefinite
)

func (d Definiteness) String() string {
	names := []string{"undecided", "positive definite", "positive semi-definite", "indefinite"}
	if d < 0 || int(d) >= len(names) {
		return fmt.Sprintf("Definiteness(%d)", int(d))
	}
	return names[d]
}

// Definiteness decides by the signs of the Fourier coefficients (Theorem 4.2).
// The kernel is conditionally definite on the eigenvectors whose coefficient is
// positive.
func (k Kernel) Definiteness(b *spectral.Basis) (Definiteness, error) {
	f, err := k.allCoefficients(b)
	if err != nil {
		return Undecided, err
	}
	n, r := pairsOf(b).Vectors.Rows, response.Kernel(k)
	switch least := slices.Min(f); {
	case least < 0:
		return Indefinite, nil
	case r.Band(n) == n && (least > 0 || r.Positive()): // a positive one may underflow
		return Definite, nil
	}
	return Semidefinite, nil
}

// maxHankel bounds the order of a Hankel matrix, whose test takes time in its
// fifth power or so.
const maxHankel = 80

// HankelDefiniteness decides by the r×r Hankel matrix of the moments
// Σ f̂ₖ·λₖʲ, where L has r distinct eigenvalues (Theorem 4.5). In float64 that
// matrix is singular from about r = 12, so it is formed and factorised in as many
// bits as its conditioning needs. The answer is Undecided for r > 80, or where a
// coefficient has underflowed. It needs a full basis, and a GBF in the Laplacian's
// subalgebra: outside it the theorem is false.
func (k Kernel) HankelDefiniteness(b *spectral.Basis) (Definiteness, error) {
	f, err := k.finiteCoefficients(b)
	if err != nil {
		return Undecided, err
	}
	pairs := pairsOf(b)
	if !pairs.Complete() {
		return Undecided, errors.New("the Hankel test needs all eigenvalues; use spectral.Full")
	}
	if response.Kernel(k).Ambiguity(pairs, f) != "" {
		return Undecided, errors.New("the Hankel test holds only in the Laplacian's subalgebra, and the kernel differs within a repeated eigenvalue")
	}
	var points, masses []float64
	for first, end := range pairs.Eigenspaces() {
		points, masses = append(points, pairs.Values[first]), append(masses, f[first]*float64(end-first))
	}
	if r := response.Kernel(k); len(points) > maxHankel || r.Positive() && slices.Contains(f[:r.Band(len(f))], 0) {
		return Undecided, nil
	}
	return newHankel(points, masses).definiteness(), nil
}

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
