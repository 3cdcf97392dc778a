package main

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"sync"

	"github.com/gbflab/gbflab/bench/internal/race"
)

// agreement is the most that two answers may differ, relative to the largest value.
const agreement = 1e-8

// settings are the command's flags.
type settings struct {
	nodes, repeats int
	percents       []float64
	caps           race.Caps
	longTrial      float64
}

// suite holds what the cases share.
type suite struct {
	settings
	cache, scratch  string
	self, fitter    tool
	python, cholmod func() (tool, error)
	// exact keeps each problem's contest, which several cases build on.
	exact map[problem]contest
	rows  []row
}

func newSuite(set settings, cache, scratch string) (*suite, error) {
	self, errSelf := os.Executable()
	fitter, errFitter := compile(scratch, "bench/internal/fit")
	return &suite{
		settings: set, cache: cache, scratch: scratch,
		self: tool{[]string{self}, os.Environ()}, fitter: tool{[]string{fitter}, os.Environ()},
		python:  sync.OnceValues(installPython),
		cholmod: sync.OnceValues(func() (tool, error) { return installCholmod(scratch) }),
		exact:   map[problem]contest{},
	}, errors.Join(errSelf, errFitter)
}

// effort returns how often to repeat a run, and how many times as long as the
// fastest peer another may take. Large problems get less of both.
func (s *suite) effort(p problem) (repeats int, patience float64) {
	if p.nodes > 5*s.nodes {
		return (s.repeats + 1) / 2, 1.25
	}
	return s.repeats, 2
}

// contest is gbflab and its peers on one problem. The peers go from fast to slow.
type contest struct {
	ours  *race.Side
	peers []*race.Side
}

func (c contest) fastest() *race.Side { return c.peers[0] }

// contenderMargin is how far behind the fastest, in one trial, a peer may yet prove faster.
const contenderMargin = 1.2

// compete tunes the peers, and repeats the contenders in turn with gbflab.
func (s *suite) compete(p problem, ours *race.Side, peers ...race.Peer) (contest, error) {
	if err := ours.Run(s.caps); err != nil {
		return contest{}, fmt.Errorf("%s: %w", ours.Name, err)
	}
	tuned, err := s.tune(p, ours, peers...)
	if err != nil {
		return contest{}, err
	}
	contenders := slices.DeleteFunc(slices.Clone(tuned), func(peer *race.Side) bool { return peer.Seconds > contenderMargin*tuned[0].Seconds })
	repeats, _ := s.effort(p)
	if err := s.interleave(repeats, append([]*race.Side{ours}, contenders...)...); err != nil {
		return contest{}, err
	}
	race.SortByTime(tuned[:len(contenders)])
	return contest{ours, tuned}, nil
}

// tune fails if a peer does for any reason but a cap, since a verdict without it would flatter.
func (s *suite) tune(p problem, exact *race.Side, peers ...race.Peer) ([]*race.Side, error) {
	_, patience := s.effort(p)
	tuned := race.Tuner{Reference: agreeingWith(exact), Caps: s.caps, Patience: patience, Long: s.longTrial, Log: os.Stdout}.Tune(peers...)
	for k, peer := range tuned {
		if peer.Failure != nil && (k == 0 || !errors.Is(peer.Failure, race.ErrCapped)) {
			return nil, fmt.Errorf("%s: %w", peer.Name, peer.Failure)
		}
	}
	return tuned, nil
}

func agreeingWith(side *race.Side) race.Reference {
	return race.Reference{Values: side.Reference.Values, Tolerance: agreement}
}

func (s *suite) interleave(repeats int, sides ...*race.Side) error {
	if err := race.Interleave(repeats, s.caps, sides...); err != nil {
		return err
	}
	for _, side := range sides {
		fmt.Println(" ", side)
	}
	return nil
}

// attempt runs one part of a case. A failure becomes a row, and the rest goes on.
func (s *suite) attempt(title string, part func(title string) error) {
	fmt.Printf("\n%s\n", title)
	if err := part(title); err != nil {
		s.fail(title, err)
	}
}

// eachShare attempts the part for each share of samples.
func (s *suite) eachShare(label string, f family, size int, part func(title string, p problem) error) error {
	unsampled, err := s.problem(f, size)
	if err != nil {
		return err
	}
	for _, percent := range s.percents {
		p := unsampled.sampled(percent)
		s.attempt(fmt.Sprint(label, ", ", p), func(title string) error { return part(title, p) })
	}
	return nil
}
