package layers

import (
	"cmp"
	"context"
	"slices"

	"github.com/lcdb-go/lcdb/db/internal/columns"
	"github.com/lcdb-go/lcdb/internal/base/keysort"
	"github.com/lcdb-go/lcdb/internal/base/pairs"
)

// stream returns the next items of a sorted sequence, valid until its next call. After the last it returns none.
type stream[T any] func() ([]T, error)

// perBatch keeps a batch within the processor's first cache.
const perBatch = 256

// streamOf returns the items of a slice.
func streamOf[T any](items []T) stream[T] {
	return func() ([]T, error) {
		batch := items[:min(len(items), perBatch)]
		items = items[len(batch):]
		return batch, nil
	}
}

// drain visits all of a stream.
func (next stream[T]) drain(ctx context.Context, visit func([]T) error) error {
	for {
		batch, err := next()
		if err := cmp.Or(err, context.Cause(ctx)); err != nil || len(batch) == 0 {
			return err
		}
		if err := visit(batch); err != nil {
			return err
		}
	}
}

// drainAhead is drain with the stream on a goroutine of its own, some batches ahead of visit.
func (next stream[T]) drainAhead(ctx context.Context, visit func([]T) error) error {
	// Items pass between the goroutines in loads, since waking one costs as much as reading many.
	const perLoad, loads = 32 * perBatch, 4
	filled, emptied := make(chan []T, loads), make(chan []T, loads)
	for range loads - 1 {
		emptied <- nil
	}
	reading, stop := context.WithCancel(ctx)
	var failure error
	go func() {
		defer close(filled)
		var load []T
		failure = next.drain(reading, func(batch []T) error {
			if load == nil {
				load = make([]T, 0, perLoad+2*perBatch)
			}
			load = append(load, batch...)
			if len(load) >= perLoad {
				filled <- load
				load = <-emptied
			}
			return nil
		})
		filled <- load
	}()
	defer func() {
		stop()
		for range filled {
			emptied <- nil
		}
	}()
	for load := range filled {
		err := streamOf(load).drain(ctx, visit)
		emptied <- load[:0]
		if err != nil {
			return err
		}
	}
	return failure
}

// cursor looks at the front of a stream.
type cursor[T any] struct {
	next  stream[T] // nil once it has ended
	front []T
	err   error
}

// more reports whether there is an item at the front.
func (c *cursor[T]) more() bool {
	if len(c.front) == 0 && c.next != nil {
		c.refill()
	}
	return len(c.front) > 0
}

func (c *cursor[T]) refill() {
	c.front, c.err = c.next()
	if len(c.front) == 0 || c.err != nil {
		c.front, c.next = nil, nil
	}
}

// take returns all that is at the front.
func (c *cursor[T]) take() []T {
	c.more()
	batch := c.front
	c.front = nil
	return batch
}

// sized is a stream with about how many items it has.
type sized[T any] struct {
	next stream[T]
	size int64
}

// joinAll joins streams two at a time, always the two smallest, so that most items pass through few joins.
func joinAll[T any](parts []sized[T], join func(a, b stream[T]) stream[T]) stream[T] {
	if len(parts) == 0 {
		return streamOf[T](nil)
	}
	for len(parts) > 1 {
		slices.SortFunc(parts, func(a, b sized[T]) int { return cmp.Compare(a.size, b.size) })
		parts[1] = sized[T]{join(parts[1].next, parts[0].next), parts[0].size + parts[1].size}
		parts = parts[1:]
	}
	return parts[0].next
}

// order is how rows are sorted: by pair, time and serial, or by time, pair and serial.
type order bool

const byPair, byTime order = false, true

func (o order) before(a, b *columns.ID) bool {
	if a.Time != b.Time && (o == byTime || a.Pair == b.Pair) {
		return a.Time < b.Time
	}
	if a.Pair != b.Pair {
		return a.Pair < b.Pair
	}
	return a.Serial < b.Serial
}

func (o order) compare(a, b columns.Row) int {
	if o == byTime && a.Time != b.Time {
		return cmp.Compare(a.Time, b.Time)
	}
	return a.Compare(b.ID)
}

// sorted returns rows in order. It may reuse their memory.
func (o order) sorted(rows []columns.Row) []columns.Row {
	const worthRadix = 256
	if len(rows) < worthRadix {
		slices.SortFunc(rows, o.compare)
		return rows
	}
	key := func(row *columns.Row) uint64 {
		if o == byTime {
			return uint64(row.Time) ^ 1<<63
		}
		return uint64(row.Pair)
	}
	rows = sortedByKey(rows, key)
	for rest := rows; len(rest) > 0; {
		tied := 1
		for tied < len(rest) && key(&rest[tied]) == key(&rest[0]) {
			tied++
		}
		if tied > 1 {
			slices.SortFunc(rest[:tied], o.compare)
		}
		rest = rest[tied:]
	}
	return rows
}

