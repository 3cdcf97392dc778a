package kernel

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/gbflab/gbflab/internal/response"
)

// Limits far above any real use.
const (
	maxText   = 10_000
	maxDegree = 100
)

// named are the kernels that Parse knows, with their parameters.
var named = map[string]struct {
	parameters []string
	example    string
	build      func(values []float64) Kernel
}{
	"trivial":     {nil, "trivial", func([]float64) Kernel { return Trivial() }},
	"laplacian":   {[]string{"delta"}, "laplacian:delta=1", func(v []float64) Kernel { return AugmentedLaplacian(v[0]) }},
	"polynomial":  {nil, "polynomial:c0=4,c1=-4,c2=1.1", func(v []float64) Kernel { return Polynomial(v...) }},
	"spline":      {[]string{"s", "eps"}, "spline:s=2,eps=0.001", func(v []float64) Kernel { return Spline(v[0], v[1]) }},
	"diffusion":   {[]string{"t"}, "diffusion:t=10", func(v []float64) Kernel { return Diffusion(v[0]) }},
	"decay":       {[]string{"s"}, "decay:s=4", func(v []float64) Kernel { return Decay(v[0]) }},
	"bandlimited": {[]string{"m"}, "bandlimited:m=10", func(v []float64) Kernel { return Bandlimited(int(v[0])) }},
}

// Parse reads a kernel as the command line names it:
//
//	trivial                  laplacian:delta=1     polynomial:c0=4,c1=-4,c2=1.1
//	spline:s=2,eps=0.001     diffusion:t=10        decay:s=4        bandlimited:m=10
//	sum(K; K; …)             convolve(K; K; …)     sqrt(K)
//	scale(K; by=2)           augment(K; delta=1)
//
// where K is any kernel. Every parameter must be given, in any order, but a
// polynomial's missing terms are 0. The value auto stands for gbf.Auto.
func Parse(text string) (Kernel, error) {
	if len(text) > maxText {
		return Kernel{}, fmt.Errorf("the kernel's text has %d characters, and the limit is %d", len(text), maxText)
	}
	k, err := parse(strings.ToLower(text))
	if err == nil && response.Kernel(k).Family() == nil {
		err = response.Kernel(k).Err()
	}
	if err != nil {
		return Kernel{}, err
	}
	return k, nil
}

func parse(text string) (Kernel, error) {
	text = strings.TrimSpace(text)
	if verb, rest, found := strings.Cut(text, "("); found {
		k, err := parseCombination(strings.TrimSpace(verb), rest)
		if errors.Is(err, errCombination) {
			return k, fmt.Errorf("%q is none of sum(K; K), convolve(K; K), sqrt(K), scale(K; by=2) and augment(K; delta=1)", text)
		}
		return k, err
	}
	name, list, _ := strings.Cut(text, ":")
	name = strings.TrimSpace(name)
	kind, known := named[name]
	if !known {
		return Kernel{}, fmt.Errorf("unknown kernel %q; the kernels are %s; try %s",
			name, strings.Join(slices.Sorted(maps.Keys(named)), ", "), named["spline"].example)
	}
	given, err := parseParameters(list)
	var values []float64
	switch {
	case err != nil:
	case name == "polynomial":
		values, err = polynomialTerms(given)
	default:
		values, err = inOrder(given, kind.parameters...)
	}
	if err == nil && name == "bandlimited" && (values[0] != math.Trunc(values[0]) || values[0] > math.MaxInt32 || values[0] < response.Auto) {
		err = fmt.Errorf("m is %v, not a number of eigenvectors", values[0])
	}
	if err != nil {
		return Kernel{}, fmt.Errorf("kernel %q: %w; try %s", text, err, kind.example)
	}
	return kind.build(values), nil
}

var errCombination = errors.New("not a combination of kernels")

// parseCombination reads what follows "verb(".
func parseCombination(verb, rest string) (Kernel, error) {
	arguments, closed := splitArguments(rest)
	parameter := map[string]string{"scale": "by", "augment": "delta"}[verb]
	var value float64
	if parameter != "" && len(arguments) == 2 {
		given, err := parseParameters(arguments[1])
		if value = given[parameter]; err != nil || value == response.Auto || !slices.Equal(slices.Collect(maps.Keys(given)), []string{parameter}) {
			return Kernel{}, errCombination
		}
		arguments = arguments[:1]
	} else if parameter != "" || !closed {
		return Kernel{}, errCombination
	}
	kernels := make([]Kernel, len(arguments))
	for i, argument := range arguments {
		var err error
		if kernels[i], err = parse(argument); err != nil {
			return Kernel{}, err
		}
	}
	switch {
	case verb == "sum":
		return Sum(kernels...), nil
	case verb == "convolve":
		return Convolve(kernels...), nil
	case verb == "scale":
		return kernels[0].Scale(value), nil
	case verb == "augment":
		return kernels[0].Augment(value), nil
	case verb == "sqrt" && len(kernels) == 1:
		return kernels[0].Sqrt(), nil
	}
	return Kernel{}, errCombination
}

// splitArguments splits at the semicolons outside inner brackets. It returns none
// unless the text ends with the bracket that closes the list.
func splitArguments(text string) (arguments []string, closed bool) {
	depth, start := 0, 0
	for i, c := range text {
		switch {
		case c == '(':
			depth++
		case c == ')' && depth > 0:
			depth--
		case c == ')' && i == len(text)-1:
			return append(arguments, text[start:i]), true
		case c == ')':
			return nil, false
		case c == ';' && depth == 0:
			arguments, start = append(arguments, text[start:i]), i+1
		}
	}
	return nil, false
}

func parseParameters(list string) (map[string]float64, error) {
	given := map[string]float64{}
	for item := range strings.SplitSeq(list, ",") {
		if item = strings.TrimSpace(item); item == "" {
			continue
		}
		name, number, found := strings.Cut(item, "=")
		name, number = strings.TrimSpace(name), strings.TrimSpace(number)
		value, err := strconv.ParseFloat(number, 64)
		if number == "auto" {
			value, err = response.Auto, nil
		}
		switch _, twice := given[name]; {
		case !found:
			return nil, fmt.Errorf("%q is not of the form name=number", item)
		case twice:
			return nil, fmt.Errorf("%s is given twice", name)
		case err != nil:
			return nil, fmt.Errorf("%s is %q, not a number or auto", name, number)
		}
		given[name] = value
	}
	return given, nil
}

// inOrder returns the values of exactly the given names.
func inOrder(given map[string]float64, names ...string) ([]float64, error) {
	for _, name := range slices.Sorted(maps.Keys(given)) {
		if !slices.Contains(names, name) {
			return nil, fmt.Errorf("%q is not one of its parameters", name)
		}
	}
	values := make([]float64, len(names))
	for i, name := range names {
		var found bool
		if values[i], found = given[name]; !found {
			return nil, fmt.Errorf("%s is missing", name)
		}
	}
	return values, nil
}

func polynomialTerms(given map[string]float64) ([]float64, error) {
	terms, degree := make([]float64, maxDegree+1), 0
	for k := range terms {
		name := "c" + strconv.Itoa(k)
		if value, found := given[name]; found {
			terms[k], degree = value, k
			delete(given, name)
		}
	}
	_, err := inOrder(given) // nothing may be left
	return terms[:degree+1], err
}
