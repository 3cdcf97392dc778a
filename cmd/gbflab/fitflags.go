package main

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/spf13/pflag"

	"github.com/gbflab/gbflab/gbf"
	"github.com/gbflab/gbflab/gbf/graph"
	"github.com/gbflab/gbflab/gbf/kernel"
	"github.com/gbflab/gbflab/gbf/lagrange"
	"github.com/gbflab/gbflab/gbf/pum"
)

const exampleKernel = "spline:s=2,eps=0.001"

// fitFlags is the command line of gbflab fit.
type fitFlags struct {
	input   inputFlags
	outFile string

	laplacian graph.Laplacian
	kernel    kernel.Kernel
	gamma     float64

	clusters int  // 0 for a global fit
	overlap  *int // nil for the library's default
	weights  pum.Weights
	boundary pum.Boundary

	lagrangeRadius *float64 // nil for no local Lagrange basis
}

func (f *fitFlags) register(set *pflag.FlagSet) {
	set.SortFlags = false
	f.input.register(set, signalInput)
	set.Var(oneOf(&f.laplacian, graph.Standard, graph.Normalized), "laplacian", "the graph's operator")
	f.kernel = kernel.Spline(2, 0) // the Lagrange paper's, which needs no unit
	set.Func("kernel", "the basis function, a `KERNEL` such as "+exampleKernel+" (default with --points "+f.kernel.String()+")", func(text string) (err error) {
		f.kernel, err = kernel.Parse(text)
		return err
	})
	set.Float64Var(&f.gamma, "gamma", 0, "the regularisation `G` in K_W + G·N·I; 0 interpolates")
	set.IntVar(&f.clusters, "clusters", 0, "fit by a partition of unity with `J` clusters")
	set.Func("overlap", "grow each cluster by `R` hops", func(text string) error {
		hops, err := strconv.Atoi(text)
		if err != nil || hops < 0 {
			return errors.New("it counts hops, so it must be a whole number from 0 up")
		}
		f.overlap = &hops
		return nil
	})
	set.Var(oneOf(&f.weights, pum.Indicator, pum.Uniform, pum.Smooth), "weights", "how the local fits are blended")
	set.Var(oneOf(&f.boundary, pum.Reflecting, pum.Principal), "boundary", "how a subdomain treats the edges that are cut")
	set.Func("lagrange-radius", "fit by local Lagrange functions that reach `R` along the edges, each 1/weight long", func(text string) error {
		radius, err := strconv.ParseFloat(text, 64)
		if err != nil || !(radius >= 0) {
			return errors.New("it must be a number from 0 up")
		}
		f.lagrangeRadius = &radius
		return nil
	})
	set.StringVar(&f.outFile, "out", "", "write the CSV to `FILE`, not to standard output")
}

// check finds the mistakes that show without reading any data.
func (f *fitFlags) check(set *pflag.FlagSet) error {
	if err := f.input.check(set, "out"); err != nil {
		return err
	}
	if !set.Changed("kernel") && !set.Changed("points") {
		return fmt.Errorf("--kernel is required unless --points is given, as in: --kernel %s", exampleKernel)
	}
	for _, name := range []string{"overlap", "weights", "boundary"} {
		if set.Changed(name) && !set.Changed("clusters") {
			return fmt.Errorf("--%s describes a partition, so it needs --clusters", name)
		}
	}
	switch {
	case !(f.gamma >= 0) || math.IsInf(f.gamma, 0):
		return fmt.Errorf("--gamma is %v; it must be finite and not negative", f.gamma)
	case set.Changed("clusters") && f.clusters < 1:
		return fmt.Errorf("--clusters is %d; it must be at least 1", f.clusters)
	case f.lagrangeRadius != nil && set.Changed("clusters"):
		return errors.New("give --lagrange-radius or --clusters, not both")
	case f.lagrangeRadius != nil && f.gamma != 0:
		return errors.New("--lagrange-radius takes no --gamma, since Lagrange functions interpolate")
	}
	return nil
}

// model adds the steps that the flags name.
func (f *fitFlags) model(p gbf.Pipeline) gbf.Pipeline {
	p = p.Laplacian(f.laplacian).Kernel(f.kernel).Gamma(f.gamma)
	if f.lagrangeRadius != nil {
		return p.Lagrange(lagrange.Radius(*f.lagrangeRadius))
	}
	if f.clusters == 0 {
		return p
	}
	plan := pum.Greedy(f.clusters).Weights(f.weights).Boundary(f.boundary)
	if f.overlap != nil {
		plan = plan.Overlap(float64(*f.overlap))
	}
	return p.Partition(plan)
}

// choice is a flag that takes one of a few values, each by its name.
type choice[T fmt.Stringer] struct {
	target  *T
	options []T
}

// oneOf returns a flag that sets target. The first option is the default.
func oneOf[T fmt.Stringer](target *T, options ...T) choice[T] {
	*target = options[0]
	return choice[T]{target, options}
}

func (c choice[T]) String() string { return (*c.target).String() }

func (c choice[T]) Set(word string) error {
	for _, option := range c.options {
		if strings.EqualFold(word, option.String()) {
			*c.target = option
			return nil
		}
	}
	return fmt.Errorf("it must be one of %s", c.Type())
}

func (c choice[T]) Type() string {
	names := make([]string, len(c.options))
	for k, option := range c.options {
		names[k] = option.String()
	}
	return strings.Join(names, "|")
}
