package kernel

import "github.com/gbflab/gbflab/internal/response"

func responses(kernels []Kernel) []response.Kernel {
	out := make([]response.Kernel, len(kernels))
	for i, k := range kernels {
		out[i] = response.Kernel(k)
	}
	return out
}

// Sum adds kernels. Definite ones stay definite (Corollary 4.4).
func Sum(kernels ...Kernel) Kernel { return Kernel(response.Sum(responses(kernels))) }

// Convolve convolves GBFs, which multiplies their coefficients and their matrices.
// Definite ones stay definite (Corollary 4.4).
func Convolve(kernels ...Kernel) Kernel { return Kernel(response.Convolve(responses(kernels))) }

// Scale multiplies the kernel by a number. That leaves an interpolant as it is, and
// acts on a regularised fit as dividing γ does.
func (k Kernel) Scale(factor float64) Kernel { return Kernel(response.Kernel(k).Scale(factor)) }

// Sqrt returns the semi-definite g with g ∗ g = f, which exists exactly when f is
// semi-definite (Corollary 4.4).
func (k Kernel) Sqrt() Kernel { return Kernel(response.Kernel(k).Sqrt()) }

// Augment adds δ > 0 to each coefficient that is not positive: equation (4), on the
// eigenvectors where the kernel is not definite. The result is definite if
// δ > |min f̂|. For any other subspace see [Conditional].
func (k Kernel) Augment(delta float64) Kernel { return Kernel(response.Kernel(k).Augment(delta)) }
