package store

import (
	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/db/internal/layers"
)

// PropertyReader reads some properties of one edge after another. It is quickest if the edges come in
// the order of [View.ScanLinks]. It is for one goroutine, and must be closed before its view.
type PropertyReader struct {
	view   *View
	stored *layers.PropertyReader
}

// ReadProperties returns a reader of the named properties.
func (v *View) ReadProperties(names []string) *PropertyReader {
	return &PropertyReader{v, layers.NewPropertyReader(&v.edges, names)}
}

// Read sets a value for each name, which is empty if the link lacks it. The link needs its time and its
// serial, and in an undirected graph may lie either way. After a failure the view's error is set.
func (p *PropertyReader) Read(l *cycles.Link, values []string) {
	if l.Serial <= 0 {
		clear(values)
		return
	}
	found, err := p.stored.Values(IDOf(*l).row(), values)
	if !found && err == nil && p.view.Undirected {
		found, err = p.stored.Values(IDOf(l.Reversed()).row(), values)
	}
	if !found || err != nil {
		clear(values)
		p.view.Fail(err)
	}
}

// Close frees the reader's iterators.
func (p *PropertyReader) Close() { p.view.Fail(p.stored.Close()) }
