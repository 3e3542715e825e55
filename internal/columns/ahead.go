package columns

import "sync"

// Chunks pass between the goroutines in batches, since waking one costs as much as reading several.
const chunksPerBatch, batchesAhead = 64, 4

// Ahead runs a cursor on a goroutine of its own, some chunks ahead of its user.
type Ahead struct {
	// Each channel has room for all batches, so a send never waits.
	filled, emptied chan *batch
	stop            chan struct{}
	reader          sync.WaitGroup

	current *batch
	taken   int // of the current batch's chunks
}

// batch is consecutive chunks, and the error that came after them.
type batch struct {
	chunks [chunksPerBatch]Chunk
	count  int
	err    error
}

// ReadAhead takes over a cursor, and all that it reads from, until Close.
func ReadAhead(c *Cursor) *Ahead {
	a := &Ahead{
		filled: make(chan *batch, batchesAhead), emptied: make(chan *batch, batchesAhead),
		stop: make(chan struct{}), current: &batch{},
	}
	for range batchesAhead - 1 {
		a.emptied <- &batch{}
	}
	a.reader.Go(func() { a.read(c) })
	return a
}

func (a *Ahead) read(c *Cursor) {
	for more := true; more; {
		select {
		case b := <-a.emptied:
			more = b.fill(c)
			a.filled <- b
		case <-a.stop:
			return
		}
	}
}

// fill reads the next chunks, and reports whether there may be more.
func (b *batch) fill(c *Cursor) bool {
	b.count = 0
	for b.count < chunksPerBatch {
		chunk := &b.chunks[b.count]
		b.err = c.Next(chunk)
		if b.err != nil {
			return false
		}
		b.count++
		if len(chunk.Pairs) == 0 {
			return false
		}
	}
	return true
}

// Next moves to the next chunk, as [Cursor.Next] does. It must not be called after a chunk without rows.
func (a *Ahead) Next(into *Chunk) error {
	for a.taken == a.current.count {
		if a.current.err != nil {
			return a.current.err
		}
		a.emptied <- a.current
		a.current = <-a.filled
		a.taken = 0
	}
	next := &a.current.chunks[a.taken]
	*into, *next = *next, *into // the batch gets the old chunk's memory to reuse
	a.taken++
	return nil
}

// Close ends the goroutine, and waits for it.
func (a *Ahead) Close() {
	close(a.stop)
	a.reader.Wait()
}
