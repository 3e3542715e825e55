package db

import (
	"context"
	"fmt"
	"slices"
	"sync"

	"github.com/lcdb-go/lcdb/internal/store"
)

// batchLoader passes edges to a loader, in order. It gathers bare edges into batches, and has each batch
// loaded on another goroutine while the source is read on.
type batchLoader struct {
	ends []string // of the batch being gathered

	// These belong to that goroutine until busy is done.
	busy   sync.WaitGroup
	loader *store.Loader
	spare  []string
	count  int64
	err    error
}

func (f *batchLoader) add(ctx context.Context, e *Edge) error {
	const batch = 1 << 15
	if !e.bare() {
		return f.addWithAttributes(ctx, e)
	}
	f.ends = append(f.ends, e.From, e.To)
	if len(f.ends) < batch {
		return nil
	}
	f.busy.Wait()
	if f.err != nil {
		return f.err
	}
	f.ends, f.spare = f.spare[:0], f.ends
	f.busy.Go(func() { f.loadBare(f.spare) })
	return context.Cause(ctx)
}

// finish loads every edge that has been added, and returns the first error.
func (f *batchLoader) finish() error {
	f.busy.Wait()
	if len(f.ends) > 0 {
		f.loadBare(f.ends)
		f.ends = f.ends[:0]
	}
	return f.err
}

func (f *batchLoader) addWithAttributes(ctx context.Context, e *Edge) error {
	if err := f.finish(); err != nil {
		return err
	}
	attributes, err := e.attributes()
	if err == nil {
		err = loadEdge(f.loader, e.From, e.To, &attributes)
	}
	f.count++
	if err != nil {
		return fmt.Errorf("edge %d: %w", f.count, err)
	}
	return context.Cause(ctx)
}

func (f *batchLoader) loadBare(ends []string) {
	var room [512]uint32
	l, count, err := f.loader, f.count, f.err
	for part := range slices.Chunk(ends, len(room)) {
		known := l.Known(room[:0], part)
		for i := 0; i < len(part) && err == nil; i += 2 {
			if known[i] > 0 && known[i+1] > 0 {
				err = l.Edge(known[i]-1, known[i+1]-1, nil)
			} else {
				err = loadEdge(l, part[i], part[i+1], nil)
			}
			count++
			if err != nil {
				err = fmt.Errorf("edge %d: %w", count, err)
			}
		}
	}
	f.count, f.err = count, err
}

func loadVertex(l *store.Loader, name string) (uint32, error) {
	id, fresh := l.Vertex(name)
	if fresh {
		return id, checkName("vertex", name)
	}
	return id, nil
}

func loadEdge(l *store.Loader, fromName, toName string, attributes *store.Attributes) error {
	from, err := loadVertex(l, fromName)
	if err != nil {
		return err
	}
	to, err := loadVertex(l, toName)
	if err != nil {
		return err
	}
	return l.Edge(from, to, attributes)
}
