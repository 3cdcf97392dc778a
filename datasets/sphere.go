package datasets

import (
	"math"

	"github.com/gbflab/gbflab/gbf/graph"
)

// FibonacciSphere returns n points spread evenly over a sphere, as latitude and
// longitude in degrees, from north to south. Point i is at the height
// z = 1 − (2i+1)/n, and i golden angles, 360°/φ², east of the longitude 0.
// Longitudes lie in [−180, 180].
func FibonacciSphere(n int) [][]float64 {
	points := make([][]float64, max(n, 0))
	for i := range points {
		z := 1 - float64(2*i+1)/float64(n)
		turns := math.Remainder(float64(i)/(math.Phi*math.Phi), 1)
		points[i] = []float64{math.Asin(z) * 180 / math.Pi, 360 * turns}
	}
	return points
}

// FibonacciSeparation returns the least angle, in radians, between two points of
// [FibonacciSphere](n): the θ in which the Lagrange paper measures its radii. It
// is about 3.09/√n, and +Inf for fewer than two points.
func FibonacciSeparation(n int) float64 {
	theta := math.Inf(1)
	if n < 2 {
		return theta
	}
	for e := range must(graph.Nearest(1).GreatCircle(1).Build(FibonacciSphere(n))).Edges() {
		theta = min(theta, 1/e.Weight)
	}
	return theta
}
