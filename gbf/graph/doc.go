// Package graph holds the weighted, undirected graphs on which signals live.
//
// A node has two names: the user's id, which is text, and a dense index of
// type [Node], from 0 to Len()−1. A signal is a []float64 in index order.
// Where no ids are given they are "1", "2" and so on, so Node 0 has the id "1".
//
// A weight is a closeness: heavy edges tie their ends together. An edge's
// length is 1/weight. Graphs are simple: self-loops are dropped, and a weight
// of 0 means no edge.
//
// Make a graph from indices with [New], from ids with a [Builder], from points
// with a [Neighborhood], or from gonum's types with [FromGonum] and [FromMatrix].
// A [Graph] never changes, and
// is safe for concurrent use. Methods that look up one node panic, as a slice
// does, on an index out of range; those that take a list return an error.
package graph
