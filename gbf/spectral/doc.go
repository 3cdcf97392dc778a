// Package spectral is Fourier analysis on a graph, after Erb, "Graph Signal
// Interpolation with Positive Definite Graph Basis Functions".
//
// The orthonormal eigenvectors u₁, u₂, … of a symmetric operator L, usually a
// Laplacian, take the place of sines and cosines: the lower the eigenvalue, the
// smoother the eigenvector. A [Basis] holds them. The Fourier transform of a
// signal is x̂ = Uᵀx, and convolution multiplies transforms.
//
// [Full] takes time in n³ and memory in n², and suits a few thousand nodes.
// [Lowest] finds a few eigenvectors of a large graph. A filter h(L) needs none:
// see [Chebyshev] and [Lanczos].
//
// The papers count eigenvectors from 1, and this package from 0.
package spectral
