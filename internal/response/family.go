package response

import (
	"fmt"
	"math"
)

// Auto stands for a parameter that is left to the data. It is untyped and fits
// an int32, so that it can be passed for a count as for a real number.
const Auto = math.MinInt32

// Family is a kernel with at least one parameter that is Auto.
type Family struct {
	// Name is the one that kernel.Parse reads.
	Name string
	// Shape is a spline's ε, or the only parameter of another kernel. S is a spline's s.
	Shape, S float64
}

// Member returns the family's kernel with the given parameters.
func (f *Family) Member(shape, s float64) Kernel {
	switch f.Name {
	case "spline":
		return NewSpline(s, shape)
	case "diffusion":
		return Diffusion(shape)
	case "decay":
		return Decay(shape)
	case "bandlimited":
		return Bandlimited(int(shape))
	}
	return AugmentedLaplacian(shape)
}

// Family returns the kernels to choose from, or nil if no parameter is Auto.
func (k Kernel) Family() *Family { return k.family }

// open returns the kernel of a family. Its error stops every use but a choice.
func open(name, parameter string) Kernel {
	return Family{Name: name, Shape: Auto}.kernel(name + ":" + parameter + "=auto")
}

func openSpline(s, eps float64) Kernel {
	describe := func(value float64) (text string, standIn float64) {
		if value == Auto {
			return "auto", 1
		}
		return fmt.Sprint(value), value
	}
	sText, anyS := describe(s)
	epsText, anyEps := describe(eps)
	if member := NewSpline(anyS, anyEps); member.err != nil {
		return member
	}
	return Family{Name: "spline", Shape: eps, S: s}.kernel("spline:s=" + sText + ",eps=" + epsText)
}

func (f Family) kernel(name string) Kernel {
	return Kernel{name: name, family: &f, err: fmt.Errorf("auto, as in %s, serves only a fit with that kernel alone", name)}
}

// closed returns an invalid kernel as one that no fit can complete.
func (k Kernel) closed() Kernel {
	k.family = nil
	return k
}
