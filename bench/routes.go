package main

import (
	"fmt"
	"os"

	"github.com/gbflab/gbflab/bench/internal/race"
	"github.com/gbflab/gbflab/internal/solve"
)

// routes sets the route that the solver picks against each other one, on every exact fit.
func (s *suite) routes() error {
	for _, graph := range []struct {
		family
		size int
	}{{roads, 0}, {plane, s.nodes}, {space, s.nodes}, {hubs, s.nodes}, {plane, 10 * s.nodes}} {
		if err := s.eachShare("Choice of route", graph.family, graph.size, s.forceRoutes); err != nil {
			return err
		}
	}
	return nil
}

// forceRoutes stops a forced route as soon as it is slower than the one picked.
// A route that fails, or whose answer disagrees, is no rival.
func (s *suite) forceRoutes(title string, p problem) error {
	picked := s.splineFit("picked", p)
	if err := s.interleave(1, picked); err != nil {
		return err
	}
	var others []race.Peer
	for _, route := range solve.SplineRoutes() {
		if route != picked.Note() {
			others = append(others, race.Peer{Program: s.splineFit(route, p, "ROUTE="+route).Program})
		}
	}
	tuner := race.Tuner{Reference: agreeingWith(picked), Caps: race.Caps{Seconds: picked.Seconds, Bytes: s.caps.Bytes}, Patience: 1, Log: os.Stdout}
	best := tuner.Tune(others...)[0]
	if best.Failure == nil {
		repeats, _ := s.effort(p)
		if err := s.interleave(repeats, picked, best); err != nil {
			return err
		}
	}
	if best.Seconds >= picked.Seconds {
		best, picked.Name = picked, "None is faster"
	}
	s.record(fmt.Sprint(title, ": ", picked.Note()), picked, best, timeRatio(picked, best, 1.5, none))
	return nil
}
