package kernel_test

import (
	"strings"
	"testing"

	"github.com/gbflab/gbflab/gbf/kernel"
)

func TestParse(t *testing.T) {
	for _, text := range []string{"spline:s=2,eps=0.001", " Spline: EPS = 1e-3, s=2.0,"} {
		if k, err := kernel.Parse(text); err != nil || k.String() != "spline:s=2,eps=0.001" {
			t.Errorf("%q: got %v, %v", text, k, err)
		}
	}
	for _, k := range []kernel.Kernel{
		kernel.Trivial(), kernel.AugmentedLaplacian(2), kernel.Polynomial(1, 0, -1e-9), kernel.Spline(0.5, 0), kernel.Diffusion(-1),
		kernel.Sum(kernel.Decay(4).Sqrt(), kernel.Convolve(kernel.Bandlimited(7).Augment(1e6), kernel.Trivial()).Scale(2)),
	} {
		if again, err := kernel.Parse(k.String()); err != nil || again.String() != k.String() {
			t.Errorf("%v reads back as %v, %v", k, again, err)
		}
	}
	for text, want := range map[string]string{
		"trivial:s=1":                `"s" is not one of its parameters`,
		"bandlimited:m=2.5":          "m is 2.5",
		"bandlimited:m=0":            "at least 1",
		"polynomial:c101=1":          `"c101" is not one`,
		"sum(trivial":                "is none of",
		"sum(trivial))":              "is none of",
		"sum()":                      "unknown kernel",
		"scale(trivial)":             "is none of",
		"scale(trivial; t=2)":        "is none of",
		"sqrt(trivial; trivial)":     "is none of",
		"sum(decay:s=0)":             "s is 0",
		strings.Repeat("sum(", 5000): "the limit is",
		"":                           "unknown kernel",
		"splines:s=2,eps=1":          `unknown kernel "splines"`,
		"spline":                     "s is missing",
		"spline:s=2":                 "eps is missing",
		"spline:s=2,eps=0,001":       `"001" is not of the form name=number`,
		"spline:s=2,s=3,eps=1":       "s is given twice",
		"spline:s=two,eps=1":         `s is "two"`,
		"spline:s=-2,eps=1":          "s is -2",
		"spline:s=2,eps=inf":         "eps is +Inf",
	} {
		if _, err := kernel.Parse(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want an error with %q", text, err, want)
		}
	}
}

// Whatever is accepted prints in a form that reads back the same.
func FuzzParse(f *testing.F) {
	f.Add("spline:s=2,eps=0.001")
	f.Add("SPLINE: eps=-0x1p-3 ,s=64")
	f.Add("sum(scale(polynomial:c3=1; by=2); sqrt(augment(bandlimited:m=3; delta=1)))")
	f.Fuzz(func(t *testing.T, text string) {
		k, err := kernel.Parse(text)
		if err != nil {
			return
		}
		if again, err := kernel.Parse(k.String()); len(k.String()) <= 10_000 && (err != nil || again.String() != k.String()) {
			t.Errorf("%q prints as %q, which reads as %v, %v", text, k, again, err)
		}
	})
}
