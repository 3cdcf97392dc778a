// Package viz draws signals, partitions and error curves with ECharts.
//
// A figure is an immutable value, built in steps that never fail:
//
//	fig := viz.Signal(g, res.Values()).Ring(res.Sampled()).Title("Temperature")
//	fig.Show()                   // in a notebook cell
//	err := fig.Save("map.html")  // as a page
//
// Bad input, such as a signal of the wrong length, comes back as an error from
// Show or Save. A figure keeps a copy of its data. Ids and titles are always
// shown as text, never as markup.
//
// A saved page is one file. It holds ECharts itself, and so works offline, once
// 'gbflab lab' or 'gbflab run' has fetched the library; until then it loads a
// pinned release from a CDN.
package viz
