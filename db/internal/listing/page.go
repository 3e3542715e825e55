package listing

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"strconv"
	"strings"

	"github.com/lcdb-go/lcdb/db/internal/plan"
	"github.com/lcdb-go/lcdb/db/internal/rings"
	"github.com/lcdb-go/lcdb/index"
	"github.com/lcdb-go/lcdb/query"
)

// page is where a listing starts.
//
// A cursor is a digest of its result and a position in it. In an index the position is a place, which
// later changes do not move, so the result lasts as long as the index. Otherwise it is a number of
// cycles to pass over, and the result lasts only until an edge changes.
type page struct {
	result        uint64
	source        rings.Source
	stored        *rings.Stored // the source, if positions are its places
	skipped, last uint64
}

// Resume makes a listing for [plan.ToPage] start at a cursor, which is empty for the first page.
func (l *Listing) Resume(cursor string) error {
	l.page = &page{source: l.Source}
	identity := l.View.Identity()
	if l.Index != nil && l.Order == plan.AsFound {
		l.page.stored = &rings.Stored{Reader: l.Reader}
		l.page.source, identity = l.page.stored, l.Index.Identity()
	}
	selection := l.Query.Only(^query.KindWork)
	selection.Limit, selection.Sort = 0, l.Query.Sort
	if l.Slices != nil && l.Order == plan.AsFound { // it bounds the slices, and so decides the order
		selection.Memory = l.Query.Memory
	}
	var baseline uint64
	if l.Baseline != nil {
		baseline = l.Baseline.Digest
	}
	digest := sha256.Sum256([]byte(fmt.Sprint(identity, " ", selection.Text(0), baseline)))
	l.page.result = binary.BigEndian.Uint64(digest[:])
	if cursor == "" {
		return nil
	}
	resultText, positionText, _ := strings.Cut(cursor, "-")
	result, errResult := strconv.ParseUint(resultText, 16, 64)
	position, errPosition := strconv.ParseUint(positionText, 16, 62)
	switch {
	case errResult != nil || errPosition != nil:
		return fmt.Errorf("%w: %.40q is not a cursor", query.ErrInvalid, cursor)
	case result != l.page.result:
		return fmt.Errorf("%w: the cursor is of another query, or the graph or its indexes have changed; start again", query.ErrInvalid)
	case l.page.stored != nil:
		l.page.stored.From = index.Place(position)
	default:
		l.page.skipped = position
	}
	return nil
}

// Cursor returns the cursor of the cycle that is being handed over.
func (l *Listing) Cursor() string {
	if l.page.stored != nil {
		return fmt.Sprintf("%x-%x", l.page.result, l.page.stored.Last)
	}
	return fmt.Sprintf("%x-%x", l.page.result, l.page.last)
}
