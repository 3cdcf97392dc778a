package graphio_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/gbflab/gbflab/gbf/graphio"
)

type pointOptions = graphio.PointOptions

func features(list string) pointOptions {
	return pointOptions{Features: strings.Split(list, ","), SkipValues: true}
}

func onEarth(options pointOptions) pointOptions {
	options.Geographic, options.SkipValues = true, true
	return options
}

var goodPoints = []struct {
	text          string
	options       pointOptions
	want, mention string
}{
	{"id,x,y,t\n10,1,2,5\n9,3,4,\n2,5,6,7\n", pointOptions{}, "{[2 9 10] [[5 6] [3 4] [1 2]] [{t [0 2] [7 5]}] {[] []} []}", `3 points, 2 samples; ids from "id", values from "t", features from "x", "y"`},
	{"a;kind;b;t\n1,5;007;2;NA\n3;p;4;8\n4;q;5;\n", pointOptions{Values: []string{"T"}}, "{[1 2 3] [[1.5 2] [3 4] [4 5]] [{t [1] [8]}] {[] []} []}", `left out "kind"`},
	{"1 2 3\n4 5 NA\n", pointOptions{Values: []string{"3"}}, "{[1 2] [[1 2] [4 5]] [{value [0] [3]}] {[] []} []}", "rows numbered from 1"},
	{"id,a,b,c,d\n1.0,1,2,3,4\n", features("d,a..b"), "{[1] [[4 1 2]] [] {[] []} []}", `left out "c"`},
	{"x,a,b\n1,,3\n2,4,5\n", pointOptions{Values: []string{"a..b"}}, "{[1 2] [[1] [2]] [{a [1] [4]} {b [0 1] [3 5]}] {[] []} []}", "2 signals of 1 to 2 samples"},
	{"x,a,b\n1,,3\n", pointOptions{Values: []string{"a..b"}, SkipValues: true}, "{[1] [[1]] [] {[] []} []}", `left out "a", "b"`},
	{"a,b,kind\n1,2,\n3,4,oak\n", pointOptions{Content: graphio.LabelContent}, "{[1 2] [[1 2] [3 4]] [] {[1] [oak]} []}", `labels from "kind"`},
	{"a,digit\n1,\n3,7.0\n", pointOptions{Content: graphio.LabelContent}, "{[1 2] [[1] [3]] [] {[1] [7]} []}", `labels from "digit"`},
	{"a,t\n1,\n3,7\n", pointOptions{Content: graphio.SampledContent}, "{[1 2] [[1] [3]] [] {[] []} [1]}", "1 sampled node"},
	{"a,b\n1,2\n", pointOptions{Content: graphio.SampledContent}, "{[1] [[1 2]] [] {[] []} []}", "1 point;"},
	{"lat,lon,alt,h0,h1\n40,8,90,1,2\n", pointOptions{Values: []string{"h0"}}, "{[1] [[8 40]] [{h0 [0] [1]}] {[] []} []}", `coordinates alone, not by "alt", "h1"`},
	{"h0,z,y,x,h1\n1,2,3,4,5\n", pointOptions{Values: []string{"h0"}}, "{[1] [[4 3 2]] [{h0 [0] [1]}] {[] []} []}", `left out "h1"`},
	{"Station code,Easting (m),Northing (m),t\n7,1,2,3\n", pointOptions{}, "{[7] [[1 2]] [{t [0] [3]}] {[] []} []}", `ids from "Station code"`},
	{"x,a,y\n1,2,3\n", pointOptions{Values: []string{"y"}}, "{[1] [[1 2]] [{y [0] [3]}] {[] []} []}", `features from "x", "a"`},
	{"t_x,t_y,a,value\n1,2,3,4\n", pointOptions{}, "{[1] [[1 2 3]] [{value [0] [4]}] {[] []} []}", `features from "t_x", "t_y", "a"`},
	{"x,y,a,b\n1,1,5,\n2,2,,\n3,3,,6\n", pointOptions{Content: graphio.SampledContent}, "{[1 2 3] [[1 1] [2 2] [3 3]] [] {[] []} [0 2]}", `values from "a", "b"`},
	{"x,y,lat,lon\n1,2,40,100\n", onEarth(pointOptions{}), "{[1] [[40 100]] [] {[] []} []}", `left out "x", "y"`},
	{"x,y,h0\n100,40,1\n", onEarth(pointOptions{}), "{[1] [[40 100]] [] {[] []} []}", `latitude from "y"`},
	{"x,y,t\n1,2,3\n\nSource: survey\n,see over,\n", pointOptions{}, "{[1] [[1 2]] [{t [0] [3]}] {[] []} []}", "notes below the table, from line 4"},
	{",x,t\nFaro,1,2\n", pointOptions{}, "{[Faro] [[1]] [{t [0] [2]}] {[] []} []}", "ids from column 1"},
	{"city,x,t\nFaro,1,2\n", pointOptions{}, "{[Faro] [[1]] [{t [0] [2]}] {[] []} []}", `ids from "city"`},
	{"city,x,t\nFaro,1,2\nFaro,3,\n", pointOptions{}, "{[1 2] [[1] [3]] [{t [0] [2]}] {[] []} []}", `left out "city"`},
	{"lat,lon\n40.5N,3.25 W\n", onEarth(pointOptions{}), "{[1] [[40.5 -3.25]] [] {[] []} []}", `latitude from "lat"`},
	{"a..b,c\n1,2\n", features("a..b"), "{[1] [[1]] [] {[] []} []}", `features from "a..b"`},
	{"id,x,value\n1,2,3\n", pointOptions{SkipValues: true}, "{[1] [[2]] [] {[] []} []}", `left out "value"`},
	{"house_id,zone_id,a,value\n5,1,2,3\n", pointOptions{}, "{[5] [[2]] [{value [0] [3]}] {[] []} []}", `left out "zone_id"`},
	{"zone_id,id,a,value\n5,1,2,3\n", pointOptions{}, "{[1] [[2]] [{value [0] [3]}] {[] []} []}", `left out "zone_id"`},
	{",x,value\n0,2,3\n", pointOptions{}, "{[1] [[2]] [{value [0] [3]}] {[] []} []}", "--id 1"},
	{"name,a,b\nx,1,2\ny,3,4\n", features("a,b"), "{[x y] [[1 2] [3 4]] [] {[] []} []}", `ids from "name"`},
	{"area,rooms\n50,1\n250,4\n", features("1..2"), "{[1 2] [[50 1] [250 4]] [] {[] []} []}", `"area" dominates`},
	{"lon,lat\n100,40\n", features("lon,lat"), "{[1] [[100 40]] [] {[] []} []}", "--metric great-circle"},
	{"Longitude (°),height,Lat\n100,7,40\n", onEarth(pointOptions{}), "{[1] [[40 100]] [] {[] []} []}", `latitude from "Lat"`},
	{"lon,lat\n100,40\n", onEarth(features("lon,lat")), "{[1] [[40 100]] [] {[] []} []}", `longitude from "lon"`},
	{"x,y\n100,40\n", onEarth(pointOptions{}), "{[1] [[40 100]] [] {[] []} []}", `latitude from "y"`},
	{"p,q\n100,40\n", onEarth(features("q,p")), "{[1] [[40 100]] [] {[] []} []}", `latitude from "q"`},
}

