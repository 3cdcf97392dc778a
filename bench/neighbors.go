package main

import (
	"errors"

	"github.com/gbflab/gbflab/bench/internal/race"
	"github.com/gbflab/gbflab/bench/internal/stored"
)

// nearestNeighbors times a whole 6-neighbour graph beside the search alone by
// SciPy's cKDTree, on all cores.
func (s *suite) nearestNeighbors(title string) error {
	p := problem{dir: s.scratch, nodes: 10 * s.nodes}
	python, err := s.python()
	if err := errors.Join(err, stored.WriteArray(p.dir, "points", uniformPoints(p.nodes, 2))); err != nil {
		return err
	}
	peer := race.Peer{Program: python.program("cKDTree, build and query only", p, "neighbors")}
	return s.duel(title+", "+count(p.nodes)+" points", p, s.ours("neighbors", p), peer, none, none)
}
