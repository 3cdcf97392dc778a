// Package bounds evaluates the papers' error and stability estimates on the
// user's own graph, each beside the quantity that it bounds.
//
// Every estimate is a [Bound]: its value, the actual quantity, the ingredients,
// and the hypotheses, each checked. Print one to see them all. A hypothesis that
// fails is no error: the bound names it, and [Bound.Holds] is false. Errors are
// for input that has no meaning, such as a signal of the wrong length.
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
package bounds
