package layers

import (
	"cmp"
	"context"
	"math"

	"github.com/lcdb-go/lcdb/db/internal/columns"
	"github.com/lcdb-go/lcdb/internal/base/pairs"
	"github.com/lcdb-go/lcdb/internal/base/parallel"
	"github.com/lcdb-go/lcdb/internal/base/spill"
)

// Output is the area of a new run.
type Output interface {
	// Write calls fill to set keys in rising order. Calls whose keys do not interleave may run at once.
	Write(ctx context.Context, fill func(pairs.Setter) error) error
}

// PartWriter writes the out-lists, the chunks and the sheets of a run, or of a range of its pairs.
type PartWriter struct {
	lists  *pairs.Writer
	chunks *columns.Writer
	sheets *columns.SheetWriter
	sorter *KeySorter
	keys   keyBatch
}

// WritePart calls fill to add edges in order of id, and returns the number of their pairs. last says that
// no other part has higher pairs. The edges' keys go to the sorter.
func WritePart(ctx context.Context, out Output, sorter *KeySorter, last bool, fill func(*PartWriter) error) (distinct int64, err error) {
	err = out.Write(ctx, func(lists pairs.Setter) error {
		return out.Write(ctx, func(chunks pairs.Setter) error {
			return out.Write(ctx, func(sheets pairs.Setter) error {
				w := &PartWriter{
					lists: pairs.NewWriter(Out.Table(math.MaxUint32), lists), chunks: columns.NewWriter(chunks),
					sheets: columns.NewSheetWriter(sheets), sorter: sorter,
				}
				if err := fill(w); err != nil {
					return err
				}
				err := w.close(last)
				distinct = w.lists.Distinct
				return err
			})
		})
	})
	return distinct, err
}

// Add takes the next edge, and its properties if they are to be kept.
func (w *PartWriter) Add(row *columns.Row, properties []byte) error {
	if err := w.lists.Add([]uint64{uint64(row.Pair)}); err != nil {
		return err
	}
	if IsBare(row) {
		w.chunks.Pass(row.Pair)
		return nil
	}
	if len(properties) > 0 {
		if err := cmp.Or(w.sheets.Add(row.ID, properties), w.addKey(row.ID, columns.KeyOf(properties))); err != nil {
			return err
		}
	}
	return w.chunks.Add(row)
}

func (w *PartWriter) addKey(id columns.ID, key []byte) error {
	if len(key) > 0 {
		w.keys.add(key, id)
	}
	if len(w.keys.ends) < perBatch {
		return nil
	}
	return w.sorter.take(&w.keys)
}

func (w *PartWriter) close(last bool) error {
	if err := w.sorter.take(&w.keys); err != nil {
		return err
	}
	if last {
		return cmp.Or(w.lists.Close(), w.chunks.Close(), w.sheets.Close())
	}
	return cmp.Or(w.lists.ClosePart(), w.chunks.ClosePart(), w.sheets.Close())
}

// WriteLists writes one of a run's tables of pairs, and returns the number of distinct pairs.
func WriteLists(ctx context.Context, out Output, d Direction, sorted *spill.Numbers) (distinct int64, err error) {
	err = out.Write(ctx, func(table pairs.Setter) error {
		pages := pairs.NewWriter(d.Table(math.MaxUint32), table)
		if err := sorted.Drain(pages.Add); err != nil {
			return err
		}
		err := pages.Close()
		distinct = pages.Distinct
		return err
	})
	return distinct, err
}

// WriteTimeline calls fill to add a run's rows that have times, in order of time, pair and serial.
func WriteTimeline(ctx context.Context, out Output, fill func(add func([]columns.Row) error) error) error {
	return out.Write(ctx, func(table pairs.Setter) error {
		w := columns.NewTimelineWriter(table)
		if err := fill(w.Add); err != nil {
			return err
		}
		return w.Close()
	})
}

// Most returns the counts that a run of one side of the stack would have if nothing cancelled.
func (s *Stack) Most(side Side) (most Run) {
	for run := range s.runs(side) {
		most.Edges += run.Edges
		most.Timed += run.Timed
	}
	for i := range s.Log.Changes {
		if c := &s.Log.Changes[i]; c.Side == side {
			most.Count(&c.Row)
		}
	}
	return most
}

// Write writes what [Stack.Scan] visits as one run, whose area the caller must fill in. If the run has no
// edges, what has been written is of no use.
func (s *Stack) Write(ctx context.Context, side Side, out Output, timeline bool) (run Run, err error) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	timelineDone := make(chan error, 1)
	go func() {
		var err error
		if timeline {
			err = WriteTimeline(ctx, out, func(add func([]columns.Row) error) error { return s.ScanPeriod(ctx, side, AllTime, add) })
		}
		timelineDone <- err
	}()
	run, err = s.writeByPair(ctx, side, out)
	if err != nil {
		cancel()
	}
	run.Timeline = timeline
	return run, cmp.Or(err, <-timelineDone)
}

func (s *Stack) writeByPair(ctx context.Context, side Side, out Output) (run Run, err error) {
	space := s.Scratch
	space.Context = ctx
	most := s.Most(side).Edges
	reversed, keys := spill.NewNumbers(space, most), NewKeySorter(space, most)
	defer reversed.Close()
	defer keys.Close()
	reader := NewPropertyReader(s, nil)
	add := func(w *PartWriter, row *columns.Row) (err error) {
		var properties []byte
		if side == Added && row.HasProperties() {
			run.Sheets = true
			properties, err = reader.All(row.ID)
		}
		run.Count(row)
		if err != nil {
			return err
		}
		return w.Add(row, properties)
	}
	var ends []uint64
	run.Pairs, err = WritePart(ctx, out, keys, true, func(w *PartWriter) error {
		return s.Scan(ctx, side, func(rows []columns.Row) error {
			ends = ends[:0]
			for i := range rows {
				ends = append(ends, uint64(rows[i].Pair.Reversed()))
				if err := add(w, &rows[i]); err != nil {
					return err
				}
			}
			return reversed.Add(ends...)
		})
	})
	if err := cmp.Or(err, reader.Close()); err != nil {
		return run, err
	}
	err = parallel.All(
		func() error { _, err := WriteLists(ctx, out, In, reversed); return err },
		func() (err error) { run.Keys, err = keys.Write(ctx, out); return err },
	)
	return run, err
}
