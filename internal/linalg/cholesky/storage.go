package cholesky

import "sync"

// largestReused is the number of values up to which storage is reused. A larger
// array would waste too much under a small factor that is kept.
const largestReused = 1 << 22

var releasedValues sync.Pool // of *[]float64

// newValues returns n arbitrary values.
func newValues(n int) []float64 {
	released, ok := releasedValues.Get().(*[]float64)
	switch {
	case ok && cap(*released) >= n:
		return (*released)[:n]
	case ok && n <= largestReused:
		return make([]float64, n, n+n/4) // the caller releases factors, and the next may be larger
	}
	return make([]float64, n)
}

// Release hands the factor's storage to a later factorisation. The factor and
// its blocks must not be used again; its Symbolic and an Inverse stay valid.
func (f *Factor) Release() {
	if values := f.values; values != nil && len(values) <= largestReused {
		releasedValues.Put(&values)
	}
	f.values = nil
}
