package parquetfile

import (
	"sync"

	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
)

// rowBatch is consecutive rows of a file.
type rowBatch struct {
	rows   []scan.Row
	cells  []string // of all rows
	length int      // of their text
	err    error    // why there are none
}

// batchesAhead lets either side be late for a moment without stalling the other.
const batchesAhead = 4

// readAhead hands on the remaining rows in order, while another goroutine decodes the next ones. A batch is valid
// until use returns. That goroutine touches only the reader's own fields, and has ended when readAhead returns.
func (p *parquetReader) readAhead(use func([]scan.Row) error) error {
	free, filled := make(chan *rowBatch, batchesAhead), make(chan *rowBatch, batchesAhead)
	for range batchesAhead {
		free <- new(rowBatch)
	}
	var decoder sync.WaitGroup
	defer decoder.Wait()
	defer close(free)
	decoder.Go(func() {
		for b := range free {
			b.err = recovered(func() error { return p.next(b) })
			isLast := b.isLast()
			filled <- b // it has room for all
			if isLast {
				return
			}
		}
	})
	for {
		b := <-filled
		if b.isLast() {
			return p.explain(b.err)
		}
		if err := use(b.rows); err != nil {
			return err
		}
		free <- b
	}
}

func (b *rowBatch) isLast() bool { return b.err != nil || len(b.rows) == 0 }
