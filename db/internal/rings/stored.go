package rings

import (
	"cmp"
	"context"
	"slices"

	"github.com/lcdb-go/lcdb/db/internal/graphs"
	"github.com/lcdb-go/lcdb/db/internal/plan"
	"github.com/lcdb-go/lcdb/db/internal/store"
	"github.com/lcdb-go/lcdb/index"
)

// Stored is the cycles of a plan's index.
type Stored struct {
	*graphs.Reader
	// From is where Each starts. Last is the place of the cycle that it has handed over last.
	From, Last index.Place
}

// ReadIndex calls use with a view of an index.
func ReadIndex(view *store.View, x *store.IndexRecord, use func(*index.View) error) error {
	keys := view.IndexKeys(x)
	return cmp.Or(use(x.View(keys, view.IDs)), keys.Close())
}

// Each is [Source.Each].
func (s *Stored) Each(ctx context.Context, search Search, visit func(index.Cycle) bool) error {
	s.Report.Note("read index %q", s.Index.Name)
	required := plan.Required(&search.Search)
	var turned []uint32
	return ReadIndex(s.View, s.Index, func(x *index.View) error {
		return x.Scan(ctx, required, s.From, func(c index.Cycle, place index.Place) bool {
			if n := len(c.Vertices); n < search.MinLength || n > search.MaxLength || (len(required) > 0 && !slices.Contains(c.Vertices, required[0])) {
				return true
			}
			turned = append(turned[:0], c.Vertices...)
			if !search.Refit(s.Plan, turned) {
				return true
			}
			s.Last = place
			return visit(index.Cycle{Vertices: turned, Links: c.Links})
		})
	})
}

// Weigh is [Source.Weigh].
func (s *Stored) Weigh(ctx context.Context, search Search, newVisitor func() Visitor) error {
	return WeighSingly(ctx, s, search, newVisitor)
}
