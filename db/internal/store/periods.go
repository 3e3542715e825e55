package store

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/db/internal/layers"
	"github.com/lcdb-go/lcdb/db/internal/store/disk"
	"github.com/lcdb-go/lcdb/query"
)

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
