package gbf

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/gbflab/gbflab/gbf/kernel"
	"github.com/gbflab/gbflab/internal/response"
)

// Features multiplies the kernel K(v, w), entry by entry, with each feature's factor.
// The kernel must be named in full and finite, so a spline needs ε > 0.
//
// The product has no sparse inverse: a fit on n nodes with N samples keeps n·N numbers,
// and its power function needs every column of K. A partition makes both smaller.
func (p Pipeline) Features(features ...kernel.Feature) Pipeline {
	if p.graph == nil {
		return p.fail(errNoGraph)
	}
	for k, f := range features {
		if err := response.Feature(f).Check(p.graph.Len()); err != nil {
			return p.fail(fmt.Errorf("feature %d: %w", k, err))
		}
	}
	p.features = slices.Clone(features)
	return p
}

var errOpenFeatures = errors.New("with features nothing is chosen from the data; name the kernel, such as kernel.Spline(2, 0.01), and leave no parameter auto")

// featureFactor returns the features' product at two rows of a subdomain, or nil.
func (p Pipeline) featureFactor(l *Local) (func(i, j int32) float64, error) {
	if len(p.features) == 0 {
		return nil, nil
	}
	// Unless the operator is the user's own, its lowest eigenvalue is 0.
	if eps, spline := l.kernel.Eps(); spline && eps == 0 && p.operator == nil {
		return nil, errors.New("with eps = 0 the kernel is infinite, so features cannot multiply it; raise eps")
	}
	return func(i, j int32) float64 {
		product := 1.0
		for _, f := range p.features {
			product *= response.Feature(f).At(int32(l.node(i)), int32(l.node(j)))
		}
		return product
	}, nil
}

func (p Pipeline) featureFacts() []Fact {
	if len(p.features) == 0 {
		return nil
	}
	names := make([]string, len(p.features))
	for k, f := range p.features {
		names[k] = f.String()
	}
	return []Fact{{"features", strings.Join(names, ", ")}}
}
