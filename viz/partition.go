package viz

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/go-echarts/go-echarts/v2/charts"
	"github.com/go-echarts/go-echarts/v2/opts"

	"github.com/gbflab/gbflab/gbf/graph"
	"github.com/gbflab/gbflab/gbf/pum"
)

// PartitionFigure is a graph whose nodes are coloured by cluster.
type PartitionFigure struct {
	partition *pum.Partition
	title     string
}

// Partition draws each cluster in a colour, and its centre as a diamond that
// bears its index. Nodes that lie in several subdomains, the overlap, have a
// grey halo, and nodes in no cluster are grey crosses.
func Partition(partition *pum.Partition) PartitionFigure {
	return PartitionFigure{partition: partition}
}

// Title sets the text above the figure.
func (f PartitionFigure) Title(text string) PartitionFigure {
	f.title = text
	return f
}

// Show displays the figure in a notebook cell; see [Figure].
func (f PartitionFigure) Show() error { return show(f) }

// Save writes the figure as an HTML page; see [Figure].
func (f PartitionFigure) Save(path string) error { return save(f, path) }

const noCluster = -1

func (f PartitionFigure) panel() (panel, error) {
	if f.partition == nil {
		return panel{}, errors.New("the partition is nil; a fit has one only if its pipeline has a Partition step")
	}
	c, err := newGraphChart(f.partition.Graph())
	if err != nil {
		return panel{}, err
	}
	cluster, subdomains := memberships(f.partition)
	colors := clusterColors(c.graph, cluster, f.partition.Len())

	// One layer for each colour, not each cluster, keeps thousands of clusters quick.
	colored := make([][]graph.Node, len(categorical))
	var overlap, outside []graph.Node
	for i, j := range cluster {
		v := graph.Node(i)
		c.details[v] = describeMembership(j, subdomains[v])
		if j == noCluster {
			outside = append(outside, v)
		} else {
			colored[colors[j]] = append(colored[colors[j]], v)
		}
		if len(subdomains[v]) > 1 {
			overlap = append(overlap, v)
		}
	}
	c.add(charts.SingleSeries{Name: "overlap", SymbolSize: c.dot * 2.4, ItemStyle: &opts.ItemStyle{Color: faintGray}}, c.marks(overlap))
	for k, color := range categorical {
		c.add(charts.SingleSeries{SymbolSize: c.dot, ItemStyle: &opts.ItemStyle{Color: color}}, c.marks(colored[k]))
	}
	c.addMissing("in no cluster", outside)
	addCenters(c, f.partition.Centers(), colors)
	if f.partition.Len() > len(categorical) {
		c.notes = append(c.notes, fmt.Sprintf("The %d clusters share %d colours.", f.partition.Len(), len(categorical)))
	}
	return c.panel(f.title)
}

func addCenters(c *graphChart, centers []graph.Node, colors []int) {
	const mostLabels = 40 // more would bury the graph
	diamond := charts.SingleSeries{Name: "centre", Symbol: "diamond", SymbolSize: c.dot + 4}
	if len(centers) > mostLabels {
		diamond.ItemStyle = &opts.ItemStyle{Color: ink}
		c.add(diamond, c.marks(centers))
		return
	}
	for j := range centers {
		diamond.Id, diamond.SymbolSize = strconv.Itoa(j), 28 // chart.js shows the id as the label
		diamond.ItemStyle = &opts.ItemStyle{Color: categorical[colors[j]], BorderColor: ink, BorderWidth: 1.5}
		diamond.Label = &opts.Label{Show: opts.Bool(true), Position: "inside", FontWeight: "bold"}
		c.add(diamond, c.marks(centers[j:j+1]))
	}
}

// memberships returns each node's cluster, and the subdomains that hold it.
func memberships(p *pum.Partition) (cluster []int, subdomains [][]int) {
	cluster = slices.Repeat([]int{noCluster}, p.Graph().Len())
	subdomains = make([][]int, len(cluster))
	for j := range p.Len() {
		for _, v := range p.Cluster(j) {
			cluster[v] = j
		}
		for _, v := range p.Subdomain(j) {
			subdomains[v] = append(subdomains[v], j)
		}
	}
	return cluster, subdomains
}

func describeMembership(cluster int, subdomains []int) string {
	if cluster == noCluster {
		return "in no cluster"
	}
	text := fmt.Sprint("cluster ", cluster)
	if len(subdomains) > 1 {
		names := make([]string, len(subdomains))
		for i, j := range subdomains {
			names[i] = strconv.Itoa(j)
		}
		text += "; subdomains " + strings.Join(names, ", ")
	}
	return text
}

// clusterColors gives each cluster an index into categorical. Colours go round
// in turn, skipping those of adjacent clusters while any other is left.
func clusterColors(g *graph.Graph, cluster []int, clusters int) []int {
	earlier := make([][]int, clusters)
	for edge := range g.Edges() {
		i, j := min(cluster[edge.From], cluster[edge.To]), max(cluster[edge.From], cluster[edge.To])
		if i != j && i != noCluster {
			earlier[j] = append(earlier[j], i)
		}
	}
	colors := make([]int, clusters)
	for j := range colors {
		for step := range len(categorical) + 1 {
			colors[j] = (j + step) % len(categorical)
			if !slices.ContainsFunc(earlier[j], func(i int) bool { return colors[i] == colors[j] }) {
				break
			}
		}
	}
	return colors
}
