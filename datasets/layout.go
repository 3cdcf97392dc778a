package datasets

import "math"

// polar returns the point at the given radius and fraction of a full turn.
func polar(radius, turns float64) []float64 {
	sin, cos := math.Sincos(2 * math.Pi * turns)
	return []float64{radius * cos, radius * sin}
}

// circle spaces n points evenly on the unit circle.
func circle(n int) [][]float64 {
	positions := make([][]float64, max(n, 0))
	for v := range positions {
		positions[v] = polar(1, float64(v)/float64(n))
	}
	return positions
}

// disk spreads n points evenly over the unit disc, from the centre outwards, on
// the spiral of Vogel, "A Better Way to Construct the Sunflower Head".
func disk(n int) [][]float64 {
	positions := make([][]float64, max(n, 0))
	for v := range positions {
		positions[v] = polar(math.Sqrt(float64(v)/float64(n)), float64(v)/math.Phi)
	}
	return positions
}

// disks gives each group of points a disc, with an area in proportion to its
// size. The centres lie on a circle that is wide enough to keep the discs apart.
func disks(sizes []int) [][]float64 {
	largest := 0
	for _, size := range sizes {
		largest = max(largest, size)
	}
	spread := 0.0
	if len(sizes) > 1 {
		const halfSpacing = 1.5 // the largest disc has radius 1
		spread = halfSpacing / math.Sin(math.Pi/float64(len(sizes)))
	}
	var positions [][]float64
	for group, size := range sizes {
		center := polar(spread, float64(group)/float64(len(sizes)))
		radius := math.Sqrt(float64(size) / float64(largest))
		for _, point := range disk(size) {
			positions = append(positions, []float64{center[0] + radius*point[0], center[1] + radius*point[1]})
		}
	}
	return positions
}
