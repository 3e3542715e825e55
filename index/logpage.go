package index

import (
	"encoding/binary"
	"math"
	"slices"
	"time"

	"github.com/lcdb-go/lcdb/internal/base/codec"
)

// A page ends at so many entries or bytes, and with its commit.
const (
	entriesPerPage = 1024
	bytesPerPage   = 32 << 10
)

// logPage is consecutive entries of one commit. Its key has the number of the last, so that a seek finds any of them.
//
// It is stored as a msgpack array of the first number, the time, the log's sum before it, and two byte strings. The first
// holds the distinct steps. The second has varints: for each entry twice its length, plus one if it went, then its
// choices, and the position of each of its steps.
type logPage struct {
	first, last, at int64
	sumBefore       uint64
	steps, cycles   []byte
}

func logKey(last int64) []byte { return binary.BigEndian.AppendUint64([]byte{logTable}, uint64(last)) }

// seekLogPage returns the page that should have an entry. It is valid until the reader's next call.
func seekLogPage(in Reader, seq int64) (*logPage, error) {
	key, value, err := in.Seek(logKey(seq))
	if err != nil {
		return nil, err
	}
	if len(key) != len(logKey(seq)) {
		return nil, codec.Damaged("entry %d of the log is missing", seq)
	}
	var u codec.Unpacker
	u.Reset(value).ArrayOf(5)
	p := &logPage{last: int64(binary.BigEndian.Uint64(key[1:]))}
	p.first, p.at = u.Int(1, p.last), u.Int(math.MinInt64, math.MaxInt64)
	p.sumBefore, p.steps, p.cycles = uint64(u.Int(math.MinInt64, math.MaxInt64)), u.Binary(), u.Binary()
	return p, u.Done("a page of the log")
}

func (p *logPage) write(out Writer, packer *codec.Packer) error {
	packer.Reset().Array(5)
	packer.Int(p.first)
	packer.Int(p.at)
	packer.Int(int64(p.sumBefore))
	packer.Binary(p.steps)
	packer.Binary(p.cycles)
	return out.Set(logKey(p.last), packer.Bytes())
}

// entries fills an empty list with the page's entries.
func (p *logPage) entries(room []Entry) ([]Entry, error) {
	var distinct, along []Step
	steps, cycles := codec.Varints{Data: p.steps}, codec.Varints{Data: p.cycles}
	for len(steps.Data) > 0 {
		distinct = append(distinct, readStep(&steps))
	}
	along = make([]Step, 0, len(p.cycles))
	for len(cycles.Data) > 0 && !cycles.Bad {
		head := cycles.Unsigned()
		e := Entry{Seq: p.first + int64(len(room)), Event: [...]Event{Came, Went}[head%2], At: time.Unix(0, p.at).UTC()}
		e.Choices, along = cycles.Unsigned(), along[len(along):]
		for i := uint64(0); i < head/2 && !cycles.Bad; i++ {
			if at := cycles.Unsigned(); at < uint64(len(distinct)) {
				along = append(along, distinct[at])
			} else {
				cycles.Bad = true
			}
		}
		e.Steps, cycles.Bad = slices.Clip(along), cycles.Bad || len(along) == 0
		room = append(room, e)
	}
	if steps.Bad || cycles.Bad || int64(len(room)) != p.last-p.first+1 {
		return nil, codec.Damaged("a page of the log is malformed")
	}
	return room, nil
}

// LogWriter adds the entries of one commit to a log. After an error, both the log and what has been written must be discarded.
type LogWriter struct {
	log       *Log
	out       Writer
	page      logPage
	positions map[string]uint64 // of the page's steps
	packer    codec.Packer
}

// NewWriter returns a writer whose keys rise. It must be flushed.
func (l *Log) NewWriter(out Writer, at time.Time) *LogWriter {
	return &LogWriter{log: l, out: out, page: logPage{at: at.UnixNano()}, positions: map[string]uint64{}}
}

// Add makes the next entry.
func (w *LogWriter) Add(event Event, c Named) error {
	l, p := w.log, &w.page
	if l.First > l.Last {
		l.Oldest = p.at
	}
	if len(p.cycles) == 0 {
		p.first, p.sumBefore = l.Last+1, l.Sum
	}
	l.Last++
	l.Sum += event.sign() * l.digest(c)
	head := 2 * uint64(len(c.Steps))
	if event == Went {
		head++
	}
	p.cycles = binary.AppendUvarint(binary.AppendUvarint(p.cycles, head), c.Choices)
	for i := range c.Steps {
		longer := c.Steps[i].append(p.steps)
		step := longer[len(p.steps):]
		at, isKnown := w.positions[string(step)]
		if isKnown {
			longer = longer[:len(p.steps)]
		} else {
			at = uint64(len(w.positions))
			w.positions[string(step)] = at
		}
		p.steps, p.cycles = longer, binary.AppendUvarint(p.cycles, at)
	}
	if p.last = l.Last; p.last-p.first+1 < entriesPerPage && len(p.steps)+len(p.cycles) < bytesPerPage {
		return nil
	}
	return w.Flush()
}

// Flush writes the entries that are held back.
func (w *LogWriter) Flush() error {
	p := &w.page
	if len(p.cycles) == 0 {
		return nil
	}
	err := p.write(w.out, &w.packer)
	p.steps, p.cycles = p.steps[:0], p.cycles[:0]
	clear(w.positions)
	return err
}
