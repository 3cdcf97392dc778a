package race

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
)

// Option is one way to set up a program.
type Option struct {
	Label string
	Env   []string
	// Unlikely marks one that seldom wins by much, and is not worth a long trial.
	Unlikely bool
}

// Peer is a program whose best set-up is to be found.
type Peer struct {
	Program
	// Choices are independent, and the weightiest comes first. In each, the
	// likeliest option comes first.
	Choices [][]Option
	// Tolerances go from loose to strict. The first whose answer agrees is kept.
	Tolerances []Option
}

// Tuner finds each peer's best set-up.
type Tuner struct {
	Reference Reference
	Caps      Caps
	// Patience is how many times as long as the fastest peer so far a trial may take.
	Patience float64
	// Long is the time of a trial, in seconds, past which unlikely options are left out.
	Long float64
	// Log takes a line for each trial.
	Log io.Writer
}

// leastCap, in seconds, keeps a delay in scheduling from ending a short trial.
const leastCap = 0.02

// Tune returns the peers at their best, the fastest first. Those that never
// finished come last, each with its Failure. The likeliest winner should be
// given first, since its time caps the rest.
func (t Tuner) Tune(peers ...Peer) []*Side {
	var sides []*Side
	for _, peer := range peers {
		best := t.tune(peer)
		t.Caps.Seconds = min(t.Caps.Seconds, t.Patience*best.Seconds)
		sides = append(sides, best)
	}
	SortByTime(sides)
	return sides
}

// tune varies one choice at a time, with one trial for each option. A peer that
// finishes with no option of its first choice is given up.
func (t Tuner) tune(peer Peer) *Side {
	picks := make([]int, len(peer.Choices))
	best := t.try(&peer, picks)
	for c, options := range peer.Choices {
		for k := 1; k < len(options); k++ {
			t.Caps.Seconds = min(t.Caps.Seconds, best.Seconds)
			if options[k].Unlikely && t.Caps.Seconds > t.Long {
				continue
			}
			varied := slices.Clone(picks)
			varied[c] = k
			if side := t.try(&peer, varied); side.Seconds < best.Seconds {
				best, picks = side, varied
			}
		}
		if best.Failure != nil {
			break
		}
	}
	return best
}

// try runs one set-up, and drops from the peer each tolerance that proves too loose.
func (t Tuner) try(peer *Peer, picks []int) *Side {
	var options []Option
	for c, k := range picks {
		options = append(options, peer.Choices[c][k])
	}
	if len(peer.Tolerances) > 0 {
		options = append(options, peer.Tolerances[0])
	}
	side := &Side{Program: peer.setUp(options), Reference: t.Reference, Seconds: math.Inf(1)}
	side.Failure = side.Run(Caps{max(t.Caps.Seconds, leastCap/float64(max(peer.Rounds, 1))), t.Caps.Bytes})
	_, _ = fmt.Fprintln(t.Log, "    trial of", side)
	if errors.Is(side.Failure, ErrDisagrees) && len(peer.Tolerances) > 1 {
		peer.Tolerances = peer.Tolerances[1:]
		return t.try(peer, picks)
	}
	return side
}

func (p Program) setUp(options []Option) Program {
	var labels []string
	for _, option := range options {
		if p = p.With(option.Env...); option.Label != "" {
			labels = append(labels, option.Label)
		}
	}
	if len(labels) > 0 {
		p.Name += " (" + strings.Join(labels, ", ") + ")"
	}
	return p
}

// SortByTime puts the fastest side first.
func SortByTime(sides []*Side) {
	slices.SortStableFunc(sides, func(a, b *Side) int { return cmp.Compare(a.Seconds, b.Seconds) })
}
