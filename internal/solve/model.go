package solve

import (
	"math"
	"slices"

	"github.com/gbflab/gbflab/internal/linalg/sparse"
)

// model is a problem in the form that the routes work on. It keeps only the
// rows joined to a sample: the unknown ones U first, then the samples W, each in
// breadth-first order so that neighbours are near in memory.
type model struct {
	// m is (εI + L)/2^exponent, of norm at most 1, so that no power overflows
	// whatever the unit of the weights. The kernel is m^(−power).
	m        *sparse.Matrix
	power    int
	exponent int
	ridge    float64 // γ·N in the scale of m
	unknown  int

	size        int     // of the problem's operator
	rows        []int32 // the operator's row behind each row of m
	sampleOrder []int32 // the position in Problem.Samples of each sampled row of m
}

func newModel(p Problem) *model {
	n := p.Operator.Len()
	position := slices.Repeat([]int32{-1}, n)
	for k, row := range p.Samples {
		position[row] = int32(k)
	}
	reached, seen := make([]int32, 0, n), make([]bool, n)
	for row, k := range position {
		if k >= 0 {
			reached = sparse.Reach(p.Operator, int32(row), seen, reached)
		}
	}
	m := &model{power: int(p.Kernel.s), size: n, rows: reached[:0], unknown: len(reached) - len(p.Samples)}
	for _, row := range reached {
		if k := position[row]; k >= 0 {
			m.sampleOrder = append(m.sampleOrder, k)
		} else {
			m.rows = append(m.rows, row)
		}
	}
	for _, k := range m.sampleOrder {
		m.rows = append(m.rows, p.Samples[k])
	}

	operator := sparse.Submatrix(p.Operator, m.rows)
	lo, hi := operator.Gershgorin()
	_, m.exponent = math.Frexp(max(math.Abs(lo+p.Kernel.eps), math.Abs(hi+p.Kernel.eps)))
	m.exponent = max(m.exponent, -1022)
	m.m = operator.Shifted(p.Kernel.eps, math.Ldexp(1, -m.exponent))
	m.ridge = math.Ldexp(p.Gamma*float64(len(p.Samples)), m.exponent*m.power)
	if m.ridge < 1e-300 {
		m.ridge = 0 // it changes no digit, and its reciprocal could overflow
	}
	return m
}

func (m *model) samples() int { return len(m.sampleOrder) }

// precisionTimes returns Q·x for Q = m^power, as repeated products. For a smooth
// x that is far more accurate than a product with Q's own entries.
func (m *model) precisionTimes(x []float64) []float64 {
	from, to := slices.Clone(x), make([]float64, len(x))
	for range m.power {
		m.m.MulVecTo(to, from)
		from, to = to, from
	}
	return from
}

// restore returns a solution to the problem's order and scale.
func (m *model) restore(s Solution, exponent int) (Solution, error) {
	values := slices.Repeat([]float64{math.NaN()}, m.size)
	for i, row := range m.rows {
		if values[row] = math.Ldexp(s.Values[i], exponent); math.IsInf(values[row], 0) {
			return Solution{}, errOverflow
		}
	}
	coefficients := make([]float64, m.samples())
	for k, given := range m.sampleOrder {
		coefficients[given] = math.Ldexp(s.Coefficients[k], exponent+m.exponent*m.power)
	}
	s.Values, s.Coefficients = values, coefficients
	return s, nil
}
