package response

import (
	"fmt"
	"math"
	"slices"
)

// Feature is a semi-definite kernel with a unit diagonal, by which another is multiplied
// entry by entry. By Schur's theorem a definite one stays definite. Its fields are
// unexported because the public kernel.Feature has this type underneath.
type Feature struct {
	name   string
	err    error
	nodes  int
	factor func(v, w int32) float64
}

// Continuous returns exp(−α·‖ψ(v) − ψ(w)‖²).
func Continuous(psi [][]float64, alpha float64) Feature {
	f := Feature{name: fmt.Sprintf("continuous:alpha=%v", alpha), nodes: len(psi)}
	if !(alpha >= 0) || math.IsInf(alpha, 1) {
		return f.fail("alpha is %v; it must be finite and not negative", alpha)
	}
	dim := 0
	for v, point := range psi {
		if dim = len(psi[0]); len(point) != dim || dim == 0 {
			return f.fail("the node with index %d has %d numbers; each must have as many as the first, and at least one", v, len(point))
		}
		if k := slices.IndexFunc(point, func(x float64) bool { return math.IsNaN(x) || math.IsInf(x, 0) }); k >= 0 {
			return f.fail("the node with index %d has the value %v", v, point[k])
		}
	}
	points, root := slices.Concat(psi...), math.Sqrt(alpha)
	f.factor = func(v, w int32) float64 {
		sum := 0.0
		for k := range dim {
			// Halves cannot overflow in their difference.
			d := root * (points[int(v)*dim+k]/2 - points[int(w)*dim+k]/2)
			sum += d * d
		}
		return math.Exp(-4 * sum)
	}
	return f
}

// Binary returns 1 where ψ(v) = ψ(w), and else α.
func Binary[T comparable](psi []T, alpha float64) Feature {
	f := Feature{name: fmt.Sprintf("binary:alpha=%v", alpha), nodes: len(psi)}
	classes, classOf := make([]int32, len(psi)), map[T]int32{}
	for v, value := range psi {
		if _, seen := classOf[value]; !seen {
			classOf[value] = int32(len(classOf))
		}
		var found bool
		if classes[v], found = classOf[value]; !found { // only NaN differs from itself
			return f.fail("the node with index %d has the value %v", v, value)
		}
	}
	// Among m classes the factor's lowest eigenvalue is 1 + (m − 1)·α.
	if least := -1 / float64(max(len(classOf)-1, 1)); !(alpha >= least && alpha <= 1) {
		return f.fail("alpha is %v; with %d distinct values it must be from %.4g to 1", alpha, len(classOf), least)
	}
	f.factor = func(v, w int32) float64 {
		if classes[v] == classes[w] {
			return 1
		}
		return alpha
	}
	return f
}

func (f Feature) fail(format string, args ...any) Feature {
	f.err = fmt.Errorf(format, args...)
	return f
}

func (f Feature) String() string { return f.name }

// Check returns an error unless the feature is valid on a graph of n nodes.
func (f Feature) Check(n int) error {
	if f.err == nil && (f.nodes != n || f.factor == nil) {
		return fmt.Errorf("it has %d values, but the graph has %d nodes", f.nodes, n)
	}
	return f.err
}

// At returns the factor for two nodes.
func (f Feature) At(v, w int32) float64 { return f.factor(v, w) }
