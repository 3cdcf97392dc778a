package datasets_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/gbflab/gbflab/datasets"
	"github.com/gbflab/gbflab/gbf/graph"
)

func county(t *testing.T, fips string) graph.Node {
	t.Helper()
	v, ok := datasets.Counties().Node(fips)
	if !ok {
		t.Fatalf("there is no county %s", fips)
	}
	return v
}

func TestCountiesFollowTheMap(t *testing.T) {
	g := datasets.Counties()
	for fips, want := range map[string][]string{
		"06037": {"06029", "06059", "06071", "06111"}, // Los Angeles
		"51540": {"51003"},                            // Charlottesville lies inside Albemarle
		"25019": {"25007"},                            // Nantucket is an island
		"08031": {"08001", "08005", "08059"},          // Denver
	} {
		var got []string
		for u := range g.Neighbors(county(t, fips)) {
			got = append(got, g.ID(u))
		}
		if !slices.Equal(got, want) {
			t.Errorf("%s borders %v, want %v", fips, got, want)
		}
	}
	sanFrancisco, manhattan := g.Coords(county(t, "06075")), g.Coords(county(t, "36061"))
	if km := floats.Distance(sanFrancisco, manhattan, 2); math.Abs(km/4135-1) > 0.015 || sanFrancisco[0] > manhattan[0] {
		t.Errorf("San Francisco is at %v and Manhattan at %v, %v km apart", sanFrancisco, manhattan, km)
	}
}

func TestCountiesUnemployment(t *testing.T) {
	clear(datasets.CountiesUnemployment()) // each call gives a copy
	rates := datasets.CountiesUnemployment()
	if len(rates) != datasets.Counties().Len() || math.Abs(floats.Sum(rates)-289.347) > 1e-9 {
		t.Errorf("got %d rates that sum to %v", len(rates), floats.Sum(rates))
	}
	for fips, want := range map[string]float64{"01001": 0.097, "06037": 0.127, "17031": 0.106} {
		if got := rates[county(t, fips)]; got != want {
			t.Errorf("%s has the rate %v, want %v", fips, got, want)
		}
	}
}
