package tune

import (
	"context"
	"math"
	"strconv"

	"github.com/gbflab/gbflab/internal/response"
	"github.com/gbflab/gbflab/internal/solve"
)

const (
	// maxPower is the largest s of a spline that is tried.
	maxPower = 8
	// coarse is the distance between the positions of the first pass. For ε it is a power of ten.
	coarse = 4
	// The first pass runs from smooth to rough. A search may go on to smoothest and roughest.
	smoothest, smooth, rough, roughest = -9 * coarse, -4 * coarse, 1 * coarse, 2 * coarse
	// middle is where the shape lies if the samples are too few to tell.
	middle = -2 * coarse
)

// setting is an operator, and a position on the axis of the kernel's shape parameter.
type setting struct{ operator, position int }

// extent is where an operator's spectrum starts, and a typical eigenvalue from there: the
// geometric mean of the diagonal, which one heavy edge does not sway. A shape in that unit does not depend on the unit of the weights.
type extent struct{ floor, unit float64 }

func (p Problem) extents(ctx context.Context) ([]extent, error) {
	list := make([]extent, len(p.Operators))
	for i, operator := range p.Operators {
		o := operator(nil, false)
		floor, err := o.Floor(ctx)
		if err != nil {
			return nil, err
		}
		logs, count := 0.0, 0.0
		for row := range o.Len() {
			if size := o.At(row, row) - floor; size > 0 {
				logs, count = logs+math.Log(size), count+1
			}
		}
		list[i] = extent{floor, math.Exp(logs / max(count, 1))}
	}
	return list, nil
}

// hasAxis reports whether the kernel's shape is to be chosen.
func (p Problem) hasAxis() bool { return p.Kernel.Family() != nil && p.Kernel.Family().Shape == Auto }

// kernels returns those of a setting: one, or a spline for each s.
func (s *search) kernels(at setting) (list []response.Kernel) {
	family := s.Kernel.Family()
	if family == nil {
		return []response.Kernel{s.Kernel}
	}
	shape, e, decades := family.Shape, s.extents[at.operator], float64(at.position)/coarse
	switch {
	case !s.hasAxis():
	case family.Name == "spline":
		shape = Rounded(e.unit*math.Pow(10, decades)) - e.floor
	case family.Name == "diffusion":
		shape = Rounded(math.Pow(10, -max(decades, -6)/2) / e.unit)
	case family.Name == "decay":
		shape = Rounded(math.Exp2(-decades / 2))
	case family.Name == "bandlimited":
		shape = math.Ceil(min(float64(len(s.Samples)), 1000) * math.Pow(3, decades))
	default:
		shape = Rounded(e.unit * math.Pow(10, -decades))
	}
	if family.S != Auto {
		return []response.Kernel{family.Member(shape, family.S)}
	}
	for power := 1; power <= s.maxPower; power++ {
		list = append(list, family.Member(shape, float64(power)))
	}
	return list
}

// Rounded keeps a parameter short to print, and long enough to follow a change of unit.
func Rounded(x float64) float64 {
	x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'e', 9, 64), 64) // it reads what it wrote
	return x
}

// affordablePowers returns the largest s whose fit takes about a second, and the
// largest that takes a few times as long as s = 2. Both are at least 2. A fit costs the
// cheaper of two routes: by the entries of (εI + L)^s, or by the kernel's columns.
func (s *search) affordablePowers() (cheap, dear int) {
	const second, ratio = 1e9, 2.5
	l, n, samples := s.Operators[0](nil, false), float64(s.Adjacency.Len()), float64(len(s.Samples))
	fill := float64(s.patches[0].symbolic.Entries) / float64(s.patches[0].operators[0].Len())
	cost := func(power int) float64 {
		byColumns := samples * (0.5*float64(power)*fill*n + 0.3*samples*samples)
		return min(600*solve.EstimateEntries(l.Matrix, power, l.Len()), byColumns)
	}
	largest := func(limit float64) int {
		power := 2
		for power < maxPower && cost(power+1) <= limit {
			power++
		}
		return power
	}
	return largest(second), largest(max(second, ratio*cost(2)))
}