var badPoints = []struct {
	text    string
	options pointOptions
	want    string
}{
	{"x,y,value\n1,2,3\n4,5\n", pointOptions{}, "line 3: the row has 2 cells"},
	{"x,y,value\n1,2,3\n4,5,6,7\n", pointOptions{}, "line 3: the row has 4 cells"},
	{"x,y,value\n1,2,3\n4,NaN,6\n", pointOptions{}, `line 3: the point lacks a feature: "y" holds "NaN"`},
	{"x,y,value\n1,2,3\n,5,6\n", pointOptions{}, `line 3: the point lacks a feature: "x"`},
	{"a,b,value\n1,2,3\n4,inf,6\n", pointOptions{}, `line 3: "inf" in "b" is not a finite number`},
	{"x,y,value\n1,2 m,3\n", pointOptions{}, `line 2: "2 m" in "y"`},
	{"id,x,value\na,1,2\n\nb\nc,3,4\n", pointOptions{}, "line 4: the row has 1 cell"},
	{"Prices\nx,value\n1,\n", pointOptions{}, `no row has a value in "value"; skipped line 1`},
	{"x,value\n1e200,3\n", pointOptions{}, "line 2: the feature 1e200"},
	{"x,kind\n1,oak\n", features("x,kind"), `line 2: "kind" cannot be a feature`},
	{"id,x\n7,1\n8,2\n7,3\n", features("x"), `line 4: the id "7" in "id" is also on line 2`},
	{"id,x\n7,1\nNA,2\n", features("x"), "line 3: the point has no id"},
	{"id,x\n7,1\nTotal,1\n", features("x"), "line 3: \"Total\" looks like a row of totals"},
	{"a,b\n1,2\n", features("b..a"), `line 1: the range "b..a" is empty`},
	{"a,b\n1,2\n", features("a..c"), `no column "c"`},
	{"a,b\n1,2\n", features("a,a..b"), `"a" is named twice`},
	{"a,b\n1,2\n", pointOptions{Values: []string{"b"}, Features: []string{"a..b"}}, `"b" is named twice`},
	{"a,b\n1,2\n", pointOptions{}, `--value from "a", "b"`},
	{"id,value\n1,2\n", pointOptions{}, "no numeric column is left"},
	{"x,value\n1,\n", pointOptions{}, "no samples"},
	{"lat,lon\n100,40\n", onEarth(pointOptions{}), "line 2: the latitude 100"},
	{"lat,lon\n40,400\n", onEarth(pointOptions{}), "line 2: the longitude 400"},
	{"p,q\n10,40\n", onEarth(pointOptions{}), "--features LAT,LON"},
	{"lat,lon,h\n10,40,1\n", onEarth(features("lat..h")), "need two features"},
}

func showPoints(p graphio.Points) string {
	return fmt.Sprintf("{%v %v %v %v %v}", p.IDs, p.Features, p.Signals, p.Labels, p.Sampled)
}

func TestReadPoints(t *testing.T) {
	for _, c := range goodPoints {
		points, report, err := graphio.ReadPoints(strings.NewReader(c.text), "f", c.options)
		if err != nil || showPoints(points) != c.want || !strings.Contains(report.String(), c.mention) {
			t.Errorf("%q: got %v, %v and\n%v\nwant %s and %s", c.text, points, err, report, c.want, c.mention)
		}
	}
}

func TestReadPointsRefuses(t *testing.T) {
	for _, c := range badPoints {
		_, _, err := graphio.ReadPoints(strings.NewReader(c.text), "f", c.options)
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%q: got %v, want %s", c.text, err, c.want)
		}
	}
}
