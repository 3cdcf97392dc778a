package solve

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/gbflab/gbflab/internal/fault"
	"github.com/gbflab/gbflab/internal/response"
	"github.com/gbflab/gbflab/internal/spectrum"
)

// shownError is the most that a product with the kernel may be wrong by, in
// proportion to the kernel's norm.
const shownError = 1e-6

// product returns the cheapest way to multiply so many vectors by the kernel.
func (m *model) product(ctx context.Context, vectors int) (kernelOperator, error) {
	if m.kernel.Matrix() != nil {
		return givenMatrix{model: m}, nil
	}
	list := []kernelOperator{&modeSum{model: m}}
	if m.wholePower() > 0 {
		list = append(list, newInversePower(m))
	}
	if m.kernel.Function() != nil {
		list = append(list, newKernelPolynomial(m))
	}
	cost := func(k kernelOperator) float64 {
		return k.setupCost() + max(k.applyCost(), float64(vectors)*k.columnCost())
	}
	failure := errUnsuited
	for len(list) > 0 {
		slices.SortStableFunc(list, func(a, b kernelOperator) int { return cmp.Compare(cost(a), cost(b)) })
		k := list[0]
		if isIllConditioned(failure) && cost(k) > patience(0, 1) {
			break
		}
		var err error
		if !k.ready() {
			err = k.advance(ctx)
		} else if relative, _ := k.accuracy(); relative <= shownError {
			return k, nil
		} else {
			err = &fault.ConditionError{Condition: relative / roundOff}
		}
		if err != nil && isFinal(err) {
			return nil, err
		}
		if err != nil {
			failure, list = moreTelling(failure, err), list[1:]
		}
	}
	if e, ok := errors.AsType[*fault.ConditionError](failure); ok {
		e.Advice = "the kernel itself is infinite or nearly so; raise eps"
	}
	return nil, failure
}

// Basis returns the n×N matrix of the kernel's columns at the samples.
func (s *System) Basis(ctx context.Context) (*mat.Dense, error) {
	return s.model.kernelRows(ctx, s.model.rows, s.model.operator.Len())
}

// KernelMatrix returns K_W, in the order of the samples.
func (s *System) KernelMatrix(ctx context.Context) (*mat.SymDense, error) {
	n := s.model.samples()
	gram, err := s.model.kernelRows(ctx, s.model.sampleOrder, n)
	if err != nil {
		return nil, err
	}
	return mat.NewSymDense(n, gram.RawMatrix().Data), nil
}

// kernelRows puts the last len(rows) rows of the kernel's columns in the given
// rows of a matrix of the given height, in the problem's scale.
func (m *model) kernelRows(ctx context.Context, rows []int32, height int) (*mat.Dense, error) {
	if err := forFit.Reserve(8 * float64(height+len(rows)) * float64(m.samples())); err != nil {
		return nil, err
	}
	k, err := m.product(ctx, m.samples())
	if err != nil {
		return nil, err
	}
	scaled, err := m.sampleColumns(ctx, k, m.size()-len(rows))
	if err != nil {
		return nil, err
	}
	out := mat.NewDense(height, m.samples(), nil)
	for j, given := range m.sampleOrder {
		for i, v := range timesPowerOfTwo(scaled.Col(j), m.log2Scale) {
			out.Set(int(rows[i]), int(given), v)
		}
	}
	return out, overflow(out.RawMatrix().Data)
}

// everywhere returns the model of a kernel on all rows of an operator.
func everywhere(o *spectrum.Operator, k response.Kernel) *model {
	all := make([]int32, o.Len())
	for i := range all {
		all[i] = int32(i)
	}
	return newModel(Problem{Operator: o, Kernel: k, Samples: all})
}

// Filter returns K·x as Values, for a kernel that has passed CheckDefined. Its
// Error is relative to the result, and so is large where K all but removes x.
func Filter(ctx context.Context, o *spectrum.Operator, kernel response.Kernel, x []float64) (Solution, error) {
	m := everywhere(o, kernel)
	k, err := m.product(ctx, 1)
	if err != nil {
		return Solution{}, err
	}
	x, exponent := normalized(gather(x, m.rows))
	inherent, truncation := k.accuracy()
	noise := truncation * floats.Norm(x, 2)
	k.apply(ctx, x)
	s := Solution{Route: k.name(), Error: max(inherent, relative(noise, x))}
	if sum, ok := k.(*modeSum); ok {
		s.Warning = sum.modes.warning
	}
	s.Values = m.signal(timesPowerOfTwo(x, exponent+m.log2Scale))
	return s, cmp.Or(ctx.Err(), overflow(s.Values))
}
