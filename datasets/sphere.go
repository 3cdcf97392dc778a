package datasets

import "math"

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
