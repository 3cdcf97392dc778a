package datasets

import (
	"math"
	"math/rand/v2"
)

// Moons returns n points in the plane on two interlocking half circles, and the
// label of each: "upper" for the first ⌈n/2⌉, which are evenly spaced on the upper
// half of the unit circle, and "lower" for the rest, on the lower half of the one
// about (1, ½). A PCG generator adds normal noise with the given standard
// deviation to each coordinate. A graph.Neighborhood makes a graph of them.
func Moons(n int, noise float64, seed uint64) (points [][]float64, labels []string) {
	random := rand.New(rand.NewPCG(seed, 0))
	addMoon := func(label string, count int, x, y, radius float64) {
		for i := range count {
			sin, cos := math.Sincos(math.Pi * (float64(i) + 0.5) / float64(count))
			points = append(points, []float64{x + radius*cos + noise*random.NormFloat64(), y + radius*sin + noise*random.NormFloat64()})
			labels = append(labels, label)
		}
	}
	addMoon("upper", n-n/2, 0, 0, 1)
	addMoon("lower", n/2, 1, 0.5, -1)
	return points, labels
}
