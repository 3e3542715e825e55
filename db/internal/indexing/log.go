package indexing

import (
	"cmp"
	"context"
	"time"

	"github.com/lcdb-go/lcdb/db/internal/delta"
	"github.com/lcdb-go/lcdb/db/internal/engine"
	"github.com/lcdb-go/lcdb/db/internal/plan"
	"github.com/lcdb-go/lcdb/db/internal/rings"
	"github.com/lcdb-go/lcdb/db/internal/store"
	"github.com/lcdb-go/lcdb/index"
)

// StartLog gives a log to an index that the transaction has just built.
func (k Keeper) StartLog(ctx context.Context, name string, keep time.Duration) error {
	t := k.Txn
	x := t.Index(name)
	return withState(ctx, k.request(t.View, x.Definition), t.View, x, func(built index.State) error {
		log, err := index.NewLog(&x.Definition, t.Undirected, keep, built)
		if err != nil {
			return err
		}
		record, err := t.BeginLog(name, log)
		if err != nil {
			return err
		}
		storage, err := t.NewArea(ctx)
		if err != nil {
			return err
		}
		defer storage.Close()
		return storage.KeepLog(x, record)
	})
}

// withState calls use with the cycles of an index that is stored in one view, and is about the graph of a request.
func withState(ctx context.Context, request plan.Request, stored *store.View, x *store.IndexRecord, use func(index.State) error) error {
	request.Query.NoIndex = true
	run, err := engine.StartChecked(ctx, request, plan.ToList)
	if err != nil {
		return err
	}
	defer run.Close()
	return use(index.State{Name: newNamer(run).name, Cycles: func(visit func(index.Cycle) bool) error {
		return rings.ReadIndex(stored, x, func(v *index.View) error {
			return v.Scan(ctx, nil, 0, func(c index.Cycle, _ index.Place) bool { return visit(c) })
		})
	}})
}

// carryLog hands the log of an index, as last committed, to the one that has been built in its place from a view.
func (k Keeper) carryLog(ctx context.Context, view *store.View, old *store.IndexRecord, memory int64, salvages bool) error {
	t := k.Txn
	was, err := t.Base.Sibling(t.Name) // damage that is met in this view does not fail the transaction
	if err != nil {
		return err
	}
	defer was.Close()
	storage, err := t.NewArea(ctx)
	if err != nil {
		return err
	}
	defer storage.Close()
	x, log, keys, space := t.Index(old.Name), old.Log, was.LogKeys(old), storage.Space(memory).Part(sortShare)
	err = withState(ctx, k.request(was, old.Definition), was, old, func(before index.State) error {
		return withState(ctx, k.request(view, x.Definition), t.View, x, func(after index.State) error {
			return log.Carry(ctx, keys, storage, index.Rebuild{
				Before: before, After: after, At: k.Now, Salvages: salvages, Memory: space.Memory, Scratch: space.Dir,
			})
		})
	})
	if errClose := keys.Close(); err != nil || (errClose != nil && !salvages) {
		return cmp.Or(err, errClose)
	}
	return storage.KeepLog(x, log)
}

// logging writes what one transaction does to an index into its log.
type logging struct {
	writer *index.LogWriter
	err    error
}

// add reports whether all is well.
func (l *logging) add(event index.Event, n *namer, c index.Cycle) bool {
	var named index.Named
	if l.err == nil {
		named, l.err = n.name(c, true)
	}
	if l.err == nil {
		l.err = l.writer.Add(event, named)
	}
	return l.err == nil
}

// observe returns a change that is logged as the index takes it.
func (l *logging) observe(change index.Change, before, after *namer) index.Change {
	return index.Change{
		Lost:   change.Lost,
		Broken: func(c index.Cycle) bool { return change.Broken(c) && l.add(index.Went, before, c) },
		Made: func(visit func(index.Cycle) bool) error {
			return change.Made(func(c index.Cycle) bool { return l.add(index.Came, after, c) && visit(c) })
		},
	}
}

// search logs the cycles of a change.
func (l *logging) search(ctx context.Context, event index.Event, request plan.Request, change delta.Change) error {
	run, _, err := engine.StartChange(ctx, request, change)
	if err != nil {
		return err
	}
	defer run.Close()
	n := newNamer(run)
	return searchOf(ctx, run)(func(c index.Cycle) bool { return l.add(event, n, c) })
}

// updateLogged is [Keeper.update] for an index with a log.
func (k Keeper) updateLogged(ctx context.Context, x *store.IndexRecord, backward, forward delta.Change) (made, broke int64, err error) {
	t := k.Txn
	keys := t.LogKeys(x)
	defer func() { err = cmp.Or(err, keys.Close()) }()
	if err := x.Log.Expire(ctx, keys, k.Now); err != nil {
		return 0, 0, err
	}
	l := &logging{writer: x.Log.NewWriter(keys, k.Now)}
	if x.Definition.MergeBy == "" {
		made, broke, err = k.update(ctx, x, backward, forward, l)
		return made, broke, cmp.Or(l.err, err, l.writer.Flush())
	}
	// A merged vertex can keep its id and change its name, or the reverse. The index goes by ids, and the log by names.
	err = l.search(ctx, index.Went, k.request(t.Base, x.Definition), backward)
	if err == nil {
		err = l.search(ctx, index.Came, k.request(t.View, x.Definition), forward)
	}
	if err := cmp.Or(l.err, err, l.writer.Flush()); err != nil {
		return 0, 0, err
	}
	return k.update(ctx, x, backward, forward, nil)
}

func checkLog(ctx context.Context, request plan.Request, x *store.IndexRecord) error {
	keys := request.View.LogKeys(x)
	err := withState(ctx, request, request.View, x, func(stored index.State) error { return x.Log.Check(ctx, keys, stored) })
	return cmp.Or(err, keys.Close())
}
