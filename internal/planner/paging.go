package planner

import (
	"fmt"

	"github.com/lcdb-go/lcdb/index"
	"github.com/lcdb-go/lcdb/internal/store"
	"github.com/lcdb-go/lcdb/query"
)

// paging is where a page starts. In an index that is a place, which later changes do not move.
// Otherwise it is a number of cycles to pass over.
type paging struct {
	area       store.Area // zero for none
	from, last index.Place
	skip, seen int64
}

// Resume makes the run start at a cursor, which is empty for the first page.
func (r *Run) Resume(cursor string) error {
	r.page = &paging{}
	if x := r.coveringIndex(); x != nil && !r.query.Sort {
		r.page.area = x.Area
	}
	var area store.Area
	var position int64
	if _, err := fmt.Sscanf(cursor, "%x-%x", &area, &position); cursor != "" && (err != nil || position < 0) {
		return fmt.Errorf("%w: %.40q is not a cursor", query.ErrInvalid, cursor)
	}
	if cursor != "" && area != r.page.area {
		return fmt.Errorf("%w: the cursor is out of date, since an index has come or gone; start again", query.ErrInvalid)
	}
	if r.page.area != 0 {
		r.page.from = index.Place(position)
	} else {
		r.page.skip, r.page.seen = position, position
	}
	return nil
}

// Cursor returns the cursor of the cycle that was handed over last.
func (r *Run) Cursor() string {
	if r.page.area != 0 {
		return fmt.Sprintf("%x-%x", r.page.area, r.page.last)
	}
	return fmt.Sprintf("0-%x", r.page.seen+int64(r.meter.total())-1)
}
