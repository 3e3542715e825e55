package store

import (
	"encoding/binary"
	"hash/maphash"

	"github.com/lcdb-go/lcdb/db/internal/layers"
	"github.com/lcdb-go/lcdb/internal/base/codec"
	"github.com/lcdb-go/lcdb/internal/base/pairs"
	"github.com/lcdb-go/lcdb/internal/text/decimal"
)

// Matcher matches the rows of one command with stored edges, each edge with one row at most. It goes by number, so
// it does not matter how the rows are divided among commits, or what ids the edges have by then.
//
// One kind finds repeats: rows that equal an edge of an earlier command. Say the graph has n edges like a row, and m
// such rows have come before it. Each of those was either matched with an old edge or added, so an old edge is left
// over just if n > m. If the command is all that its transaction does, n is read from the graph as it was, and only
// repeats count toward m. New rows then take no memory.
//
// A streamed command may take turns with others, which add edges beyond the times that the graph had at first. For a
// row out there, m is taken from the command's latest rows, since it cannot remember them all.
//
// The other kind finds the other sides of transfers, whichever command stored those: bookings with the ends, time and
// amount of an edge that was not booked on their own side. Here m is the rows that were matched.
type Matcher struct {
	otherSides bool
	sawBooking bool
	countsOwn  bool // n includes the command's own edges
	// Of the graph when the command began.
	period     layers.Period
	untimed    bool // some edges have attributes but no time
	properties []string

	latest *latestRows // nil unless it finds the repeats of a stream
	// reached is the times of the graph when others had last changed it, or nil.
	reached *layers.Period

	seeds   [2]maphash.Seed
	seen    map[rowDigest]int32
	crowded map[rowDigest]map[string]int32 // n for each content, where many edges share ends and time

	place, content, other []byte
}

// Row is an edge that is given to a [Matcher].
type Row struct {
	From, To         uint32
	FromName, ToName string
	Attributes
}

// rowDigest stands for some bytes. The seeds are random, so two agree by a chance of one in 2^128 whatever the input.
type rowDigest [2]uint64

// leastCrowded is how many edges with the same ends and time are counted once, and not again for each row.
const leastCrowded = 8

// The sides of a transfer.
const (
	Debit  = "debit"
	Credit = "credit"
)

// MatchRepeats begins a command, which if it is streamed may go on in later transactions. A column that is new to
// the graph makes no row new.
func (t *Txn) MatchRepeats(streamed bool) *Matcher {
	m := &Matcher{
		countsOwn: streamed || t.dirty, period: t.edges.Bounds(), untimed: t.Attributed > t.Timed, properties: t.Properties, seeds: newSeeds(),
	}
	if streamed {
		m.latest = &latestRows{}
	}
	return m
}

// Interrupt tells a streamed command that others have changed the graph before this transaction. m may be nil.
func (m *Matcher) Interrupt(t *Txn) {
	if m != nil {
		m.crowded, m.reached = nil, new(t.edges.Bounds())
	}
}

// MatchOtherSides begins a command that reads bank statements.
func MatchOtherSides() *Matcher {
	return &Matcher{otherSides: true, countsOwn: true, seeds: newSeeds()}
}

func newSeeds() [2]maphash.Seed { return [...]maphash.Seed{maphash.MakeSeed(), maphash.MakeSeed()} }

// concerns reports whether a row can match at all. m may be nil.
func (m *Matcher) concerns(d *Attributes) bool {
	switch {
	case m == nil:
		return false
	case m.otherSides:
		return d.Booking != ""
	}
	return d.Key == "" && (m.period.Has(d.Time) || (d.Time == NoTime && m.untimed && d.Amount != ""))
}

// isBeyond reports whether a row that does not concern the matcher could repeat an edge that others add. m may be nil.
func (m *Matcher) isBeyond(d *Attributes) bool {
	return m != nil && m.latest != nil && d.Key == "" && (d.Time != NoTime || d.Amount != "")
}

// Takes reports whether an edge is left over for a row, and if so uses it up. m may be nil.
func (m *Matcher) Takes(t *Txn, row *Row) (bool, error) {
	concerns := m.concerns(&row.Attributes)
	if !concerns && (!m.isBeyond(&row.Attributes) || m.reached == nil || (row.Time != NoTime && !m.reached.Has(row.Time))) {
		return false, nil
	}
	view := t.Base
	if m.countsOwn {
		view = t.View
	} else if max(row.From, row.To) >= view.IDs {
		return false, nil
	}
	m.setRow(t, row)
	stored, err := m.countStored(view, pairs.Make(row.From, row.To), row.Time)
	if stored == 0 || err != nil {
		return false, err
	}
	digest := m.rowDigest()
	if (concerns && stored <= m.seen[digest]) || (!concerns && stored <= m.latest.count(digest)) {
		return false, nil
	}
	m.note(digest, concerns)
	return true, nil
}

