package graphio

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/gbflab/gbflab/gbf/graph"
	"github.com/gbflab/gbflab/internal/plural"
	"github.com/gbflab/gbflab/internal/table"
)

// merge gives each pair of nodes one edge.
func (s *edgeSet) merge(rule Merge) ([]graph.Edge, error) {
	slices.SortFunc(s.listings, func(a, b listing) int {
		if a.low != b.low {
			return cmp.Compare(a.low, b.low)
		}
		if a.high != b.high {
			return cmp.Compare(a.high, b.high)
		}
		return cmp.Compare(a.weight, b.weight) // so that no sum depends on the order of the rows
	})
	edges := make([]graph.Edge, 0, len(s.listings))
	var seen mergeCounts
	for rest := s.listings; len(rest) > 0; {
		first, n := rest[0], 1
		for n < len(rest) && rest[n].low == first.low && rest[n].high == first.high {
			n++
		}
		weight, err := s.mergePair(rest[:n], rule, &seen)
		if err != nil {
			return nil, err
		}
		edges, rest = append(edges, graph.Edge{From: graph.Node(first.low), To: graph.Node(first.high), Weight: weight}), rest[n:]
	}
	s.warnOfMerges(rule, seen)
	return edges, nil
}

type mergeCounts struct {
	oneWay, bothWays, unequal int // pairs of nodes; the last are among those both ways
	repeats                   int // listings beyond the first in a direction
}

// mergePair takes one edge's listings, in order of weight.
func (s *edgeSet) mergePair(listings []listing, rule Merge, seen *mergeCounts) (float64, error) {
	var firsts [2]*listing // by direction
	sum := 0.0
	for k, l := range listings {
		sum += l.weight
		first := &firsts[0]
		if l.reversed {
			first = &firsts[1]
		}
		if *first == nil {
			*first = &listings[k]
		} else if seen.repeats++; rule == MergeDirections && (*first).weight != l.weight {
			return 0, s.conflict(**first, l)
		}
	}
	if firsts[0] == nil || firsts[1] == nil {
		seen.oneWay++
	} else if seen.bothWays++; firsts[0].weight != firsts[1].weight {
		seen.unequal++
	}
	switch {
	case rule != MergeSum && rule != MergeMean:
		return listings[len(listings)-1].weight, nil
	case math.IsInf(sum, 0):
		return 0, table.Errorf(int(listings[0].line), "the weights of the edge between %s add up past the largest number", s.ends(listings[0]))
	case rule == MergeMean:
		return sum / float64(len(listings)), nil
	}
	return sum, nil
}

func (s *edgeSet) conflict(a, b listing) error {
	if a.line > b.line {
		a, b = b, a
	}
	x, y := a.weight, b.weight
	if s.measure == byLength {
		x, y = 1/x, 1/y
	}
	return table.Errorf(int(b.line), "the edge between %s has two %ss, %.15g and %.15g, on line %d and here; give --merge-edges max, sum or mean, or --unweighted",
		s.ends(a), s.measure, x, y, a.line)
}

func (s *edgeSet) ends(l listing) string {
	if s.ids == nil {
		return fmt.Sprintf(`"%d" and "%d"`, l.low+1, l.high+1)
	}
	return table.Quote(s.ids[l.low]) + " and " + table.Quote(s.ids[l.high])
}

func (s *edgeSet) warnOfMerges(rule Merge, seen mergeCounts) {
	weight := "the larger weight if there are both"
	switch rule {
	case MergeSum:
		weight = "the sum of the weights listed"
	case MergeMean:
		weight = "the mean of the weights listed"
	}
	if s.directed || seen.unequal > 0 || seen.oneWay > 0 && (s.mirrored || seen.bothWays > 0) {
		counts := []string{fmt.Sprintf("%d listed one way", seen.oneWay), fmt.Sprintf("%d both ways", seen.bothWays)}
		if seen.unequal > 0 {
			counts = append(counts, fmt.Sprintf("%d of those with two weights", seen.unequal))
		}
		s.Warnf("made directed edges symmetric: an edge in either direction joins two nodes, with %s (%s)", weight, strings.Join(counts, ", "))
	} else if !s.mirrored {
		seen.repeats += seen.bothWays
	}
	if seen.repeats > 0 && rule == MergeDirections {
		s.Warnf("found %s; an edge counts once, whatever its direction", plural.Count(seen.repeats, "repeated edge"))
	}
}
