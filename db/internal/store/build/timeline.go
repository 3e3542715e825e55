package build

import (
	"context"
	"encoding/binary"
	"slices"

	"github.com/lcdb-go/lcdb/db/internal/columns"
	"github.com/lcdb-go/lcdb/db/internal/layers"
	"github.com/lcdb-go/lcdb/internal/base/pairs"
	"github.com/lcdb-go/lcdb/internal/base/spill"
)

// A load writes its timeline from the drafts. A ledger usually comes in order of time, and then only the
// edges of one time have to be sorted. Otherwise the drafts are dealt into bins by time first.

// mostTied is how many edges of one time are sorted without bins.
const mostTied = 1 << 16

// timeSurvey is what a load has seen of the order of its times.
type timeSurvey struct {
	tied      int64
	last      int64
	needsBins bool
	sample    layers.TimeSample
}

func (s *timeSurvey) add(time int64) {
	if time != s.last {
		s.needsBins = s.needsBins || (time < s.last && s.tied > 0)
		s.last, s.tied = time, 0
	}
	s.tied++
	s.needsBins = s.needsBins || s.tied > mostTied
	s.sample.Add(time)
}

func (l *Loader) writeTimeline(ctx context.Context, out layers.Output, final []uint32) error {
	if !l.run.Timeline {
		return nil
	}
	return layers.WriteTimeline(ctx, out, func(add func([]columns.Row) error) error {
		w := &tieBreaker{add: add}
		visitInOrder := l.replayTimed
		if l.times.needsBins {
			visitInOrder = l.sortTimed
		}
		if err := visitInOrder(ctx, final, w.take); err != nil {
			return err
		}
		return w.flush()
	})
}

// replayTimed visits the drafts that have a time as they came, with their final ids.
func (l *Loader) replayTimed(ctx context.Context, final []uint32, visit func(pair uint64, draft []byte) error) error {
	var renumbered []uint64
	return l.drafts.Replay(0, func(items spill.Items) error {
		renumbered = appendKeys(renumbered[:0], items)
		renumbered = renumber(renumbered[:0], renumbered, final)
		for _, p := range renumbered {
			var draft []byte
			_, draft, items = items.Next()
			if binary.BigEndian.Uint64(draft) == sortable(columns.NoTime) {
				continue
			}
			if err := visit(p, draft); err != nil {
				return err
			}
		}
		return context.Cause(ctx)
	})
}

// sortTimed is replayTimed in order of time and pair. Bins sort by an item's number and then by its first
// bytes, so meanwhile the time and the pair change places.
func (l *Loader) sortTimed(ctx context.Context, final []uint32, visit func(pair uint64, draft []byte) error) error {
	bounds := l.times.sample.Bounds()
	bins := spill.NewBins(draftSpace(l.space.Part(2)), len(bounds)+1)
	defer bins.Close()
	var swapped []byte
	swap := func(number uint64, data []byte) (uint64, []byte) {
		swapped = append(binary.BigEndian.AppendUint64(swapped[:0], number), data[8:]...)
		return binary.BigEndian.Uint64(data), swapped
	}
	err := l.replayTimed(ctx, final, func(pair uint64, draft []byte) error {
		time, data := swap(pair, draft)
		bin, _ := slices.BinarySearch(bounds, int64(time^1<<63))
		return bins.Add(bin, time, data)
	})
	if err != nil {
		return err
	}
	return bins.Drain(0, len(bounds)+1, l.space.Memory/8, func(time uint64, data []byte) error { return visit(swap(time, data)) })
}

// tieBreaker turns drafts that come in order of time into rows in order of time, pair and serial.
type tieBreaker struct {
	add      func([]columns.Row) error
	drafts   draftReader
	rows     []columns.Row
	previous columns.ID
}

func (w *tieBreaker) take(pair uint64, draft []byte) error {
	const worthPassing = 256
	if n := len(w.rows); n >= mostTied || (n >= worthPassing && sortable(w.rows[n-1].Time) != binary.BigEndian.Uint64(draft)) {
		if err := w.flush(); err != nil {
			return err
		}
	}
	w.rows = append(w.rows, columns.Row{})
	row := &w.rows[len(w.rows)-1]
	row.Pair = pairs.Pair(pair)
	w.drafts.read(row, draft)
	return nil
}

func (w *tieBreaker) flush() error {
	for rest := w.rows; len(rest) > 0; {
		tied := 1
		for tied < len(rest) && rest[tied].Time == rest[0].Time {
			tied++
		}
		if tied > 1 {
			sortByPair(rest[:tied])
		}
		rest = rest[tied:]
	}
	for i := range w.rows {
		id := &w.rows[i].ID
		id.Serial = loadedSerial(id, &w.previous)
		w.previous = *id
	}
	rows := w.rows
	w.rows = rows[:0]
	return w.add(rows)
}

// sortByPair is a stable sort, which uses the serials to remember the order of arrival.
func sortByPair(rows []columns.Row) {
	for i := range rows {
		rows[i].Serial = int64(i)
	}
	slices.SortFunc(rows, func(a, b columns.Row) int { return a.Compare(b.ID) })
}
