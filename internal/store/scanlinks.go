package store

import (
	"context"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/query"
)

// linksPerBatch keeps a batch of links within the processor's first cache.
const linksPerBatch = 256

// ScanLinks visits every edge as it was stored, bare ones too, in order of (From, To). A batch is
// valid only during the call. Attributes that are not wanted are zero; those that are wanted and
// missing are NoTime, NaN and the label 0.
func (v *View) ScanLinks(ctx context.Context, wanted query.Attributes, visit func([]cycles.Link) error) error {
	v.Loads++
	batch := make([]cycles.Link, 0, linksPerBatch)
	err := v.ScanEdges(ctx, func(l cycles.Link, _ *Attributes) error {
		batch = append(batch, only(wanted, l))
		if len(batch) < linksPerBatch {
			return nil
		}
		full := batch
		batch = batch[:0]
		return visit(full)
	})
	if err != nil || len(batch) == 0 {
		return err
	}
	return visit(batch)
}

// only returns the link with zero for the attributes that are not wanted.
func only(wanted query.Attributes, l cycles.Link) cycles.Link {
	if wanted&query.Time == 0 {
		l.Time = 0
	}
	if wanted&query.Amount == 0 {
		l.Amount = 0
	}
	if wanted&query.Label == 0 {
		l.Label = 0
	}
	return l
}
