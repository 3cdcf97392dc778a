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
	for text, want := range map[string]string{
		"":                     "unknown kernel",
		"splines:s=2,eps=1":    `unknown kernel "splines"`,
		"spline":               "s is missing",
		"spline:s=2":           "eps is missing",
		"spline:s=2,eps=0,001": `"001" is not of the form name=number`,
		"spline:s=2,s=3,eps=1": "s is given twice",
		"spline:s=two,eps=1":   `s is "two"`,
		"spline:s=-2,eps=1":    "s is -2",
		"spline:s=2,eps=inf":   "eps is +Inf",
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
	f.Fuzz(func(t *testing.T, text string) {
		k, err := kernel.Parse(text)
		if err != nil {
			return
		}
		if again, err := kernel.Parse(k.String()); err != nil || again.String() != k.String() {
			t.Errorf("%q prints as %q, which reads as %v, %v", text, k, again, err)
		}
	})
}
