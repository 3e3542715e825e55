package store

import (
	"math"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/db/internal/columns"
	"github.com/lcdb-go/lcdb/db/internal/layers"
	"github.com/lcdb-go/lcdb/internal/base/pairs"
	"github.com/lcdb-go/lcdb/internal/text/intern"
	"github.com/lcdb-go/lcdb/query"
)

// A link is an edge as searches see it. What it lacks is NoTime, an amount of NaN, or the label 0.

// bareLink returns edge i of a pair's edges without attributes. Its serial number differs from
// those of the reverse pair, since an undirected graph takes the two as one.
func bareLink(p pairs.Pair, i int64) cycles.Link {
	serial := -2 * i
	if p.Vertex() > p.Neighbor() {
		serial--
	}
	return cycles.Link{From: p.Vertex(), To: p.Neighbor(), Time: NoTime, Amount: math.NaN(), Serial: serial}
}

// IDOf returns the id of a link that lies as it was stored.
func IDOf(l cycles.Link) EdgeID { return EdgeID{l.From, l.To, l.Time, l.Serial} }

// EdgeID tells an edge from all others, and orders edges as their keys do.
type EdgeID struct {
	From, To uint32
	Time     int64
	// Serial is positive for an edge that has attributes. It tells apart the edges that join the same
	// vertices, either way, at the same time, and rises in the order in which those of one pair came.
	// Those of bare edges are not stored, and are zero or less.
	Serial int64
}

func (id EdgeID) row() columns.ID {
	return columns.ID{Pair: pairs.Make(id.From, id.To), Time: id.Time, Serial: id.Serial}
}

// linker turns rows, which come in order, into links.
type linker struct {
	labels *labels
	wanted query.Attributes

	// The label of the last row that had one.
	extra *columns.Extra
	label uint32
	// The pair of the last bare edge, and how many it has had.
	barePair  pairs.Pair
	bareEdges int64
}

const allAttributes = query.Time | query.Amount | query.Label

func (v *View) newLinker(wanted query.Attributes) linker {
	return linker{labels: &v.cache.labels, wanted: wanted}
}

// appendLinks appends a link for each row. What is not wanted is zero.
func (k *linker) appendLinks(dst []cycles.Link, rows []columns.Row) []cycles.Link {
	dst = slices.Grow(dst, len(rows))[:len(dst)+len(rows)]
	links := dst[len(dst)-len(rows):]
	for i := range rows {
		row, l := &rows[i], &links[i]
		l.From, l.To = row.Pair.Vertex(), row.Pair.Neighbor()
		l.Time, l.Serial = row.Time, row.Serial
		l.Amount, l.Label = 0, 0
		if layers.IsBare(row) {
			l.Time, l.Serial = NoTime, k.nextBareSerial(row.Pair)
		}
		if k.wanted&query.Time == 0 {
			l.Time = 0
		}
		if k.wanted&query.Amount != 0 {
			l.Amount = row.Value()
		}
		if k.wanted&query.Label != 0 && row.Extra != nil {
			l.Label = k.labelOf(row.Extra)
		}
	}
	return dst
}

func (k *linker) nextBareSerial(p pairs.Pair) int64 {
	if p != k.barePair {
		k.barePair, k.bareEdges = p, 0
	}
	k.bareEdges++
	return bareLink(p, k.bareEdges-1).Serial
}

func (k *linker) labelOf(extra *columns.Extra) uint32 {
	if extra != k.extra {
		k.extra, k.label = extra, k.labels.number(extra.Label)
	}
	return k.label
}

// linkOf returns the link of a row that is not bare.
func (v *View) linkOf(row *columns.Row) cycles.Link {
	return cycles.Link{
		From: row.Pair.Vertex(), To: row.Pair.Neighbor(), Time: row.Time, Serial: row.Serial,
		Amount: row.Value(), Label: v.cache.labels.number(row.Label()),
	}
}

// labels numbers the labels that edges have had since the store was opened, from 1.
type labels struct {
	mu      sync.Mutex
	numbers intern.Table             // one less than theirs
	texts   atomic.Pointer[[]string] // only ever appended to
}

func (l *labels) number(label string) uint32 {
	if label == "" {
		return 0
	}
	var room [1]uint32
	return l.appendNumbers(room[:0], []string{label})[0]
}

// appendNumbers appends the number of each label, which is zero for an empty one.
func (l *labels) appendNumbers(dst []uint32, labels []string) []uint32 {
	l.mu.Lock()
	defer l.mu.Unlock()
	known, start := l.numbers.Len(), len(dst)
	dst = l.numbers.AppendNumbers(dst, labels)
	for i, label := range labels {
		number := &dst[start+i]
		if int(*number) == known {
			l.keep(label)
			known++
		}
		*number++
		if label == "" {
			*number = 0
		}
	}
	return dst
}

func (l *labels) keep(label string) {
	var texts []string
	if old := l.texts.Load(); old != nil {
		texts = *old
	}
	l.texts.Store(new(append(texts, strings.Clone(label))))
}

// Label returns the text for the number in a link that the view has handed out.
func (v *View) Label(number uint32) string {
	if number == 0 {
		return ""
	}
	return (*v.cache.labels.texts.Load())[number-1]
}

// forgetUnusedLabels gives a graph a fresh cache once most of the numbered labels must be those of edges
// that were removed or never committed. The caller holds the writer's token.
func (s *Store) forgetUnusedLabels(name string) {
	if g := s.graphs[name]; g != nil && g.hasUnusedLabels() {
		s.publish(graphStates{name: {g.record, &cache{}, g.log}})
	}
}

func (g *graphState) hasUnusedLabels() bool {
	const tolerated = 4096
	texts := g.cache.labels.texts.Load()
	return texts != nil && int64(len(*texts)) > tolerated+2*g.record.Labeled
}
