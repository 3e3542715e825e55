package delta

import (
	"context"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/db/internal/graphs"
	"github.com/lcdb-go/lcdb/db/internal/rings"
)

// Past is what a search sees of a graph just after some link has come.
type Past interface {
	cycles.LinkSource
	// Between returns the links from u to v in order of time, in a slice of their own.
	Between(u, v uint32) []cycles.Link
}

// WeighClosed hands over the cycles that the latest link of a past closes, as if a transaction had just added it. The reader's
// plan must be one of links. Nothing is read from the store, so several goroutines may each search a past of their own.
func WeighClosed(ctx context.Context, r *graphs.Reader, past Past, latest cycles.Link, search rings.Search, visit rings.Visitor) error {
	d := &delta{Reader: r, past: past, links: []cycles.Link{latest}, revives: r.Query.Window != nil}
	return d.Weigh(ctx, search, func() rings.Visitor { return visit })
}

// linksBetween returns the links from u to v in this state.
func (d *delta) linksBetween(u, v uint32) []cycles.Link {
	if d.past != nil {
		return d.past.Between(u, v)
	}
	return d.Seen().Between(u, v)
}
