package gbf

import (
	"errors"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/mat"

	"github.com/gbflab/gbflab/gbf/graph"
	"github.com/gbflab/gbflab/gbf/lagrange"
	"github.com/gbflab/gbflab/gbf/pum"
)

// Result is a fitted or filtered signal. It never changes, and is safe for concurrent use.
// It holds on to its factorisations, for [Result.Apply], but see there for large partitions.
type Result struct {
	pipeline  Pipeline
	partition *pum.Partition
	basis     *lagrange.Basis
	locals    []*Local
	values    []float64
	filtered  bool // by Pipeline.Filter, not fitted
	elapsed   time.Duration
	choice    *choice        // nil unless something was chosen from the data
	expected  *ErrorEstimate // nil unless the pipeline validates
	heldOut   *refit         // for where leaving one out is too slow
}

// Values returns the fit at every node, in index order. A node that no sample
// reaches has NaN.
func (r *Result) Values() []float64 { return slices.Clone(r.values) }

// Value returns the fit at the node with the given id, and whether there is such
// a node with a value.
func (r *Result) Value(id string) (float64, bool) {
	v, known := r.pipeline.graph.Node(id)
	if !known {
		return math.NaN(), false
	}
	return r.values[v], !math.IsNaN(r.values[v])
}

// Sampled returns the sampled nodes, in the order given.
func (r *Result) Sampled() []graph.Node { return slices.Clone(r.pipeline.sampled) }

// Partition returns the partition of unity, or nil for a global fit.
func (r *Result) Partition() *pum.Partition { return r.partition }

// Locals returns the fit of each subdomain. A global fit has one, on all nodes,
// and a quasi-interpolant none.
func (r *Result) Locals() []*Local { return slices.Clone(r.locals) }

// global returns the only local fit of a global one.
func (r *Result) global() (*Local, error) {
	switch {
	case r.filtered:
		return nil, errNotAFit
	case r.basis != nil:
		return nil, errors.New("a quasi-interpolant is a sum of local functions; see Result.Lagrange")
	case r.partition != nil:
		return nil, errors.New("a partitioned fit has one expansion for each subdomain; see Result.Locals")
	}
	return r.locals[0], nil
}

func ofGlobal[T []float64 | float64 | *mat.Dense | *mat.SymDense](r *Result, method func(*Local) (T, error)) (none T, err error) {
	local, err := r.global()
	if err != nil {
		return none, err
	}
	return method(local)
}

// Coefficients is [Local.Coefficients] of a global fit.
func (r *Result) Coefficients() ([]float64, error) { return ofGlobal(r, (*Local).Coefficients) }

// KernelMatrix is [Local.KernelMatrix] of a global fit.
func (r *Result) KernelMatrix() (*mat.SymDense, error) { return ofGlobal(r, (*Local).KernelMatrix) }

// Basis is [Local.Basis] of a global fit.
func (r *Result) Basis() (*mat.Dense, error) { return ofGlobal(r, (*Local).Basis) }

// PowerFunction is [Local.PowerFunction] of a global fit.
func (r *Result) PowerFunction() ([]float64, error) { return ofGlobal(r, (*Local).PowerFunction) }

// NativeNorm is [Local.NativeNorm] of a global fit.
func (r *Result) NativeNorm(x []float64) (float64, error) {
	return ofGlobal(r, func(l *Local) (float64, error) { return l.NativeNorm(x) })
}
