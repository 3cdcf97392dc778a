package bounds_test

import (
	"errors"
	"math"
	"slices"
	"sync"
	"testing"

	"github.com/gbflab/gbflab/datasets"
	"github.com/gbflab/gbflab/gbf"
	"github.com/gbflab/gbflab/gbf/bounds"
	"github.com/gbflab/gbflab/gbf/graph"
	"github.com/gbflab/gbflab/gbf/kernel"
	"github.com/gbflab/gbflab/gbf/spectral"
)

// These tests reproduce the findings of the GBF paper's figures. The paper gives
// neither its samples, its sensor graph nor its smooth signal, so those are ours.

// experiment is a graph with the spectrum of its normalized Laplacian.
type experiment struct {
	graph *graph.Graph
	basis *spectral.Basis
}

func newExperiment(g *graph.Graph) experiment {
	return experiment{g, must(spectral.Full(must(g.Laplacian(graph.Normalized))))}
}

var (
	bunny        = sync.OnceValue(func() experiment { return newExperiment(datasets.Bunny()) })
	sampleCounts = []int{10, 20, 40, 70, 160}
)

// drawErrors returns the maximum error relative to ‖x‖∞ for five draws of the
// samples, in ascending order, so that no finding rests on one draw. Where there
// is no bandlimited interpolant, the paper's other complaint, it is +Inf.
func (e experiment) drawErrors(x []float64, k kernel.Kernel, count int) []float64 {
	errs := make([]float64, 5)
	for seed := range errs {
		w := e.graph.RandomNodes(count, uint64(seed))
		res, err := gbf.On(e.graph).Operator(e.basis.Operator()).Sample(x, w).Kernel(k).Fit()
		if _, notNorming := errors.AsType[*gbf.NormingError](err); notNorming {
			errs[seed] = inf
		} else {
			errs[seed] = must(must(res, err).Errors(x)).RelativeMax
		}
	}
	slices.Sort(errs)
	return errs
}

func (e experiment) medianError(x []float64, k kernel.Kernel, count int) float64 {
	return e.drawErrors(x, k, count)[2]
}

// checkConverges wants the error to fall at each step, and returns the last.
func (e experiment) checkConverges(t *testing.T, x []float64, k kernel.Kernel) float64 {
	t.Helper()
	last := 2.0
	for _, count := range sampleCounts {
		err := e.medianError(x, k, count)
		if !(err < last) {
			t.Errorf("%v: the error is %.2g with %d samples, after %.2g", k, err, count, last)
		}
		last = err
	}
	return last
}

func TestFigure1BandlimitedInterpolationHasRungeArtifacts(t *testing.T) {
	g := datasets.Sensor(300, 8, 1)
	x := make([]float64, g.Len())
	for v := range x {
		position := g.Coords(graph.Node(v))
		x[v] = math.Sin(3*position[0]) * math.Cos(3*position[1])
	}
	sensors := newExperiment(g)
	if errs := sensors.drawErrors(x, kernel.Bandlimited(60), 60); !(errs[0] > 1 && errs[0] < inf) {
		t.Errorf("the bandlimited errors are %.2g, want even the best interpolant to miss by more than the signal", errs)
	}
	checkAtMost(t, "worst diffusion error", slices.Max(sensors.drawErrors(x, kernel.Diffusion(5), 60)), 0.5)
}

func TestFigure3BandlimitedInterpolationRecoversU4(t *testing.T) {
	e, x := bunny(), datasets.BunnyEigenvector()
	for _, count := range sampleCounts {
		checkAtMost(t, "bandlimited error", e.medianError(x, kernel.Bandlimited(count), count), 1e-9)
	}
	// The faster the coefficients fall, the faster the error does.
	slow, fast := e.checkConverges(t, x, kernel.Decay(2)), e.checkConverges(t, x, kernel.Decay(4))
	checkAtMost(t, "error for s = 2", slow, 0.1)
	checkAtMost(t, "error for s = 4", fast, slow/10)
	checkAtMost(t, "diffusion error", e.checkConverges(t, x, kernel.Diffusion(20)), 1e-4)
}

func TestFigure4BandlimitedInterpolationIsUnstable(t *testing.T) {
	e, x := bunny(), datasets.BunnySmooth()
	for _, count := range sampleCounts {
		bandlimited, diffusion := e.medianError(x, kernel.Bandlimited(count), count), e.medianError(x, kernel.Diffusion(20), count)
		if !(bandlimited > 0.5 && bandlimited > 3*diffusion) {
			t.Errorf("with %d samples the bandlimited error is %.2g, and that of diffusion %.2g", count, bandlimited, diffusion)
		}
	}
	checkAtMost(t, "decay error", e.checkConverges(t, x, kernel.Decay(4)), 0.1)
	checkAtMost(t, "diffusion error", e.checkConverges(t, x, kernel.Diffusion(20)), 0.1)
}

// The cause, for any signal: at M = N the norming constant is the condition
// number of bandlimited interpolation.
func TestBandlimitedInterpolationIsIllConditionedOnTheBunny(t *testing.T) {
	e := bunny()
	for _, count := range sampleCounts {
		w := e.graph.RandomNodes(count, 0)
		stable := must(bounds.Stability(e.basis, kernel.Decay(4), w)).Actual
		checkAtMost(t, "condition number of the GBF", stable, must(bounds.NormingConstant(e.basis, w, count))/5)
	}
}
