package gbf

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/gbflab/gbflab/gbf/graph"
	"github.com/gbflab/gbflab/gbf/pum"
	"github.com/gbflab/gbflab/internal/solve"
)

// Fact is one line of a summary.
type Fact struct {
	Name, Value string
}

// Summary says what was fitted and how, with the warnings last. It is meant for
// people, and its wording may change.
func (r *Result) Summary() []Fact {
	p := r.pipeline
	operator, gamma := p.laplacian.String()+" Laplacian", fmt.Sprint(p.gamma)
	if p.operator != nil {
		operator = "own matrix"
	}
	if p.gamma == 0 {
		gamma += " (interpolation)"
	}
	facts := []Fact{
		{"graph", p.graph.String()},
		{"samples", strconv.Itoa(len(p.sampled))},
		{"operator", operator},
		{"kernel", p.kernel.String()},
		{"gamma", gamma},
	}
	if r.partition != nil {
		boundary := r.partition.Boundary()
		if p.operator != nil {
			boundary = pum.Principal
		}
		facts = append(facts, Fact{"partition", r.partition.String()}, Fact{"boundary", boundary.String()})
	}
	worst := r.leastAccurate()
	facts = append(facts,
		Fact{"route", r.routes()},
		Fact{"round-off", fmt.Sprintf("about %.0e of the largest value, at a condition number of %.0e", worst.Error, worst.Condition)},
		Fact{"time", r.elapsed.Round(10 * time.Microsecond).String()})
	for _, warning := range r.Warnings() {
		facts = append(facts, Fact{"warning", warning})
	}
	return facts
}

// String returns the summary as aligned lines.
func (r *Result) String() string {
	var lines []string
	for _, fact := range r.Summary() {
		lines = append(lines, fmt.Sprintf("%-10s %s", fact.Name, fact.Value))
	}
	return strings.Join(lines, "\n")
}

func (r *Result) routes() string {
	if r.partition == nil {
		return r.locals[0].solution.Route
	}
	count := map[string]int{}
	for _, local := range r.locals {
		if local.system != nil {
			count[local.solution.Route]++
		}
	}
	var parts []string
	for _, route := range slices.Sorted(maps.Keys(count)) {
		parts = append(parts, fmt.Sprintf("%s on %s", route, plural(count[route], "subdomain")))
	}
	return strings.Join(parts, ", ")
}

func (r *Result) leastAccurate() (worst solve.Solution) {
	for _, local := range r.locals {
		if local.solution.Error > worst.Error {
			worst = local.solution
		}
	}
	return worst
}

// Warnings lists what a user of the values should know.
func (r *Result) Warnings() []string {
	p := r.pipeline
	var warnings []string
	if r.partition != nil {
		warnings = r.partition.Warnings()
		var empty []string
		for j, local := range r.locals {
			if local.system == nil {
				empty = append(empty, strconv.Itoa(j))
			}
		}
		if empty != nil {
			warnings = append(warnings, fmt.Sprintf("%s with no sample, and so no fit: %s",
				plural(len(empty), "subdomain"), firstFew(len(empty), func(k int) string { return empty[k] })))
		}
	}
	aboutNodes := func(format string, test func(graph.Node) bool) {
		if nodes := nodesWhere(p.graph, test); nodes != nil {
			ids := firstFew(len(nodes), func(k int) string { return strconv.Quote(p.graph.ID(nodes[k])) })
			warnings = append(warnings, fmt.Sprintf(format, plural(len(nodes), "node"), ids))
		}
	}
	if p.operator == nil && p.laplacian == graph.Normalized {
		aboutNodes("the normalized Laplacian is taken as 0 at %s with no edge: %s",
			func(v graph.Node) bool { return p.graph.Degree(v) == 0 })
	}
	aboutNodes("no value at %s that no sample reaches: %s", func(v graph.Node) bool { return math.IsNaN(r.values[v]) })
	if worst := r.leastAccurate(); worst.Error > solve.AccurateError {
		warnings = append(warnings, fmt.Sprintf("the fit is ill-conditioned (condition number %.0e): values may be wrong by %.0e of the largest; %s",
			worst.Condition, worst.Error, conditionAdvice))
	}
	return warnings
}

func plural(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}

func firstFew(n int, name func(k int) string) string {
	const few = 10
	names := make([]string, min(n, few))
	for k := range names {
		names[k] = name(k)
	}
	if n > few {
		return fmt.Sprintf("%s and %d more", strings.Join(names, ", "), n-few)
	}
	return strings.Join(names, ", ")
}
