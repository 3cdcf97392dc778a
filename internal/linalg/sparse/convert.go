package sparse

import (
	"errors"
	"fmt"
	"math"
	"reflect"

	"gonum.org/v1/gonum/mat"
)

// asymmetry is the relative difference between mᵢⱼ and mⱼᵢ that still counts as
// round-off, as left by a product such as D^(−1/2)·A·D^(−1/2).
const asymmetry = 1e-13

// From converts a square, finite, symmetric matrix. One of this package's own
// is returned as it is; another sparse one is read through mat.NonZeroDoer.
func From(a mat.Matrix) (*Matrix, error) {
	if m, ok := a.(*Matrix); ok {
		return m, m.CheckFinite()
	}
	r, err := Order(a)
	if err != nil {
		return nil, err
	}
	transpose := Collect(r, func(add func(i, j int32, v float64)) {
		DoNonZero(a, func(i, j int, v float64) { add(int32(j), int32(i), v) })
	})
	m := transpose.Transposed()
	if err := m.CheckFinite(); err != nil {
		return nil, err
	}
	return m, m.symmetrize()
}

// Order returns the number of rows of a square matrix.
func Order(a mat.Matrix) (int, error) {
	// A nil *mat.Dense is what a failed call leaves, and it would panic.
	if v := reflect.ValueOf(a); a == nil || v.Kind() == reflect.Pointer && v.IsNil() {
		return 0, errors.New("the matrix is nil")
	}
	r, c := a.Dims()
	if r != c {
		return 0, fmt.Errorf("the matrix is %d×%d, not square", r, c)
	}
	return r, nil
}

// DoNonZero calls fn with each entry other than 0, and skips the others unseen where a can.
func DoNonZero(a mat.Matrix, fn func(i, j int, v float64)) {
	visit := func(i, j int, v float64) {
		if v != 0 {
			fn(i, j, v)
		}
	}
	if sparse, ok := a.(mat.NonZeroDoer); ok {
		sparse.DoNonZero(visit)
		return
	}
	r, c := a.Dims()
	for i := range r {
		for j := range c {
			visit(i, j, a.At(i, j))
		}
	}
}

// CheckFinite returns an error that names the first NaN or infinite entry.
func (m *Matrix) CheckFinite() error {
	for i := range m.Len() {
		cols, vals := m.Row(i)
		for k, v := range vals {
			if math.IsNaN(v) || math.IsInf(v, 0) {
				return fmt.Errorf("entry (%d, %d) of the matrix is %v", i, cols[k], v)
			}
		}
	}
	return nil
}

// symmetrize copies the upper triangle over the lower, which may differ from it
// only by round-off.
func (m *Matrix) symmetrize() error {
	for i := range m.Len() {
		cols, vals := m.Row(i)
		for k, j := range cols {
			mirror := m.At(int(j), i)
			if mirror == 0 || math.Abs(vals[k]-mirror) > asymmetry*math.Abs(mirror) {
				return fmt.Errorf("the matrix is not symmetric: entry (%d, %d) is %v, but (%d, %d) is %v", i, j, vals[k], j, i, mirror)
			}
			if int(j) < i {
				vals[k] = mirror
			}
		}
	}
	return nil
}
