package main

import (
	"errors"
	"fmt"
	"strconv"

	"github.com/spf13/pflag"

	"github.com/gbflab/gbflab/gbf"
	"github.com/gbflab/gbflab/gbf/pum"
)

// partitionFlags describes a partition of unity.
type partitionFlags struct {
	clusters int  // 0 for a global fit, or gbf.Auto
	overlap  *int // nil for the plan's default
	weights  pum.Weights
	boundary pum.Boundary
}

func (f *partitionFlags) register(set *pflag.FlagSet) {
	set.Func("clusters", "use a partition of unity with `J` clusters, or auto", func(text string) (err error) {
		f.clusters, err = countOrAuto(text, 1, "it must be a whole number from 1 up, or auto")
		return err
	})
	set.Func("overlap", "grow each cluster by `R` hops, or auto (default 0, or auto with --clusters auto)", func(text string) error {
		hops, err := countOrAuto(text, 0, "it counts hops, so it must be a whole number from 0 up, or auto")
		f.overlap = &hops
		return err
	})
	set.Var(oneOf(&f.weights, pum.Indicator, pum.Uniform, pum.Smooth), "weights", "how the local fits are blended")
	set.Var(oneOf(&f.boundary, pum.Reflecting, pum.Principal), "boundary", "how a subdomain treats the edges that are cut")
}

func countOrAuto(text string, least int, complaint string) (int, error) {
	if isAuto(text) {
		return gbf.Auto, nil
	}
	count, err := strconv.Atoi(text)
	if err != nil || count < least {
		return 0, errors.New(complaint)
	}
	return count, nil
}

func (f *partitionFlags) check(set *pflag.FlagSet) error {
	for _, name := range []string{"overlap", "weights", "boundary"} {
		if set.Changed(name) && !set.Changed("clusters") {
			return fmt.Errorf("--%s describes a partition, so it needs --clusters", name)
		}
	}
	return nil
}

func (f *partitionFlags) apply(p gbf.Pipeline) gbf.Pipeline {
	if f.clusters == 0 {
		return p
	}
	plan := pum.Auto()
	if f.clusters != gbf.Auto {
		plan = pum.Greedy(f.clusters)
	}
	switch {
	case f.overlap == nil:
	case *f.overlap == gbf.Auto:
		plan = plan.AutoOverlap()
	default:
		plan = plan.Overlap(float64(*f.overlap))
	}
	return p.Partition(plan.Weights(f.weights).Boundary(f.boundary))
}
