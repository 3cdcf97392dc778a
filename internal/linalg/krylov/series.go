package krylov

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/floats"
)

const (
	roundOff = 0x1p-52
	// A series is found on a grid of twice its degree or more. KnownGrid is the
	// first for a function known to have no narrow features, and FineGrid for any other.
	KnownGrid = 512
	FineGrid  = 16384
	maxDegree = 1 << 15
)

// Series is a polynomial Σ cₖ·Tₖ in Chebyshev's basis on [Lo, Hi], which stands
// for a function there.
type Series struct {
	Lo, Hi       float64
	Coefficients []float64
	// Least and Peak are the function's least value and largest magnitude, and
	// Error its largest distance from the polynomial, all on the grid.
	Least, Peak, Error float64
}

// Degree returns the number of matrix products that the series takes.
func (s *Series) Degree() int { return len(s.Coefficients) - 1 }

// sample returns f at the extrema of T_grid on [lo, hi], from hi down.
func sample(f func(float64) float64, lo, hi float64, grid int) (points, values []float64, err error) {
	for j := range grid + 1 {
		// As a squared sine a point near lo, where kernels are steep, is exact.
		sine := math.Sin(math.Pi / 2 * float64(grid-j) / float64(grid))
		at := min(lo+(hi-lo)*sine*sine, hi)
		value := f(at)
		if math.IsNaN(value) || math.IsInf(value, 0) {
			return nil, nil, fmt.Errorf("the function is %v at %v, within the bounds [%v, %v] of the spectrum", value, at, lo, hi)
		}
		points, values = append(points, at), append(values, value)
	}
	return points, values, nil
}

// Approximate returns a series that is within tolerance·Peak of f on [lo, hi],
// or as near as round-off allows. It fails if f is not finite, or too rough.
func Approximate(f func(float64) float64, lo, hi, tolerance float64, firstGrid int) (*Series, error) {
	for grid := firstGrid; grid <= 2*maxDegree; grid *= 2 {
		_, values, err := sample(f, lo, hi, grid)
		if err != nil {
			return nil, err
		}
		s := &Series{Lo: lo, Hi: hi, Least: slices.Min(values), Peak: floats.Norm(values, math.Inf(1))}
		cosines := cosineTransform(grid)
		c := cosines(values)
		floats.Scale(2/float64(grid), c)
		c[0], c[grid] = c[0]/2, c[grid]/2

		noise := roundOff * floats.Norm(values, 2) / math.Sqrt(float64(grid))
		degree, allowed := grid, tolerance*s.Peak/2
		for ; degree > 0; degree-- {
			if size := math.Abs(c[degree]); size > noise {
				if allowed -= size; allowed < 0 {
					break
				}
			}
		}
		if degree <= grid/2 {
			s.Coefficients = slices.Clone(c[:degree+1])
			clear(c[:degree+1])
			c[grid] *= 2
			s.Error = floats.Norm(cosines(c), math.Inf(1)) + 2*roundOff*s.Peak
			return s, nil
		}
	}
	return nil, fmt.Errorf("no polynomial up to degree %d is near enough to the function on [%v, %v]", maxDegree, lo, hi)
}

// cosineTransform returns x ↦ (Σ″ⱼ xⱼ·cos(πjk/n))ₖ, whose first and last terms
// are halved. It goes by an FFT of the even extension, which unlike FFTPACK's
// cosine transform loses no accuracy as n grows.
func cosineTransform(n int) func(x []float64) []float64 {
	fft := fourier.NewFFT(2 * n)
	return func(x []float64) []float64 {
		even := slices.Concat(x, x[1:n])
		slices.Reverse(even[n+1:])
		out := make([]float64, n+1)
		for k, z := range fft.Coefficients(nil, even) {
			out[k] = real(z) / 2
		}
		return out
	}
}
