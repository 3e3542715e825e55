package db

import (
	"context"
	"fmt"
	"time"

	"github.com/lcdb-go/lcdb/db/internal/currency"
	"github.com/lcdb-go/lcdb/db/internal/indexing"
	"github.com/lcdb-go/lcdb/db/internal/store"
	"github.com/lcdb-go/lcdb/index"
	"github.com/lcdb-go/lcdb/query"
)

// IndexInfo describes an index.
type IndexInfo struct {
	Name string
	// Query holds the lengths and the edge rules.
	Query  query.Query
	Cycles int64
	// DiskBytes is an estimate, with the log, that leaves out the latest changes.
	DiskBytes int64
	// IsOutdated says that another version of lcdb has built or kept the index, so that it may lack cycles, and Cycles may
	// be wrong. Queries search without it until [Tx.Commit] or [Graph.Optimize] builds it again.
	IsOutdated bool
	Log        LogInfo
}

func indexInfo(v *store.View, x *store.IndexRecord) IndexInfo {
	q := x.Definition.Only(index.Defining)
	q.MinLength = max(1, q.MinLength)
	q.PerEdge = q.IsPerEdge()
	return IndexInfo{x.Name, q, x.Counts.Total(), v.IndexSize(x), x.IsOutdated(), LogInfo{x.Log.Keep, x.Log.First, x.Log.Last}}
}

func (r *Reader) keeper(t *store.Txn) indexing.Keeper {
	return indexing.Keeper{Txn: t, Thresholds: r.thresholds, Now: time.Now()}
}

// IndexOptions say how to build an index.
type IndexOptions struct {
	// MaxSize, if positive, is the most bytes that the new index may take. The free disk bounds it too.
	MaxSize int64
	// Log, if positive, has the index remember for so long, by the clock, which cycles came and went. Each commit writes its
	// own entries, and deletes those that have expired. [Reader.IndexLog] reads them.
	Log time.Duration
}

// CreateIndex stores the cycles of a query, and keeps them true in every later commit. Queries with
// the same edge rules and no wider range of lengths then use it where that is faster. The query may
// not name vertices, nor have a limit or a shard. An index that is expected to be too large is
// refused before it is built. options may be nil.
func (g *Graph) CreateIndex(ctx context.Context, name string, q query.Query, options *IndexOptions) error {
	if err := checkName("index", name); err != nil {
		return err
	}
	if _, err := index.Define(q); err != nil {
		return err
	}
	if options == nil {
		options = &IndexOptions{}
	}
	if options.Log < 0 {
		return fmt.Errorf("%w: a log cannot be kept for a negative time", query.ErrInvalid)
	}
	return g.maintain(ctx, func(ctx context.Context, t *store.Txn) error {
		if t.Index(name) != nil {
			return fmt.Errorf("%w: %q", ErrIndexExists, name)
		}
		if _, err := currency.Check(ctx, t.Base, &q, currency.MixesNone); err != nil {
			return err
		}
		room, limit := g.store.FreeSpace(), "the free disk space"
		if options.MaxSize > 0 && options.MaxSize < room {
			room, limit = options.MaxSize, "the size allowed"
		}
		if err := indexing.RefuseLarge(ctx, g.request(t.Base, q), room, limit); err != nil {
			return err
		}
		if err := g.keeper(t).Build(ctx, name, q, q.Memory, room); err != nil || options.Log == 0 {
			return err
		}
		return g.keeper(t).StartLog(ctx, name, options.Log)
	})
}

// DropIndex deletes an index, with its log.
func (g *Graph) DropIndex(ctx context.Context, name string) error {
	return g.maintain(ctx, func(_ context.Context, t *store.Txn) error {
		x := t.Index(name)
		if x == nil {
			return fmt.Errorf("%w: %q", ErrNoIndex, name)
		}
		t.DropIndex(x)
		return nil
	})
}
