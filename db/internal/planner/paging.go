package planner

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"strconv"
	"strings"

	"github.com/lcdb-go/lcdb/index"
	"github.com/lcdb-go/lcdb/query"
)

// paging is where a page starts.
//
// A cursor is a digest of its result and a position in it. In an index the position is a place, which
// later changes do not move, so the result lasts as long as the index. Otherwise it is a number of
// cycles to pass over, and the result lasts only until an edge changes.
type paging struct {
	result     uint64
	inIndex    bool
	from, last index.Place
	skip, seen int64
}

// Resume makes the run start at a cursor, which is empty for the first page.
func (r *Run) Resume(cursor string) error {
	r.page = &paging{}
	source := r.view.Identity()
	if x := r.coveringIndex(); x != nil && !r.sorted() {
		r.page.inIndex = true
		source = x.Identity()
	}
	selection := r.query.Only(^query.KindWork)
	selection.Limit, selection.Sort = 0, r.query.Sort
	if r.sliced() && !r.sorted() { // it bounds the slices, and so decides the order
		selection.Memory = r.query.Memory
	}
	digest := sha256.Sum256([]byte(fmt.Sprint(source, " ", selection.Text(0), r.baseline.identity())))
	r.page.result = binary.BigEndian.Uint64(digest[:])
	if cursor == "" {
		return nil
	}
	resultText, positionText, _ := strings.Cut(cursor, "-")
	result, errResult := strconv.ParseUint(resultText, 16, 64)
	position, errPosition := strconv.ParseUint(positionText, 16, 62)
	switch {
	case errResult != nil || errPosition != nil:
		return fmt.Errorf("%w: %.40q is not a cursor", query.ErrInvalid, cursor)
	case result != r.page.result:
		return fmt.Errorf("%w: the cursor is of another query, or the graph or its indexes have changed; start again", query.ErrInvalid)
	case r.page.inIndex:
		r.page.from = index.Place(position)
	default:
		r.page.skip, r.page.seen = int64(position), int64(position)
	}
	return nil
}

// Cursor returns the cursor of the cycle that was handed over last.
func (r *Run) Cursor() string {
	if r.page.inIndex {
		return fmt.Sprintf("%x-%x", r.page.result, r.page.last)
	}
	return fmt.Sprintf("%x-%x", r.page.result, r.page.seen+int64(r.meter.total())-1)
}
