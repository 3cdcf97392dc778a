// Package bounds evaluates the papers' error and stability estimates on the
// user's own graph, each beside the quantity that it bounds.
//
// Every estimate is a [Bound]: its value, the actual quantity, the ingredients,
// and the hypotheses, each checked. Print one to see them all. A hypothesis that
// fails is no error: the bound names it, and [Bound.Holds] is false. Errors are
// for input that has no meaning, such as a signal of the wrong length, and for a
// value that round-off or memory puts out of reach.
//
// # Interpolation
//
// These follow Erb, "Graph Signal Interpolation with Positive Definite Graph
// Basis Functions", the GBF paper. They concern the interpolant Ix of a signal x
// at the samples W: a global fit with γ = 0.
//
// Each error bound is a factor that depends on the kernel and the samples, times
// the native norm ‖x‖_K, which is small for a signal that the kernel finds smooth.
// The best factor is the [PowerFunction], and [Pointwise] gives its bound at each
// node. It needs no spectrum.
//
// [Interpolation] is looser, but says why the error is small: the samples
// determine the low frequencies, as the [NormingConstant] measures, and the kernel
// gives little weight to the rest. [PolynomialRate] and [ExponentialRate] turn that
// into rates, and [Quadrature] carries it over to the mean. [Stability] shows the
// price: the less weight, the more an error in the samples may grow.
//
// # Partitions of unity
//
// These follow Cavoretto, De Rossi and Erb, "Partition of Unity Methods for
// Signal Processing on Graphs", the PUM paper. They need no spectrum.
//
// [Clustering] says how near the greedy centres come to the best ones, in terms
// of the [FillDistance], and [Cover] how wide the subdomains can be.
// [LocalToGlobal] bounds the error of a blend by the errors of its local fits.
// That error is a sum of products φⱼ·eⱼ, so the estimate rests on the [Gradient],
// its product rules, and the bound of a [Product].
//
// # Local Lagrange bases
//
// These follow Ward, Narcowich and Ward, "Locally supported, quasi-interpolatory
// bases on graphs", the Lagrange paper. They need no spectrum of the graph.
//
// [LocalLagrange] compares one local function with the full one. The two differ
// only through the full function's values outside the footprint, which fall off
// exponentially; [InverseNorm] limits how far they are magnified inside. Few graphs
// meet the [LagrangeAssumptions], so [OuterRadius] does without them, and finds the
// radius for a tolerance by measurement.
package bounds
