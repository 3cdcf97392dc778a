package graphio_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/gbflab/gbflab/gbf/graphio"
)

var goodCoords = map[string]string{
	"node,x,y\n2,3,4\n1,5,6\n9,,\n": "[5 6] [3 4]",
	"2 3 4\n1 5 6\n":                "[5 6] [3 4]",
	"5 6\n3 4\n":                    "[5 6] [3 4]",
	"x,y\n5,6\n3,4\n":               "[5 6] [3 4]",
	"0.5 6 7\n3 4 8\n":              "[0.5 6 7] [3 4 8]",
	"Id,Label,size,X,Y,Z\n1,a,9,5,6,7\n2,b,9,3,4,8\n":               "[5 6 7] [3 4 8]",
	"code;lat;lon;alt\n1;6,5;5;0\n2;4;3;0\n":                        "[5 6.5] [3 4]",
	"Numéro,Latitude,Longitude\n1,48°30'00N,3°7'30\"W\n2,4°S,3°E\n": "[-3.125 48.5] [3 -4]",
}

func TestReadCoords(t *testing.T) {
	for text, want := range goodCoords {
		g, _, err := graphio.ReadCoords(strings.NewReader(text), "f", graphWithIDs(t, "1", "2"), graphio.CoordOptions{})
		if err != nil {
			t.Errorf("%q: %v", text, err)
		} else if got := fmt.Sprint(g.Coords(0), g.Coords(1)); got != want {
			t.Errorf("%q: got %s, want %s", text, got, want)
		}
	}
}

func TestReadCoordsRefuses(t *testing.T) {
	for _, c := range []struct {
		text  string
		line  int
		cause string
	}{
		{"node,x,y\n1,5,6\n", 0, `node "2" has no position`},
		{"0 5 6\n1 3 4\n", 0, "--first-id 0"},
		{"node,x,y\n1,5,6\n2,3,\n", 3, "lacks a coordinate"},
		{"node,x,y\n1,5,6\n2,3,4\n1,0,0\n", 4, "on line 2"},
		{"x,y\n5,6\n", 1, "2 nodes and 1 row"},
		{"node,a,b,c,d\n1,1,1,1,1\n2,2,2,2,2\n", 1, "--coord-columns"},
		{"node,lat,lon\n1,4°N,3°E\n2,4°E,3°E\n", 3, "not an angle"},
	} {
		_, _, err := graphio.ReadCoords(strings.NewReader(c.text), "f", graphWithIDs(t, "1", "2"), graphio.CoordOptions{})
		checkError(t, err, c.line, c.cause)
	}
}
