package points

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
)

// Scalings and weights, as package graph names and documents them.
const (
	Unscaled = iota
	MinMax
	Standardized
)

const (
	InverseDistance = iota
	Gaussian
	Unit
)

// Settings are the user's choices.
type Settings struct {
	// Count is the number of nearest neighbours, unless ByRadius.
	Count    int
	ByRadius bool
	Radius   float64
	// P is Minkowski's exponent, unless Sphere, the radius for great circles, is set.
	P          float64
	Sphere     *float64
	Scaling    int
	Importance []float64
	Rescaled   bool
	Weights    int
	// Width is the Gaussian's, or 0 for the median edge length.
	Width float64
}

// Rule says which points are joined, and how strongly. Its fields are unexported
// because the public graph.Neighborhood has this type underneath.
type Rule struct {
	settings Settings
	fixed    *metric // what was learnt from points, once it is frozen
}

// With returns the rule with changed settings, and no longer frozen.
func (r Rule) With(change func(*Settings)) Rule {
	change(&r.settings)
	return Rule{settings: r.settings}
}

// metric is a rule with everything that it learns from the points.
type metric struct {
	Settings
	features       int
	offset, factor []float64 // of each feature
	unit           float64   // the distance that counts as 1
	// Points within tiny are equal, and their edge has the length equalLength.
	tiny, equalLength float64
}

func positive(x float64) bool { return x > 0 && !math.IsInf(x, 1) }

func (s Settings) check(features int) error {
	switch {
	case s.ByRadius && !positive(s.Radius):
		return fmt.Errorf("the radius is %v; it must be positive and finite", s.Radius)
	case !s.ByRadius && s.Count < 1:
		return fmt.Errorf("the number of neighbours is %d; it must be at least 1", s.Count)
	case !(s.P >= 1):
		return fmt.Errorf("the Minkowski exponent is %v; it must be at least 1", s.P)
	case s.Scaling < Unscaled || s.Scaling > Standardized:
		return fmt.Errorf("there is no scaling %d", s.Scaling)
	case s.Width != 0 && !positive(s.Width):
		return fmt.Errorf("the Gaussian's width is %v; it must be positive and finite, or 0", s.Width)
	case s.Importance != nil && len(s.Importance) != features:
		return fmt.Errorf("%d importances for %d features", len(s.Importance), features)
	case s.Importance != nil && (slices.ContainsFunc(s.Importance, func(w float64) bool { return w != 0 && !positive(w) }) || slices.Max(s.Importance) == 0):
		return fmt.Errorf("the importances are %v; they must be finite, not negative and not all 0", s.Importance)
	case s.Sphere == nil:
		return nil
	case !positive(*s.Sphere):
		return fmt.Errorf("the sphere's radius is %v; it must be positive and finite", *s.Sphere)
	case features != 2:
		return fmt.Errorf("great-circle distances need 2 features, latitude and longitude, not %d", features)
	case s.Scaling != Unscaled || s.Importance != nil:
		return errors.New("latitude and longitude take no scaling and no importance")
	}
	return nil
}

// Check returns an error unless there are points, all finite and of one length.
func Check(points [][]float64) error {
	if len(points) == 0 || len(points[0]) == 0 {
		return errors.New("there are no points, or they have no features")
	}
	for i, point := range points {
		if err := checkPoint(point, len(points[0])); err != nil {
			return fmt.Errorf("point %d: %w", i, err)
		}
	}
	return nil
}

func checkPoint(point []float64, features int) error {
	if len(point) != features {
		return fmt.Errorf("it has %d features, where the first point has %d", len(point), features)
	}
	for k, x := range point {
		if !(math.Abs(x) <= 1e100) {
			return fmt.Errorf("feature %d is %v; it must be a number up to 1e100 in size", k, x)
		}
	}
	return nil
}

// column returns one feature of all points.
func column(points [][]float64, k int) []float64 {
	x := make([]float64, len(points))
	for i, point := range points {
		x[i] = point[k]
	}
	return x
}

