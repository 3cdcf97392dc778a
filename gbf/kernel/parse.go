package kernel

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/gbflab/gbflab/internal/solve"
)

const example = "spline:s=2,eps=0.001"

// Parse reads a kernel as the command line names it: "spline:s=2,eps=0.001".
// Every parameter must be given, in any order.
func Parse(text string) (Kernel, error) {
	name, list, _ := strings.Cut(strings.ToLower(text), ":")
	if name = strings.TrimSpace(name); name != "spline" {
		return Kernel{}, fmt.Errorf("unknown kernel %q; try %s", name, example)
	}
	values, err := parseParameters(list, "s", "eps")
	if err != nil {
		return Kernel{}, fmt.Errorf("kernel %q: %w; try %s", text, err, example)
	}
	k := solve.Spline(values[0], values[1])
	if err := k.Check(); err != nil {
		return Kernel{}, err
	}
	return Kernel(k), nil
}

// parseParameters returns the values in the order of the names.
func parseParameters(list string, names ...string) ([]float64, error) {
	values, given := make([]float64, len(names)), make([]bool, len(names))
	for item := range strings.SplitSeq(list, ",") {
		if strings.TrimSpace(item) == "" {
			continue
		}
		name, number, _ := strings.Cut(item, "=")
		name, number = strings.TrimSpace(name), strings.TrimSpace(number)
		k := slices.Index(names, name)
		if k < 0 {
			return nil, fmt.Errorf("%q is not one of its parameters, %s", name, strings.Join(names, " and "))
		}
		if given[k] {
			return nil, fmt.Errorf("%s is given twice", name)
		}
		value, err := strconv.ParseFloat(number, 64)
		if err != nil {
			return nil, fmt.Errorf("%s is %q, not a number", name, number)
		}
		values[k], given[k] = value, true
	}
	if k := slices.Index(given, false); k >= 0 {
		return nil, fmt.Errorf("%s is missing", names[k])
	}
	return values, nil
}
