package bounds

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"text/tabwriter"
)

// Bound is one inequality, Actual ≤ Value, evaluated on the user's data. It is
// guaranteed, up to round-off, only if [Bound.Holds].
type Bound struct {
	// Name says which result this is, and Statement gives its formula.
	Name, Statement string
	// Value is the right-hand side. It is NaN where a failed hypothesis leaves
	// the formula without a meaning.
	Value float64
	// Actual is the quantity that is bounded, or NaN where it cannot be computed.
	Actual float64
	// Ingredients are the numbers behind Value and Actual. Each function lists
	// the names of its own.
	Ingredients []Ingredient
	// Hypotheses are the assumptions of the result, each checked.
	Hypotheses []Hypothesis
	// Warnings say where round-off spoils a number or keeps it from being computed,
	// and where it depends on the choice of eigenvectors.
	Warnings []string
}

// Ingredient is a number that goes into a bound.
type Ingredient struct {
	Name  string
	Value float64
	// Each is nil, unless the ingredient has a value at each node or for each
	// subdomain. Value is then the largest of them.
	Each []float64
}

// Hypothesis is an assumption of a result.
type Hypothesis struct {
	Statement string
	// Failure says where and how it fails. It is empty if the hypothesis holds.
	Failure string
}

// Holds reports whether all hypotheses hold.
func (b Bound) Holds() bool {
	return b.Name != "" && !slices.ContainsFunc(b.Hypotheses, func(h Hypothesis) bool { return h.Failure != "" })
}

// Ingredient returns the ingredient of that name. If there is none, its Value
// is NaN.
func (b Bound) Ingredient(name string) Ingredient {
	for _, ingredient := range b.Ingredients {
		if ingredient.Name == name {
			return ingredient
		}
	}
	return Ingredient{Name: name, Value: math.NaN()}
}

// String returns the statement, then the numbers and hypotheses as aligned lines.
func (b Bound) String() string {
	if b.Name == "" {
		return "no bound"
	}
	var text strings.Builder
	table := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	row := func(name, value string) {
		_, _ = fmt.Fprintf(table, "\n  %s\t%s", name, value) // a Builder cannot fail
	}
	value := formatNumber(b.Value)
	if !b.Holds() && !math.IsNaN(b.Value) {
		value += " (not guaranteed)"
	}
	row("bound", value)
	row("actual", formatNumber(b.Actual))
	for _, ingredient := range b.Ingredients {
		value := formatNumber(ingredient.Value)
		if len(ingredient.Each) > 1 && !math.IsNaN(ingredient.Value) {
			value += fmt.Sprintf(" (largest of %d)", len(ingredient.Each))
		}
		row(ingredient.Name, value)
	}
	for _, h := range b.Hypotheses {
		if h.Failure == "" {
			row("holds", h.Statement)
		} else {
			row("FAILS", h.Statement+": "+h.Failure)
		}
	}
	for _, warning := range b.Warnings {
		row("warning", warning)
	}
	_ = table.Flush()
	return b.Name + ": " + b.Statement + text.String()
}

func formatNumber(x float64) string {
	if math.IsNaN(x) {
		return "not available"
	}
	return fmt.Sprintf("%.4g", x)
}

func newBound(name, statement string) Bound {
	return Bound{Name: name, Statement: statement, Value: math.NaN(), Actual: math.NaN()}
}

func (b *Bound) add(name string, value float64) {
	b.Ingredients = append(b.Ingredients, Ingredient{Name: name, Value: value})
}

func (b *Bound) addEach(name string, values []float64) {
	b.Ingredients = append(b.Ingredients, Ingredient{name, slices.Max(values), values})
}

// assume records a hypothesis, and reports whether it holds.
func (b *Bound) assume(statement, failure string) bool {
	b.Hypotheses = append(b.Hypotheses, Hypothesis{statement, failure})
	return failure == ""
}

// warn records a warning once, unless it is empty.
func (b *Bound) warn(warning string) {
	if warning != "" && !slices.Contains(b.Warnings, warning) {
		b.Warnings = append(b.Warnings, warning)
	}
}

// orError keeps a half-made bound from being returned beside an error.
func (b Bound) orError(err error) (Bound, error) {
	if err != nil {
		return Bound{}, err
	}
	return b, nil
}

// unless returns the text of a failure, or "" if the condition holds.
func unless(holds bool, format string, args ...any) string {
	if holds {
		return ""
	}
	return fmt.Sprintf(format, args...)
}
