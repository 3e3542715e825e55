package columns

import (
	"bytes"
	"encoding/binary"

	"github.com/lcdb-go/lcdb/internal/base/codec"
	"github.com/lcdb-go/lcdb/internal/base/pairs"
)

// A timeline holds rows a second time, in order of time, pair and serial, so that reading a period costs
// only what the period holds. Its chunks spell out their pairs. The key of one is the time of its last row,
// and then its number, which tells apart the chunks that end at the same time.

// timelinePrefix is the first byte of a timeline's keys.
const timelinePrefix = 't'

// TimelineKey returns a key that parts the chunks which end before a time from the others.
func TimelineKey(time int64) []byte {
	return binary.BigEndian.AppendUint64(append(make([]byte, 0, 16), timelinePrefix), uint64(time)^1<<63)
}

// TimelineWriter writes a timeline. It must be closed.
type TimelineWriter struct {
	out     pairs.Setter
	encoder encoder
	rows    []Row
	written uint32
}

// NewTimelineWriter returns a writer.
func NewTimelineWriter(out pairs.Setter) *TimelineWriter { return &TimelineWriter{out: out} }

// Add takes the next rows.
func (w *TimelineWriter) Add(rows []Row) error {
	for len(rows) > 0 {
		taken := min(len(rows), perChunk-len(w.rows))
		w.rows = append(w.rows, rows[:taken]...)
		rows = rows[taken:]
		if len(w.rows) < perChunk {
			break
		}
		if err := w.Close(); err != nil {
			return err
		}
	}
	return nil
}

// Close ends the current chunk.
func (w *TimelineWriter) Close() error {
	rows := w.rows
	if len(rows) == 0 {
		return nil
	}
	key := binary.BigEndian.AppendUint32(TimelineKey(rows[len(rows)-1].Time), w.written)
	w.rows = rows[:0]
	w.written++
	return w.out.Set(key, w.encoder.encode(rows, false))
}

// TimelineCursor reads a timeline in order.
type TimelineCursor struct {
	in    pairs.Seeker
	limit uint32
	from  []byte
	chunk Chunk
}

// NewTimelineCursor returns a cursor that stands before the first chunk that reaches a time. All vertices
// must be below the limit.
func NewTimelineCursor(in pairs.Seeker, limit uint32, since int64) *TimelineCursor {
	return &TimelineCursor{in: in, limit: limit, from: TimelineKey(since), chunk: Chunk{byTime: true}}
}

// AppendNext appends the rows of the next chunk, and after the last chunk none.
func (c *TimelineCursor) AppendNext(rows []Row) ([]Row, error) {
	key, data, err := c.in.Seek(c.from)
	if key == nil || err != nil {
		return rows, err
	}
	if err := c.chunk.decode(data, OutLists{Limit: c.limit}); err != nil {
		return rows, err
	}
	if n := len(c.chunk.Pairs); n == 0 || !bytes.HasPrefix(key, TimelineKey(c.chunk.time(n-1))) {
		return rows, codec.Damaged("a chunk of the timeline is out of place")
	}
	c.from = append(append(c.from[:0], key...), 0)
	return c.chunk.appendRows(rows), nil
}
