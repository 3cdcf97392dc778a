package eigen

import "math"

// rationalSteps bounds the steps that use the rational model. It needs about
// four; bisection finishes the rare root on which it crawls.
const rationalSteps = 40

// secular is the function f(λ) = 1 + Σ weights[i]/(poles[i] − λ). With the squares
// of z as weights, its roots are the eigenvalues of diag(poles) + z·zᵀ. The poles
// ascend strictly, and f rises through one root after each.
type secular struct {
	poles, weights []float64
	totalWeight    float64
}

// point is a number held as an offset from a nearby pole. Its distance to every
// pole then has a small relative error, however near it lies.
type point struct {
	origin, offset float64
}

func (p point) value() float64 { return p.origin + p.offset }

// to returns pole − p.
func (p point) to(pole float64) float64 { return (pole - p.origin) - p.offset }

// side is the sum of the terms of f on one side of a point, and its derivative.
type side struct {
	sum, slope float64
}

func (s side) plus(weight, distance float64) side {
	inverse := 1 / distance
	term := weight * inverse
	return side{s.sum + term, s.slope + term*inverse}
}

// sides evaluates f at a point after pole j. It adds the distant terms first,
// since they tend to be the smallest.
func (f secular) sides(j int, at point) (left, right side) {
	for i, pole := range f.poles[:j+1] {
		left = left.plus(f.weights[i], at.to(pole))
	}
	for i := len(f.poles) - 1; i > j; i-- {
		right = right.plus(f.weights[i], at.to(f.poles[i]))
	}
	return left, right
}

// root returns the root after pole j, as an offset from the nearer pole.
func (f secular) root(j int) point {
	// The last root is within totalWeight of its pole. A further pole of no
	// weight, twice as far off, lets it be treated as the others are.
	isLast, gap := j == len(f.poles)-1, 2*f.totalWeight
	if !isLast {
		gap = f.poles[j+1] - f.poles[j]
	}
	near, far := f.sides(j, point{f.poles[j], gap / 2})
	origin, direction := j, 1.0
	if !isLast && 1+near.sum+far.sum < 0 {
		origin, direction, near, far = j+1, -1, far, near
	}
	// At the root, the origin's term is balanced by at most 1 + 2·totalWeight/gap.
	// That bounds the distance from below; half of it is safe from round-off.
	low, high := f.weights[origin]/(2+4*f.totalWeight/gap), gap/2
	for step, distance := 0, high; ; step++ {
		excess := direction * (1 + near.sum + far.sum) // rises with the distance
		if excess > 0 {
			high = distance
		} else {
			low = distance
		}
		roundOff := 2 * epsilon * (1 + math.Abs(near.sum) + math.Abs(far.sum))
		if !(math.Abs(excess) > roundOff && high-low > 4*epsilon*high) {
			return point{f.poles[origin], direction * distance}
		}
		distance = modelRoot(distance, gap, excess, near.slope, far.slope)
		if step >= rationalSteps || !(low < distance && distance < high) {
			distance = math.Sqrt(low * high) // the bounds may be orders of magnitude apart
		}
		if near, far = f.sides(j, point{f.poles[origin], direction * distance}); direction < 0 {
			near, far = far, near
		}
	}
}

// modelRoot returns the root in (0, gap) of c − a/t + b/(gap − t). At t = distance
// this model has the value excess, and its two fractions have the given slopes.
// It is the middle way of Li, "Solving Secular Equations Stably and Efficiently".
func modelRoot(distance, gap, excess, nearSlope, farSlope float64) float64 {
	rest := gap - distance
	a, b := nearSlope*distance*distance, farSlope*rest*rest
	cGap := (excess + nearSlope*distance - farSlope*rest) * gap
	// For s = t/gap the equation is cGap·s² − linear·s + a = 0.
	linear, shifted := cGap+a+b, cGap-a+b
	radical := math.Sqrt(shifted*shifted + 4*a*b)
	if linear > 0 {
		return gap * 2 * a / (linear + radical)
	}
	return gap * (linear - radical) / (2 * cGap)
}
