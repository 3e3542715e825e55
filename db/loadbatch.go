package db

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"sync"

	"github.com/lcdb-go/lcdb/db/internal/store"
)

// A batch is full at this many edges, or this many bytes of labels and properties.
const (
	batchEdges = 1 << 13
	batchBytes = 4 << 20
)

// edgeBatch is edges whose attributes have been checked.
type edgeBatch struct {
	ends       []string           // two for each edge
	attributes []store.Attributes // one for each edge, up to the last that is not bare
	bytes      int
}

// setAttributes gives the next edge its attributes.
func (b *edgeBatch) setAttributes(attributes store.Attributes) {
	for len(b.attributes) < len(b.ends)/2 {
		b.attributes = append(b.attributes, store.Attributes{Time: store.NoTime})
	}
	b.bytes += len(attributes.Label) + len(attributes.Key)
	if attributes.Properties != nil {
		attributes.Properties = maps.Clone(attributes.Properties) // the source may use its map again
		for key, value := range attributes.Properties {
			b.bytes += len(key) + len(value)
		}
	}
	b.attributes = append(b.attributes, attributes)
}

func (b *edgeBatch) emptied() edgeBatch {
	return edgeBatch{ends: b.ends[:0], attributes: b.attributes[:0]}
}

// batchLoader passes edges to a loader, in order. It gathers them into batches, and has each batch
// loaded on another goroutine while the source is read on.
type batchLoader struct {
	gathered     edgeBatch
	begun, keyed bool // there has been an edge; it had a key

	// These belong to that goroutine until busy is done.
	busy   sync.WaitGroup
	loader *store.Loader
	spare  edgeBatch
	count  int64
	err    error
}

func (f *batchLoader) add(ctx context.Context, e *Edge) error {
	b := &f.gathered
	if keyed := e.Key != ""; keyed != f.keyed && f.begun {
		return f.refuseNext(errSomeKeys)
	} else if !f.begun {
		f.begun, f.keyed = true, keyed
	}
	if !e.bare() {
		attributes, err := e.attributes()
		if err != nil {
			return f.refuseNext(err)
		}
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
		b.setAttributes(attributes)
	}
	b.ends = append(b.ends, e.From, e.To)
	if len(b.ends) < 2*batchEdges && b.bytes < batchBytes {
		return nil
	}
	f.busy.Wait()
	if f.err != nil {
		return f.err
	}
	f.gathered, f.spare = f.spare.emptied(), f.gathered
	f.busy.Go(func() { f.err = f.load(f.spare) })
	return context.Cause(ctx)
}

// refuseNext returns the error for an edge that cannot be added, unless an earlier edge has one.
func (f *batchLoader) refuseNext(reason error) error {
	if err := f.finish(); err != nil {
		return err
	}
	return fmt.Errorf("edge %d: %w", f.count+1, reason)
}

// finish loads every edge that has been added, and returns the first error.
func (f *batchLoader) finish() error {
	f.busy.Wait()
	if f.err == nil {
		f.err = f.load(f.gathered)
		f.gathered = f.gathered.emptied()
	}
	return f.err
}

func (f *batchLoader) load(b edgeBatch) error {
	var room [512]uint32
	l, done := f.loader, 0
	for part := range slices.Chunk(b.ends, len(room)) {
		known := l.Known(room[:0], part)
		for i := 0; i < len(part); i += 2 {
			var attributes *store.Attributes
			if done < len(b.attributes) {
				attributes = &b.attributes[done]
			}
			var err error
			if known[i] > 0 && known[i+1] > 0 {
				err = l.Edge(known[i]-1, known[i+1]-1, attributes)
			} else {
				err = loadEdge(l, part[i], part[i+1], attributes)
			}
			done++
			if err != nil {
				return fmt.Errorf("edge %d: %w", f.count+int64(done), err)
			}
		}
	}
	f.count += int64(done)
	return nil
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
