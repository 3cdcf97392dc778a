package graphio_test

import (
	"strings"
	"testing"

	"github.com/gbflab/gbflab/gbf/graphio"
)

var goodLabels = []struct{ text, want, warning string }{
	{"node,label\n2,oak\n1,'=ash\n0,\n", "2=oak 1==ash", "1 row with no label (line 4)"},
	{"2\toak\n1\tash\n", "2=oak 1=ash", ""},
	{"Faro,oak tree\nPorto,ash tree\n", "Faro=oak tree Porto=ash tree", ""},
	{"Ort;Baum\nFaro;oak\nPorto;ash\n", "Faro=oak Porto=ash", "line 1 for the header"},
	{",node,x,kind,note\n0,2,5,1.0,ok\n1,1,5,,\n2,0,5,2.0,\n", "2=1 0=2", "no label"},
	{"node,label,score\n2,007,1\n1,7,0.5\n", "2=007 1=7", "are two classes"},
	{"node,class\n2,+\n1,-\n2,+\n", "2=+ 1=-", "1 repeated label"},
	{"node,class\n2,mild\n1,none\n", "2=mild", `read "none" in "class" as no label`},
}

func TestReadLabels(t *testing.T) {
	g := graphWithIDs(t, sampleIDs...)
	for _, c := range goodLabels {
		labels, report, err := graphio.ReadLabels(strings.NewReader(c.text), "f", g, graphio.SampleOptions{})
		if got := pairs(g, labels.Nodes, labels.Values); err != nil || got != c.want {
			t.Errorf("%q: got %s and %v, want %s", c.text, got, err, c.want)
		}
		checkWarning(t, report, c.warning)
	}
}

func TestNamesAsLabelsGetAWarning(t *testing.T) {
	_, report, err := graphio.ReadLabels(strings.NewReader("Id,Label,group\n1,Ann,0\n2,Bo,\n"), "f", graphWithIDs(t, "1", "2"), graphio.SampleOptions{})
	if err != nil {
		t.Fatal(err)
	}
	checkWarning(t, report, "a label of its own")
}

func TestReadLabelsRefuses(t *testing.T) {
	g := graphWithIDs(t, sampleIDs...)
	for _, c := range []struct {
		text  string
		line  int
		cause string
	}{
		{"node,label\n1,a\n2,b\n1,b\n", 4, `"b" here and "a" on line 2`},
		{"node,label\n1,NA\n", 0, "no labels"},
		{"Fero,a\nPorto,a\n", 1, `no node "Fero"`},
		{"node,a,b\n1,x,y\n", 1, "--value"},
	} {
		_, _, err := graphio.ReadLabels(strings.NewReader(c.text), "f", g, graphio.SampleOptions{})
		checkError(t, err, c.line, c.cause)
	}
}

var goodNodes = map[string]string{
	"2\n1\n2\n":                       "2 1",
	"2":                               "2",
	"Done\nnode\n2\n1\n":              "2 1",
	"Ort\nDock 4\nFaro\n":             "Dock 4 Faro",
	"node,value\n2,5\n0,\n1,6\n2,7\n": "2 1",
	"node,a,b\n2,5,\n0,,\n1,,6\n":     "2 1",
	"rank,node\n1,Faro\n2,0\n":        "Faro 0",
	"node,kind\n2,oak\n0,\n":          "2",
	"node,note\n2,new\n0,\n":          "2 0",
	"node,value\n":                    "",
	"station\n":                       "",
	"node,value\n2,\n":                "",
}

func TestReadNodes(t *testing.T) {
	g := graphWithIDs(t, append([]string{"Dock 4"}, sampleIDs...)...)
	for text, want := range goodNodes {
		nodes, _, err := graphio.ReadNodes(strings.NewReader(text), "f", g, graphio.SampleOptions{})
		var ids []string
		for _, v := range nodes {
			ids = append(ids, g.ID(v))
		}
		if got := strings.Join(ids, " "); err != nil || got != want {
			t.Errorf("%q: got %s and %v, want %s", text, got, err, want)
		}
	}
	_, _, err := graphio.ReadNodes(strings.NewReader("55\n1\n"), "f", g, graphio.SampleOptions{})
	checkError(t, err, 1, `no node "55"`)
}
