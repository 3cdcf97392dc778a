package datasets_test

import (
	"math"
	"reflect"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/gbflab/gbflab/datasets"
)

func TestMoonsLieOnHalfCircles(t *testing.T) {
	for _, n := range []int{-3, 0, 1, 2, 7, 100} {
		points, labels := datasets.Moons(n, 0, 1)
		if len(points) != max(n, 0) || len(labels) != len(points) {
			t.Fatalf("n = %d: got %d points and %d labels", n, len(points), len(labels))
		}
		for i, p := range points {
			label, center, side := "upper", []float64{0, 0}, 1.0
			if 2*i >= n {
				label, center, side = "lower", []float64{1, 0.5}, -1
			}
			if labels[i] != label || math.Abs(floats.Distance(p, center, 2)-1) > 1e-15 || side*(p[1]-center[1]) <= 0 {
				t.Errorf("n = %d: point %d is %v, labelled %q", n, i, p, labels[i])
			}
		}
	}
}

func TestMoonsNoise(t *testing.T) {
	const n, noise = 10_000, 0.1
	clean, _ := datasets.Moons(n, 0, 1)
	noisy, _ := datasets.Moons(n, noise, 1)
	var offsets []float64
	for i := range clean {
		offsets = append(offsets, noisy[i][0]-clean[i][0], noisy[i][1]-clean[i][1])
	}
	// The tolerance is five standard errors of the mean.
	if mean, deviation := stat.MeanStdDev(offsets, nil); max(math.Abs(mean), math.Abs(deviation-noise)) > 5*noise/math.Sqrt(2*n) {
		t.Errorf("the noise has the mean %g and the deviation %g", mean, deviation)
	}
	again, _ := datasets.Moons(n, noise, 1)
	other, _ := datasets.Moons(n, noise, 2)
	if !reflect.DeepEqual(noisy, again) || reflect.DeepEqual(noisy, other) {
		t.Error("the seed does not determine the points")
	}
}
