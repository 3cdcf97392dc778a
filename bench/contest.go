package main

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"os/exec"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/gbflab/gbflab/gbf"
	"github.com/gbflab/gbflab/gbf/kernel"
)

// report is what a measured process prints.
type report struct {
	Label   string  `json:"label"`
	Seconds float64 `json:"seconds"`
}

// side is one solver, run in a fresh process each time so that it starts cold
// and its peak memory is its own.
type side struct {
	command          []string
	label            string
	seconds, peakMBs []float64
	values           []float64
}

func (s *side) run(dir string) error {
	cmd := exec.Command(s.command[0], append(slices.Clone(s.command[1:]), dir)...)
	cmd.Stderr, cmd.Env = os.Stderr, peerEnvironment()
	out, err := cmd.Output()
	if err != nil {
		return fmt.Errorf("%s: %w", s.command[0], err)
	}
	var r report
	if err := json.Unmarshal(out, &r); err != nil {
		return err
	}
	s.label, s.seconds, s.peakMBs = r.Label, append(s.seconds, r.Seconds), append(s.peakMBs, peakBytes(cmd.ProcessState)/1e6)
	s.values, err = readArray(dir, "fit")
	return err
}

// contest is one global fit on a sensor graph, by gbflab and by SciPy's methods.
// Time runs from the graph and samples in memory to the values, assembly and
// ordering included on both sides.
type contest struct {
	kernel         string
	nodes, samples int
	peers          []string // as peer.py names them
	limitMB        float64
}

func (c contest) run(repeats int) error {
	self, err := os.Executable()
	if err != nil {
		return err
	}
	python, dir, err := peerWorkspace()
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(dir) }()
	if err := writeProblem(dir, c.nodes, c.samples); err != nil {
		return err
	}
	sides := []*side{{command: []string{self, "-fit-once", c.kernel}}}
	for _, method := range c.peers {
		sides = append(sides, &side{command: []string{python, "-c", peerScript, method}})
	}
	for range repeats {
		for _, s := range sides {
			if err := s.run(dir); err != nil {
				return err
			}
		}
	}
	fmt.Printf("\n%s: %d points in the plane, 6 neighbours, %d samples; median of %d\n", c.kernel, c.nodes, c.samples, repeats)
	return c.compare(sides[0], sides[1:])
}

func (c contest) compare(ours *side, peers []*side) error {
	seconds, peak := median(ours.seconds), slices.Max(ours.peakMBs)
	fmt.Printf("  %-44s %6.3f s %5.0f MB   (target %.0f MB: %s)\n", ours.label, seconds, peak, c.limitMB, verdict(peak <= c.limitMB))
	for _, peer := range peers {
		gap := floats.Distance(ours.values, peer.values, math.Inf(1))
		if !(gap <= 1e-8) {
			return fmt.Errorf("the fit differs from that of %s by %g", peer.label, gap)
		}
		ratio := seconds / median(peer.seconds)
		fmt.Printf("  %-44s %6.3f s %5.0f MB   gbflab takes %.2f× (target 0.5×: %s), and agrees to %.0e\n",
			peer.label, median(peer.seconds), slices.Max(peer.peakMBs), ratio, verdict(ratio <= 0.5), gap)
	}
	return nil
}

func fitOnce(kernelText, dir string) error {
	k, err := kernel.Parse(kernelText)
	if err != nil {
		return err
	}
	g, nodes, values, err := readProblem(dir)
	if err != nil {
		return err
	}
	start := time.Now()
	res, err := gbf.On(g).ObserveAt(nodes, values).Kernel(k).Fit()
	if err != nil {
		return err
	}
	fit := res.Values()
	r := report{"gbflab", time.Since(start).Seconds()}
	for v, x := range fit {
		if math.IsNaN(x) {
			fit[v] = 0 // what a plain solve gives on a component with no sample
		}
	}
	if err := writeArray(dir, "fit", fit); err != nil {
		return err
	}
	return json.NewEncoder(os.Stdout).Encode(r)
}
