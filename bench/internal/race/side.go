package race

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// ErrDisagrees marks an answer that is too far from the reference.
var ErrDisagrees = errors.New("the answers disagree")

// Reference is the answer that others must match.
type Reference struct {
	Values []float64
	// Tolerance bounds each difference, relative to the largest value.
	Tolerance float64
}

// gap returns the largest difference from the reference, relative to its largest
// value. Where the reference is NaN, as on a component with no sample, the
// answer may also be 0, which is what a plain solve gives there.
func (r Reference) gap(answer []float64) float64 {
	if len(answer) != len(r.Values) || len(answer) == 0 {
		return math.Inf(1)
	}
	gap, largest := 0.0, math.SmallestNonzeroFloat64
	for i, want := range r.Values {
		switch {
		case !math.IsNaN(want):
			gap, largest = max(gap, math.Abs(answer[i]-want)), max(largest, math.Abs(want))
		case !math.IsNaN(answer[i]):
			gap = max(gap, math.Abs(answer[i]))
		}
	}
	return gap / largest
}

// Side is a program with what its runs have shown.
type Side struct {
	Program
	// Reference, if it has no values, takes those of the first run.
	Reference Reference
	// Seconds and Bytes are the median time and the highest peak of the runs.
	Seconds, Bytes float64
	// Failure tells why [Tune] has no run of this side.
	Failure error

	times []float64
	gap   float64
	note  string
}

// Run runs the side once more, and checks its answer.
func (s *Side) Run(caps Caps) error {
	run, err := s.Program.Run(caps)
	if err != nil {
		return err
	}
	if s.Reference.Values == nil {
		s.Reference.Values = run.Answer
	}
	gap := s.Reference.gap(run.Answer)
	if !(gap <= s.Reference.Tolerance) {
		return fmt.Errorf("%w by %.1e", ErrDisagrees, gap)
	}
	s.times, s.gap, s.note = append(s.times, run.Seconds), max(s.gap, gap), run.Note
	s.Seconds, s.Bytes = Median(s.times), max(s.Bytes, run.Bytes)
	return nil
}

// Note returns what the program last said of its work.
func (s *Side) Note() string { return s.note }

// Cost gives the time and, where it is known, the memory.
func (s *Side) Cost() string {
	if s.Bytes == 0 {
		return Seconds(s.Seconds)
	}
	return Seconds(s.Seconds) + ", " + Bytes(s.Bytes)
}

func (s *Side) String() string {
	if s.Failure != nil {
		return fmt.Sprintf("%s: %v", s.Name, s.Failure)
	}
	text := s.Name + ": " + s.Cost()
	if len(s.times) > 1 {
		text += fmt.Sprintf("; median of %d, from %s to %s", len(s.times), Seconds(slices.Min(s.times)), Seconds(slices.Max(s.times)))
	}
	if s.gap > 0 {
		text += fmt.Sprintf("; agrees to %.0e", s.gap)
	}
	if s.note != "" {
		text += "; " + s.note
	}
	return text
}

// Interleave measures the sides afresh, in turn and repeatedly, so that a change
// in the machine's speed falls on all alike.
func Interleave(repeats int, caps Caps, sides ...*Side) error {
	for _, s := range sides {
		s.times, s.Bytes = nil, 0
	}
	for range repeats {
		for _, s := range sides {
			if err := s.Run(caps); err != nil {
				return fmt.Errorf("%s: %w", s.Name, err)
			}
		}
	}
	return nil
}

// Median returns the middle value, or the mean of the two in the middle.
func Median(x []float64) float64 {
	x = slices.Sorted(slices.Values(x))
	return (x[(len(x)-1)/2] + x[len(x)/2]) / 2
}

// Seconds writes a time with three digits.
func Seconds(s float64) string {
	if s < 0.1 {
		return fmt.Sprintf("%.3g ms", 1e3*s)
	}
	return fmt.Sprintf("%.3g s", s)
}

// Bytes writes a size in powers of ten.
func Bytes(b float64) string {
	if b < 1e9 {
		return fmt.Sprintf("%.0f MB", b/1e6)
	}
	return fmt.Sprintf("%.3g GB", b/1e9)
}
