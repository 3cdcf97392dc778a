package solve

import (
	"errors"
	"testing"

	"github.com/gbflab/gbflab/internal/response"
)

func TestForcedRouteIsTaken(t *testing.T) {
	rows, y := spaced(100, 10)
	p := Problem{Operator: ring(100), Kernel: response.NewSpline(2, 0.1), Samples: rows}
	if got, want := len(SplineRoutes()), len(New(p).fits.pending); got != want {
		t.Errorf("%d routes are named, of %d", got, want)
	}
	for _, name := range SplineRoutes() {
		if got, err := New(p).Solve(Forced(t.Context(), name), y); err != nil || got.Route != name {
			t.Errorf("forcing %q took %q: %v", name, got.Route, err)
		}
	}
	if _, err := New(p).Solve(Forced(t.Context(), "no such route"), y); !errors.Is(err, errUnsuited) {
		t.Errorf("an unknown route gave %v", err)
	}
}
