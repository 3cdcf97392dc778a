package solve

import (
	"errors"
	"fmt"
	"math"
)

// maxPower bounds the work of a spline. Beyond it the kernel is in effect a
// diffusion kernel.
const maxPower = 64

// Kernel is the spline kernel (εI + L)^(−s). Its fields are unexported because
// the public kernel.Kernel has this type underneath.
type Kernel struct {
	named  bool
	s, eps float64
}

// Spline returns the kernel (εI + L)^(−s).
func Spline(s, eps float64) Kernel { return Kernel{true, s, eps} }

// Eps returns ε.
func (k Kernel) Eps() float64 { return k.eps }

func (k Kernel) String() string {
	if !k.named {
		return "none"
	}
	return fmt.Sprintf("spline:s=%v,eps=%v", k.s, k.eps)
}

// Check returns an error for parameters that suit no operator.
func (k Kernel) Check() error {
	switch {
	case !k.named:
		return errors.New("no kernel is named; try kernel.Spline(2, 0.001)")
	case k.s < 1 || k.s > maxPower || k.s != math.Trunc(k.s):
		return fmt.Errorf("the spline's s is %v; it must be a whole number from 1 to %d", k.s, maxPower)
	case math.IsNaN(k.eps) || math.IsInf(k.eps, 0):
		return fmt.Errorf("the spline's eps is %v; it must be finite", k.eps)
	}
	return nil
}