// sortedByKey returns items in order of a number. It may reuse their memory.
func sortedByKey[T any](items []T, key func(*T) uint64) []T {
	inOrder := true
	for i := 1; i < len(items) && inOrder; i++ {
		inOrder = key(&items[i-1]) <= key(&items[i])
	}
	if inOrder {
		return items
	}
	places := make([]uint64, 0, 2*len(items))
	for i := range items {
		places = append(places, key(&items[i]), uint64(i))
	}
	keysort.Sort(2, places)
	sorted := make([]T, len(items))
	for i := range sorted {
		sorted[i] = items[places[2*i+1]]
	}
	return sorted
}

// countBefore returns how many rows at the start come before an id.
func (o order) countBefore(rows []columns.Row, id *columns.ID) int {
	n := 0
	for o == byPair && n < len(rows) && rows[n].Pair < id.Pair {
		n++
	}
	for n < len(rows) && o.before(&rows[n].ID, id) {
		n++
	}
	return n
}

// union returns the rows of both streams. It is quickest if the first is the larger.
func (o order) union(larger, smaller stream[columns.Row]) stream[columns.Row] {
	a, b := &cursor[columns.Row]{next: larger}, &cursor[columns.Row]{next: smaller}
	var out []columns.Row
	return func() ([]columns.Row, error) {
		switch {
		case !a.more():
			return b.take(), cmp.Or(a.err, b.err)
		case !b.more():
			return a.take(), cmp.Or(a.err, b.err)
		}
		out = out[:0]
		left, right := a.front, b.front
		for len(left) > 0 && len(right) > 0 {
			n := o.countBefore(left, &right[0].ID)
			out = append(out, left[:n]...)
			left = left[n:]
			if len(left) > 0 {
				out = append(out, right[0])
				right = right[1:]
			}
		}
		a.front, b.front = left, right
		return out, nil
	}
}

// without returns the rows of a stream, less one for each row of another. If strict, each of those must find its match.
func (o order) without(rows, gone stream[columns.Row], strict bool) stream[columns.Row] {
	a, b := &cursor[columns.Row]{next: rows}, &cursor[columns.Row]{next: gone}
	var out []columns.Row
	return func() ([]columns.Row, error) {
		out = out[:0]
		for len(out) < perBatch && a.more() && b.more() {
			id := &b.front[0].ID
			n := o.countBefore(a.front, id)
			out = append(out, a.front[:n]...)
			a.front = a.front[n:]
			switch {
			case len(a.front) == 0:
				continue
			case a.front[0].ID == *id:
				a.front = a.front[1:]
			case strict:
				return nil, errStrayRemoval()
			}
			b.front = b.front[1:]
		}
		batch := out
		if len(batch) == 0 {
			batch = a.take()
		}
		if len(batch) == 0 && strict && b.more() {
			return nil, cmp.Or(a.err, errStrayRemoval())
		}
		return batch, cmp.Or(a.err, b.err)
	}
}

// sumCounts returns the entries of both streams, with the counts of a pair added up. Zeros are left out.
func sumCounts(larger, smaller stream[pairs.Entry]) stream[pairs.Entry] {
	a, b := &cursor[pairs.Entry]{next: larger}, &cursor[pairs.Entry]{next: smaller}
	var out []pairs.Entry
	return func() ([]pairs.Entry, error) {
		for a.more() && b.more() {
			out, a.front, b.front = appendSum(out[:0], a.front, b.front)
			if len(out) > 0 {
				return out, nil
			}
		}
		if a.more() {
			return a.take(), b.err
		}
		return b.take(), cmp.Or(a.err, b.err)
	}
}

// appendSum merges entries until one side runs out, and returns what is left of each.
func appendSum(out, a, b []pairs.Entry) (sum, restOfA, restOfB []pairs.Entry) {
	i, j := 0, 0
	for i < len(a) && j < len(b) {
		switch x, y := a[i], b[j]; {
		case x.Pair < y.Pair:
			out = append(out, x)
			i++
		case y.Pair < x.Pair:
			out = append(out, y)
			j++
		default:
			if x.Count+y.Count != 0 {
				out = append(out, pairs.Entry{Pair: x.Pair, Count: x.Count + y.Count})
			}
			i++
			j++
		}
	}
	return out, a[i:], b[j:]
}
