package store

import (
	"bytes"
	"encoding/binary"
	"hash/maphash"

	"github.com/lcdb-go/lcdb/internal/base/codec"
	"github.com/lcdb-go/lcdb/internal/base/pairs"
	"github.com/lcdb-go/lcdb/internal/engine/layers"
	"github.com/lcdb-go/lcdb/internal/text/decimal"
)

// Repeats tells which rows of one command equal an edge that an earlier command has stored.
//
// It goes by number. Say the graph has n edges like a row, and m such rows of this command have come before it. Each
// of those was either matched with an old edge or added, so an old edge is left over just if n > m. That holds
// however the command's rows are divided among commits, and whatever ids the edges have by then.
//
// If the command is all that its transaction does, n is read from the graph as it was, and only repeats count
// toward m. New rows then take no memory.
type Repeats struct {
	// Of the graph when the command began.
	period     layers.Period
	untimed    bool // some edges have attributes but no time
	properties []string

	bookings  bool // only ends, time and amount count
	countsOwn bool // n includes the command's own edges

	seeds   [2]maphash.Seed
	seen    map[rowDigest]int32
	crowded map[rowDigest]map[string]int32 // n for each content, where many edges share ends and time

	place, content, other []byte
}

// rowDigest stands for some bytes. The seeds are random, so two agree by a chance of one in 2^128 whatever the input.
type rowDigest [2]uint64

// leastCrowded is how many edges with the same ends and time are counted once, and not again for each row.
const leastCrowded = 8

// NewRepeats begins a command, which if it is streamed may go on in later transactions. Bookings are the two sides of
// a transfer in bank statements, which agree only in ends, time and amount.
func (t *Txn) NewRepeats(streamed, bookings bool) *Repeats {
	r := &Repeats{
		period: t.edges.Bounds(), untimed: t.Attributed > t.Timed, bookings: bookings, countsOwn: streamed || t.dirty,
		seeds: [2]maphash.Seed{maphash.MakeSeed(), maphash.MakeSeed()},
	}
	if !bookings {
		r.properties = t.Properties // a column that is new to the graph makes no row new
	}
	return r
}

// Takes reports whether a row is a repeat. If it is not, the caller must add it.
func (r *Repeats) Takes(t *Txn, from, to uint32, fromName, toName string, d *Attributes) (bool, error) {
	if !r.period.Has(d.Time) && (d.Time != NoTime || !r.untimed || d.Amount == "") {
		return false, nil
	}
	view := t.Base
	if r.countsOwn {
		view = t.View
	} else if max(from, to) >= view.IDs {
		return false, nil
	}
	if t.Undirected && toName < fromName {
		fromName, toName = toName, fromName
	}
	r.place = binary.AppendVarint(codec.AppendText(codec.AppendText(r.place[:0], fromName), toName), d.Time)
	r.content = r.appendContent(r.content[:0], d)
	stored, crowd, err := r.countStored(view, pairs.Make(from, to), d.Time)
	if err != nil || (stored == 0 && !r.countsOwn) {
		return false, err
	}
	row := r.digest(append(r.place, r.content...))
	isRepeat := stored > r.seen[row]
	if isRepeat || r.countsOwn {
		remember(&r.seen, row, r.seen[row]+1)
	}
	if !isRepeat && r.countsOwn && crowd != nil {
		crowd[string(r.content)]++
	}
	return isRepeat, nil
}

func (r *Repeats) digest(data []byte) rowDigest {
	return rowDigest{maphash.Bytes(r.seeds[0], data), maphash.Bytes(r.seeds[1], data)}
}

// appendContent appends what is compared of an edge, besides its ends and time.
func (r *Repeats) appendContent(dst []byte, d *Attributes) []byte {
	dst = codec.AppendText(dst, decimal.Canonical(d.Amount))
	if !r.bookings {
		dst = codec.AppendText(dst, d.Label)
	}
	for _, name := range r.properties {
		dst = codec.AppendText(dst, d.Properties[name])
	}
	return dst
}

// countStored returns how many edges are like the current row, and the counts of its place if that is crowded.
func (r *Repeats) countStored(v *View, p pairs.Pair, time int64) (stored int32, crowd map[string]int32, err error) {
	if len(r.crowded) > 0 {
		if crowd = r.crowded[r.digest(r.place)]; crowd != nil {
			return crowd[string(r.content)], crowd, nil
		}
	}
	rows, err := v.edgesBetween(p, &time)
	if len(rows) >= leastCrowded {
		crowd = map[string]int32{}
		remember(&r.crowded, r.digest(r.place), crowd)
	}
	for i := 0; i < len(rows) && err == nil; i++ {
		var d Attributes
		d, err = v.comparedAttributes(&rows[i])
		r.other = r.appendContent(r.other[:0], &d)
		if bytes.Equal(r.other, r.content) {
			stored++
		}
		if crowd != nil {
			crowd[string(r.other)]++
		}
	}
	return stored, crowd, err
}
