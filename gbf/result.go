package gbf

import (
	"errors"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/mat"

	"github.com/gbflab/gbflab/gbf/graph"
	"github.com/gbflab/gbflab/gbf/pum"
)

// Result is a fitted signal. It never changes, and is safe for concurrent use.
// It holds on to its factorisations, for [Result.Apply].
type Result struct {
	pipeline  Pipeline
	partition *pum.Partition
	locals    []*Local
	values    []float64
	elapsed   time.Duration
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

// Locals returns the fit of each subdomain. A global fit has one, on all nodes.
func (r *Result) Locals() []*Local { return slices.Clone(r.locals) }

var errNotGlobal = errors.New("a partitioned fit has one expansion for each subdomain; see Result.Locals")

// Coefficients is [Local.Coefficients] of a global fit.
func (r *Result) Coefficients() ([]float64, error) {
	if r.partition != nil {
		return nil, errNotGlobal
	}
	return r.locals[0].Coefficients()
}

// KernelMatrix is [Local.KernelMatrix] of a global fit.
func (r *Result) KernelMatrix() (*mat.SymDense, error) {
	if r.partition != nil {
		return nil, errNotGlobal
	}
	return r.locals[0].KernelMatrix()
}

// Basis is [Local.Basis] of a global fit.
func (r *Result) Basis() (*mat.Dense, error) {
	if r.partition != nil {
		return nil, errNotGlobal
	}
	return r.locals[0].Basis()
}
