package solve

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/gbflab/gbflab/internal/laplace"
	"github.com/gbflab/gbflab/internal/linalg/sparse"
	"github.com/gbflab/gbflab/internal/reference"
)

// only returns a system that has just the one route.
func only(p Problem, index int) *System {
	s := New(p)
	s.pending = s.pending[index : index+1]
	return s
}

// hardProblem draws parameters over many orders of magnitude.
func hardProblem(rng *rand.Rand) (Problem, []float64) {
	n, spread := 10+rng.IntN(110), []float64{0, 1, 4}[rng.IntN(3)]
	a := reference.Must(sparse.From(reference.RandomAdjacency(rng, n, func() float64 { return math.Exp(spread * rng.NormFloat64()) })))
	p := Problem{Operator: laplace.General(a, a.RowSums()), Kernel: Spline(float64(1+rng.IntN(9)), math.Pow(10, 1-7*rng.Float64()))}
	if rng.IntN(2) == 0 {
		p.Operator = laplace.Normalized(a, a.RowSums(), a.RowSums())
	}
	if rng.IntN(3) == 0 {
		p.Gamma = math.Pow(10, 3-15*rng.Float64())
	}
	smooth := rng.IntN(2) == 0
	y := make([]float64, 1+int(float64(n)*math.Pow(rng.Float64(), 2)))
	for k, row := range rng.Perm(n)[:len(y)] {
		p.Samples = append(p.Samples, int32(row))
		if y[k] = rng.NormFloat64(); smooth {
			y[k] = math.Cos(4 * float64(row) / float64(n))
		}
	}
	return p, y
}

// Whatever a route returns must be as accurate as it claims, to within a factor
// of 10, on problems from easy to hopeless.
func TestErrorEstimatesAreHonest(t *testing.T) {
	trials := 1500
	if testing.Short() {
		trials = 100
	}
	rng := rand.New(rand.NewPCG(1, 1))
	var accurate [3]int
	for trial := range trials {
		p, y := hardProblem(rng)
		want := reference.ExactSpline(p.Operator, int(p.Kernel.s), p.Kernel.eps, p.Gamma, p.Samples, y)
		for k, system := range []*System{only(p, 0), only(p, 1), New(p)} {
			got, err := system.Solve(t.Context(), y)
			if _, ok := errors.AsType[*ConditionError](err); ok {
				continue
			} else if err != nil {
				t.Fatal(err)
			}
			actual := reference.Gap(got.Values, want) / largest(want)
			if actual > max(10*got.Error, 1e-10) {
				t.Errorf("trial %d, %v, γ = %.0e, %s: error %.1e, estimated %.1e at condition %.0e",
					trial, p.Kernel, p.Gamma, got.Route, actual, got.Error, got.Condition)
			}
			if got.Error <= AccurateError {
				accurate[k]++
			}
		}
	}
	t.Logf("accurate of %d: precision %d, columns %d, chosen %d", trials, accurate[0], accurate[1], accurate[2])
	if min(accurate[0], accurate[1]) < trials/4 || accurate[2] <= max(accurate[0], accurate[1]) {
		t.Error("each route should serve many problems, and the choice more than either")
	}
}

func ring(n int) *sparse.Matrix {
	a := sparse.Collect(n, func(add func(i, j int32, v float64)) {
		for i := range int32(n) {
			add(i, (i+1)%int32(n), 1)
			add((i+1)%int32(n), i, 1)
		}
	}).Transposed()
	return laplace.General(a, a.RowSums())
}

func spaced(n, step int) (rows []int32, y []float64) {
	for row := 0; row < n; row += step {
		rows, y = append(rows, int32(row)), append(y, math.Sin(float64(row)))
	}
	return rows, y
}

func TestRouteFollowsConditioning(t *testing.T) {
	few, _ := spaced(160, 40)
	many, _ := spaced(157, 1)
	for want, rows := range map[string][]int32{"kernel columns": few, "sparse precision": many} {
		_, y := spaced(len(rows), 1)
		p := Problem{Operator: ring(160), Kernel: Spline(8, 0.02), Samples: rows}
		// Whichever route comes first, the result must come from the sound one.
		for first := range 2 {
			s := New(p)
			second := s.pending[1-first]
			s.pending = s.pending[first : first+1]
			reference.Must(s.prepare(t.Context(), 0, math.Inf(1)))
			s.pending = []*candidate{second}
			got := reference.Must(s.Solve(t.Context(), y))
			if gap := reference.Gap(got.Values, reference.ExactSpline(p.Operator, 8, 0.02, 0, rows, y)); got.Route != want || gap > 1e-9 {
				t.Errorf("%d samples: %s is off by %.1e, want %s", len(rows), got.Route, gap, want)
			}
		}
	}
}

func TestCancelledSolveCanBeRepeated(t *testing.T) {
	rows, y := spaced(100, 10)
	s := New(Problem{Operator: ring(100), Kernel: Spline(2, 0.1), Samples: rows})
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := s.Solve(ended, y); !errors.Is(err, context.Canceled) {
		t.Fatalf("got %v", err)
	}
	got := reference.Must(s.Solve(t.Context(), y))
	if gap := reference.Gap(got.Values, reference.ExactSpline(ring(100), 2, 0.1, 0, rows, y)); gap > 1e-12 {
		t.Errorf("off by %.1e", gap)
	}
}
