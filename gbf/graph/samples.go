package graph

// Samples holds a signal's known values: Values[k] is the value at Nodes[k].
type Samples struct {
	// Name stands for the signal in messages and in output.
	Name   string
	Nodes  []Node
	Values []float64
}
