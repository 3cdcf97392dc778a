package graph

import (
	"errors"
	"strconv"

	gonum "gonum.org/v1/gonum/graph"
	"gonum.org/v1/gonum/graph/simple"
)

// FromGonum converts an undirected gonum graph. Ids are gonum's, in decimal,
// and nodes are in their order. Edges weigh 1 unless the graph is weighted.
// Wrap a directed graph in gonum's Undirect or UndirectWeighted first.
func FromGonum(source gonum.Undirected) (*Graph, error) {
	if source == nil {
		return nil, errors.New("the gonum graph is nil")
	}
	weighted, hasWeights := source.(gonum.Weighted)
	var b Builder
	for nodes := source.Nodes(); nodes.Next(); {
		v := nodes.Node().ID()
		id := strconv.FormatInt(v, 10)
		b.AddNode(id)
		for neighbors := source.From(v); neighbors.Next(); {
			u, weight := neighbors.Node().ID(), 1.0
			if hasWeights {
				weight, _ = weighted.Weight(v, u)
			}
			if v < u {
				b.AddEdge(id, strconv.FormatInt(u, 10), weight)
			}
		}
	}
	return b.Build()
}

// Gonum returns a copy for gonum's algorithms. Its node ids are the indices, so
// int64(v) names v there. Its weights are closenesses, as here; gonum's path
// functions read them as lengths.
func (g *Graph) Gonum() *simple.WeightedUndirectedGraph {
	out := simple.NewWeightedUndirectedGraph(0, 0)
	for v := range g.Len() {
		out.AddNode(simple.Node(v))
	}
	for e := range g.Edges() {
		out.SetWeightedEdge(simple.WeightedEdge{F: simple.Node(e.From), T: simple.Node(e.To), W: e.Weight})
	}
	return out
}