// newMetric learns the scaling. The unit and what follows from edges come later.
func newMetric(s Settings, points [][]float64) (*metric, error) {
	m := &metric{Settings: s, features: len(points[0]), unit: 1}
	if err := s.check(m.features); err != nil {
		return nil, err
	}
	for k := range m.features {
		offset, spread := 0.0, 1.0
		if s.Scaling != Unscaled {
			x := column(points, k)
			slices.Sort(x) // so that the sums do not depend on the order of the rows
			if offset, spread = x[0], x[len(x)-1]-x[0]; s.Scaling == Standardized && spread > 0 {
				offset, spread = stat.PopMeanStdDev(x, nil)
			}
		}
		factor := 1 / cmp.Or(spread, 1)
		if s.Importance != nil {
			factor *= norm(s.P).root(s.Importance[k])
		}
		m.offset, m.factor = append(m.offset, offset), append(m.factor, factor)
	}
	return m, nil
}

func (m *metric) dim() int {
	if m.Sphere != nil {
		return 3
	}
	return m.features
}

func (m *metric) norm() norm {
	if m.Sphere != nil {
		return 2
	}
	return norm(m.P)
}

// embed appends the point's place in the space that is searched: scaled features,
// or a unit vector, whose chords order as great circles do.
func (m *metric) embed(to, point []float64) ([]float64, error) {
	if err := checkPoint(point, m.features); err != nil {
		return nil, err
	}
	if m.Sphere == nil {
		for k, x := range point {
			to = append(to, (x-m.offset[k])*m.factor[k])
		}
		return to, nil
	}
	if math.Abs(point[0]) > 90 {
		return nil, fmt.Errorf("the latitude is %v; give latitude first and then longitude, in degrees", point[0])
	}
	z, ring := math.Sincos(point[0] * math.Pi / 180)
	y, x := math.Sincos(point[1] * math.Pi / 180)
	return append(to, ring*x, ring*y, z), nil
}

func (m *metric) distance(key float64) float64 {
	d := m.norm().root(key)
	if m.Sphere != nil {
		d = *m.Sphere * 2 * math.Asin(min(d/2, 1))
	}
	return d / m.unit
}

// newQuery returns the search for a point's neighbours.
func (m *metric) newQuery() query {
	if !m.ByRadius {
		return query{norm: m.norm(), count: m.Count}
	}
	d := m.Radius * m.unit
	if m.Sphere != nil {
		d = 2 * math.Sin(min(d / *m.Sphere, math.Pi)/2)
	}
	return query{norm: m.norm(), reach: m.norm().power(d)}
}

// learnUnit finds the largest distance from a point to its nearest other.
func (m *metric) learnUnit(ctx context.Context, t *tree) error {
	found, err := searchAll(ctx, t, query{norm: m.norm(), count: 1})
	if err == nil && len(t.ids) > 1 {
		m.unit = cmp.Or(m.distance(slices.Max(found.reach)), 1)
	}
	return err
}

// learnLengths settles the length between equal points, and the Gaussian's width.
func (m *metric) learnLengths(keys []float64) {
	longest := 0.0
	for _, key := range keys {
		longest = max(longest, key)
	}
	m.tiny = 1e-10 * m.distance(longest)
	if m.Sphere != nil {
		m.tiny = max(m.tiny, 1e-14**m.Sphere/m.unit) // one pole has many longitudes
	}
	shortest, equal := math.Inf(1), func(key float64) bool { return m.distance(key) <= m.tiny }
	for _, key := range keys {
		if key < shortest && !equal(key) {
			shortest = key
		}
	}
	if m.equalLength = cmp.Or(m.Radius, 1) / 2; !math.IsInf(shortest, 1) {
		m.equalLength = m.distance(shortest) / 2
	}
	if m.Weights == Gaussian && m.Width == 0 {
		distinct := slices.DeleteFunc(slices.Clone(keys), equal)
		if slices.Sort(distinct); len(distinct) > 0 {
			m.Width = m.distance(distinct[len(distinct)/2])
		}
		m.Width = cmp.Or(m.Width, 1)
	}
}

func (m *metric) weight(key float64) float64 {
	d := m.distance(key)
	switch {
	case m.Weights == Unit:
		return 1
	case m.Weights == Gaussian:
		// An outlier keeps its edges: a weight of 0 would be none.
		return max(math.Exp(-d*d/(2*m.Width*m.Width)), 1e-300)
	case d <= m.tiny:
		return 1 / m.equalLength
	}
	return 1 / d
}