// note counts a row toward m.
func (m *Matcher) note(digest rowDigest, concerns bool) {
	if concerns {
		remember(&m.seen, digest, m.seen[digest]+1)
	} else {
		m.latest.add(digest)
	}
}

// NoteAdded must be told of each row that the command adds, and whether it has replaced an edge. m may be nil.
func (m *Matcher) NoteAdded(t *Txn, row *Row, replaces bool) {
	concerns := m.concerns(&row.Attributes)
	if (!concerns && !m.isBeyond(&row.Attributes)) || !m.countsOwn {
		return
	}
	if replaces {
		clear(m.crowded)
	}
	m.setRow(t, row)
	if !m.otherSides {
		m.note(m.rowDigest(), concerns)
	}
	if crowd := m.crowd(); crowd != nil {
		m.eachMatch(&row.Attributes, func(content []byte) { crowd[string(content)]++ })
	}
}

// latestRows is the last mostLatest rows of a stream. It counts them only once it has been asked.
type latestRows struct {
	digests []rowDigest // round and round
	added   int
	counts  map[rowDigest]int32
}

const mostLatest = 1 << 18

func (l *latestRows) add(digest rowDigest) {
	at := l.added % mostLatest
	if l.added++; l.added <= mostLatest {
		l.digests = append(l.digests, digest)
	} else if old := l.digests[at]; l.counts[old] > 1 {
		l.counts[old]--
	} else {
		delete(l.counts, old)
	}
	if l.digests[at] = digest; l.counts != nil {
		l.counts[digest]++
	}
}

func (l *latestRows) count(digest rowDigest) int32 {
	if l.counts == nil {
		l.counts = map[rowDigest]int32{}
		for _, each := range l.digests {
			l.counts[each]++
		}
	}
	return l.counts[digest]
}

func (m *Matcher) setRow(t *Txn, row *Row) {
	if row.Booking != "" && !m.sawBooking { // the crowds were counted without their sides
		m.sawBooking, m.crowded = true, nil
	}
	from, to := row.FromName, row.ToName
	if t.Undirected && to < from {
		from, to = to, from
	}
	m.place = binary.AppendVarint(codec.AppendText(codec.AppendText(m.place[:0], from), to), row.Time)
	m.content = m.appendContent(m.content[:0], &row.Attributes, row.Booking)
}

func (m *Matcher) digest(data []byte) rowDigest {
	return rowDigest{maphash.Bytes(m.seeds[0], data), maphash.Bytes(m.seeds[1], data)}
}

func (m *Matcher) rowDigest() rowDigest { return m.digest(append(m.place, m.content...)) }

// crowd returns the counts of the current row's place, if that is known to be crowded.
func (m *Matcher) crowd() map[string]int32 {
	if len(m.crowded) == 0 {
		return nil
	}
	return m.crowded[m.digest(m.place)]
}

// appendContent appends what is compared of a row, besides its ends and time.
func (m *Matcher) appendContent(dst []byte, d *Attributes, booking string) []byte {
	dst = codec.AppendText(codec.AppendText(dst, decimal.Canonical(d.Amount)), booking)
	if m.otherSides {
		return dst
	}
	dst = codec.AppendText(dst, d.Label)
	for _, name := range m.properties {
		dst = codec.AppendText(dst, d.Properties[name])
	}
	return dst
}

// eachMatch visits the contents of the rows that a stored edge matches.
func (m *Matcher) eachMatch(stored *Attributes, visit func(content []byte)) {
	// A row that is no booking repeats an edge of either side.
	for _, side := range [...]string{"", Debit, Credit} {
		matches := side == "" || side == stored.Booking
		if m.otherSides {
			matches = !matches
		}
		if matches {
			m.other = m.appendContent(m.other[:0], stored, side)
			visit(m.other)
		}
	}
}

// countStored returns how many edges match the current row.
func (m *Matcher) countStored(v *View, p pairs.Pair, time int64) (stored int32, err error) {
	crowd := m.crowd()
	if crowd != nil {
		return crowd[string(m.content)], nil
	}
	rows, err := v.edgesBetween(p, &time)
	if len(rows) >= leastCrowded {
		crowd = map[string]int32{}
		remember(&m.crowded, m.digest(m.place), crowd)
	}
	for i := 0; i < len(rows) && err == nil; i++ {
		var d Attributes
		d, err = v.comparedAttributes(&rows[i], m.sawBooking)
		m.eachMatch(&d, func(content []byte) {
			if string(content) == string(m.content) {
				stored++
			}
			if crowd != nil {
				crowd[string(content)]++
			}
		})
	}
	return stored, err
}
