package store

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/db/internal/columns"
	"github.com/lcdb-go/lcdb/db/internal/layers"
	"github.com/lcdb-go/lcdb/db/internal/store/disk"
	"github.com/lcdb-go/lcdb/internal/base/codec"
	"github.com/lcdb-go/lcdb/query"
)

// ScanLinks visits every edge as it was stored, bare ones too, in order of (From, To). A batch is
// valid only during the call. Attributes that are not wanted are zero; those that are wanted and
// missing are NoTime, NaN and the label 0.
func (v *View) ScanLinks(ctx context.Context, wanted query.Attributes, visit func([]cycles.Link) error) error {
	v.Loads++
	return v.edges.Scan(ctx, layers.Added, v.asLinks(wanted, visit))
}

func (v *View) asLinks(wanted query.Attributes, visit func([]cycles.Link) error) func([]columns.Row) error {
	k := v.newLinker(wanted)
	var links []cycles.Link
	return func(rows []columns.Row) error {
		links = k.appendLinks(links[:0], rows)
		return visit(links)
	}
}

// ScanEdges visits every edge as it was stored, in the order of the ids, with a pair's bare edges
// last. The attributes are valid only during the call.
func (v *View) ScanEdges(ctx context.Context, visit func(cycles.Link, *Attributes) error) error {
	v.Loads++
	k, properties := v.newLinker(allAttributes), layers.NewPropertyReader(&v.edges, nil)
	previous := columns.FirstOf(0)
	var links []cycles.Link
	var d Attributes
	err := v.edges.Scan(ctx, layers.Added, func(rows []columns.Row) (err error) {
		links = k.appendLinks(links[:0], rows)
		for i := 0; i < len(rows) && err == nil; i++ {
			row := &rows[i]
			if row.Compare(previous) <= 0 && !layers.IsBare(row) {
				return codec.Damaged("the attributes of the edges are out of order")
			}
			previous = row.ID
			d, err = properties.Attributes(row)
			if err == nil {
				err = visit(links[i], &d)
			}
		}
		return err
	})
	return cmp.Or(err, properties.Close())
}

// ScanEdgesOf is [View.ScanEdges] for the edges that leave a vertex, and then for the others that enter it.
func (v *View) ScanEdgesOf(ctx context.Context, vertex uint32, visit func(from, to uint32, d *Attributes) error) (err error) {
	properties := layers.NewPropertyReader(&v.edges, nil)
	defer func() { err = cmp.Or(err, properties.Close()) }()
	var rows []columns.Row
	var d Attributes
	for _, direction := range [...]layers.Direction{layers.Out, layers.In} {
		v.lookups.Lock()
		rows, err = v.lookups.edges.Edges(rows, layers.ListOf(direction, vertex))
		v.lookups.Unlock()
		for i := 0; i < len(rows) && err == nil; i++ {
			from, to := rows[i].Pair.Vertex(), rows[i].Pair.Neighbor()
			if direction == layers.In && from == to {
				continue
			}
			d, err = properties.Attributes(&rows[i])
			if err = cmp.Or(err, context.Cause(ctx)); err == nil {
				err = visit(from, to, &d)
			}
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// PropertyReader reads some properties of one edge after another. It is quickest if the edges come in
// the order of [View.ScanLinks]. It is for one goroutine, and must be closed before its view.
type PropertyReader struct {
	view   *View
	stored *layers.PropertyReader
}

// ReadProperties returns a reader of the named properties.
func (v *View) ReadProperties(names []string) *PropertyReader {
	return &PropertyReader{v, layers.NewPropertyReader(&v.edges, names)}
}

// Read sets a value for each name, which is empty if the link lacks it. The link needs its time and its
// serial, and in an undirected graph may lie either way. After a failure the view's error is set.
func (p *PropertyReader) Read(l *cycles.Link, values []string) {
	if l.Serial <= 0 {
		clear(values)
		return
	}
	found, err := p.stored.Values(IDOf(*l).row(), values)
	if !found && err == nil && p.view.Undirected {
		found, err = p.stored.Values(IDOf(l.Reversed()).row(), values)
	}
	if !found || err != nil {
		clear(values)
		p.view.Fail(err)
	}
}

// Close frees the reader's iterators.
func (p *PropertyReader) Close() { p.view.Fail(p.stored.Close()) }

// Period is the times from Since to Until, both included.
type Period = layers.Period

// AllTime holds every edge that has a time.
var AllTime = layers.AllTime

// EdgesIn estimates how many edges have to be read to find those of a period.
func (v *View) EdgesIn(p Period) int64 { return v.edges.EdgesIn(p) }

// HasTimelines reports whether reading a period costs only about what the period holds.
func (v *View) HasTimelines() bool {
	return !slices.ContainsFunc(v.edges.Layers, func(l layers.Layer) bool {
		return !l[layers.Added].Timeline && l[layers.Added].Timed >= v.store.thresholds.Timeline
	})
}

// ScanByTime is [View.ScanLinks] for the edges of a period, in order of time.
func (v *View) ScanByTime(ctx context.Context, p Period, wanted query.Attributes, visit func([]cycles.Link) error) error {
	return v.edges.ScanPeriod(ctx, layers.Added, p, v.asLinks(wanted, visit))
}

// ScanLinksIn is [View.ScanLinks] for the edges of a period. It takes [BytesToSort] for each.
func (v *View) ScanLinksIn(ctx context.Context, p Period, wanted query.Attributes, visit func([]cycles.Link) error) error {
	v.Loads++
	return v.edges.ScanPeriodByPair(ctx, p, v.asLinks(wanted, visit))
}

// BytesToSort is the memory that [View.ScanLinksIn] takes for each edge.
const BytesToSort = 100

// Span returns the earliest and the latest time of the edges. It is empty if none has a time.
func (v *View) Span(ctx context.Context) (Period, error) {
	none := Period{Since: math.MaxInt64, Until: NoTime}
	span := none
	widen := func(links []cycles.Link) {
		for i := range links {
			if t := links[i].Time; t != NoTime {
				span = Period{Since: min(span.Since, t), Until: max(span.Until, t)}
			}
		}
	}
	widenAll := func(links []cycles.Link) error {
		widen(links)
		return nil
	}
	if v.Timed == 0 {
		return none, nil
	}
	if !v.HasTimelines() {
		err := v.ScanLinks(ctx, query.Time, widenAll)
		return span, err
	}
	bounds := v.edges.Bounds().And(Period{Since: v.Earliest, Until: math.MaxInt64})
	err := v.ScanByTime(ctx, bounds, query.Time, func(links []cycles.Link) error {
		widen(links)
		return disk.ErrStop
	})
	if !errors.Is(err, disk.ErrStop) {
		return span, err
	}
	// The last edges may have been removed, so the look back grows until it finds one.
	bounds.Since = span.Until
	for back := uint64(0); ; back = back<<4 | 15 {
		last := Period{Since: bounds.Until - int64(min(back, bounds.Length())), Until: bounds.Until}
		if err := v.ScanByTime(ctx, last, query.Time, widenAll); err != nil || span.Until >= last.Since {
			return span, err
		}
	}
}
