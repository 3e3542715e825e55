package store

import (
	"cmp"
	"context"
	"encoding/binary"
	"math"
	"slices"
	"strconv"

	"github.com/cockroachdb/pebble/v2"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/internal/codec"
	"github.com/lcdb-go/lcdb/internal/pairs"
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

func (v *View) linkOf(id EdgeID, d *Attributes) cycles.Link {
	return cycles.Link{From: id.From, To: id.To, Time: id.Time, Serial: id.Serial, Amount: d.Value(), Label: v.cache.labels.number(d.Label)}
}

// Value returns the amount as a number, or NaN if there is none.
func (d *Attributes) Value() float64 {
	if d.Amount == "" {
		return math.NaN()
	}
	x, _ := strconv.ParseFloat(d.Amount, 64) // it was checked when it was stored
	return x
}

// Attributes returns the attributes of a link, which in an undirected graph may lie either way.
func (v *View) Attributes(l cycles.Link) (Attributes, error) {
	if l.Serial <= 0 {
		return Attributes{Time: NoTime}, nil
	}
	value, err := get(v.reader, IDOf(l).append(v.Area.key(attributeTable)))
	if value == nil && err == nil && v.Undirected {
		value, err = get(v.reader, IDOf(l.Reversed()).append(v.Area.key(attributeTable)))
	}
	if value == nil {
		return Attributes{}, cmp.Or(err, codec.Damaged("the attributes of an edge are missing"))
	}
	return decodeAttributes(new(codec.Unpacker), l.Time, value)
}

// edgeScanner joins pairs with their rows of attributes.
type edgeScanner struct {
	view       *View
	iterator   *pebble.Iterator // nil if no edge has attributes
	unpacker   codec.Unpacker
	key        []byte
	attributes Attributes
}

func (v *View) newEdgeScanner() (s *edgeScanner, err error) {
	s = &edgeScanner{view: v, key: v.Area.key(attributeTable)}
	if v.Attributed > 0 || v.uncounted {
		s.iterator, err = newIterator(v.reader, v.Area.key(attributeTable))
	}
	return s, err
}

func (s *edgeScanner) close() error {
	if s.iterator == nil {
		return nil
	}
	return classify(s.iterator.Close())
}

// scan visits the edges of a pair. With sequential, the last one scanned was the one before it.
// The attributes are valid only during the call.
func (s *edgeScanner) scan(b pairs.Entry, sequential bool, visit func(cycles.Link, *Attributes) error) (err error) {
	bare := b.Count
	if it := s.iterator; it != nil {
		if !sequential {
			it.SeekGE(binary.BigEndian.AppendUint64(s.key[:tablePrefixLength], uint64(b.Pair)))
		}
		for ; it.Valid(); it.Next() {
			key := it.Key()[tablePrefixLength:]
			if len(key) != edgeIDLength || pairs.Pair(binary.BigEndian.Uint64(key)) < b.Pair {
				return codec.Damaged("there are attributes for an edge that does not exist")
			}
			if pairs.Pair(binary.BigEndian.Uint64(key)) > b.Pair {
				break
			}
			id := decodeEdgeID(key)
			value, err := it.ValueAndErr()
			if err == nil {
				s.attributes, err = decodeAttributes(&s.unpacker, id.Time, value)
			}
			bare--
			if err == nil {
				err = visit(s.view.linkOf(id, &s.attributes), &s.attributes)
			}
			if err != nil {
				return classify(err)
			}
		}
		if err := it.Error(); err != nil {
			return classify(err)
		}
	}
	if bare < 0 || bare > s.view.mostEdges() {
		return codec.Damaged("the count of a pair's edges does not match their attributes")
	}
	for i := int64(0); i < bare && err == nil; i++ {
		s.attributes = Attributes{Time: NoTime}
		err = visit(bareLink(b.Pair, i), &s.attributes)
	}
	return err
}

func (v *View) mostEdges() int64 {
	if v.uncounted {
		return maxEdges
	}
	return v.Edges
}

// ScanEdges visits every edge as it was stored, in the order of the ids. The attributes are valid only
// during the call.
func (v *View) ScanEdges(ctx context.Context, visit func(cycles.Link, *Attributes) error) error {
	s, err := v.newEdgeScanner()
	if err != nil {
		return err
	}
	if s.iterator != nil {
		s.iterator.First()
	}
	var edges int64
	err = v.scanPages(outTable, func(page []pairs.Entry) error {
		for _, b := range page {
			edges += b.Count
			if edges > v.mostEdges() || edges < 0 {
				return codec.Damaged("the edge lists hold more than the %d edges that they should", v.Edges)
			}
			if err := s.scan(b, true, visit); err != nil {
				return err
			}
		}
		return context.Cause(ctx)
	})
	if err == nil && ((edges != v.Edges && !v.uncounted) || (s.iterator != nil && s.iterator.Valid())) {
		err = codec.Damaged("the edge lists do not hold the %d edges that they should", v.Edges)
	}
	return cmp.Or(err, s.close())
}

// links returns the edges of the pairs from first to last, of the out-lists or else of the in-lists,
// as they were stored.
func (n *Nearby) links(side pairs.Pager, first, last pairs.Pair) (links []cycles.Link) {
	s, err := n.view.newEdgeScanner()
	if err != nil {
		n.view.Fail(err)
		return nil
	}
	sequential := false
	n.visit(side, first, last, func(b pairs.Entry) {
		if side == n.in {
			b.Pair = b.Pair.Reversed()
		}
		n.view.Fail(s.scan(b, sequential, func(l cycles.Link, _ *Attributes) error {
			links = append(links, l)
			return nil
		}))
		sequential = side == n.out
	})
	n.view.Fail(s.close())
	return links
}

// Between returns the edges from u to v, and in an undirected graph also those from v to u.
func (n *Nearby) Between(u, v uint32) []cycles.Link {
	p := pairs.Make(u, v)
	if n.view.Undirected && u != v {
		return append(n.links(n.out, p, p), n.links(n.out, p.Reversed(), p.Reversed())...)
	}
	return n.links(n.out, p, p)
}

// Touching returns the edges that start or end at v, as they were stored.
func (n *Nearby) Touching(v uint32) []cycles.Link {
	first, last := pairs.Row(v)
	entering := slices.DeleteFunc(n.links(n.in, first, last), func(l cycles.Link) bool { return l.From == v })
	return append(n.links(n.out, first, last), entering...)
}

// Leaving returns the links from v in order of time.
func (n *Nearby) Leaving(v uint32) []cycles.Link { return n.linkList(n.out, &n.leaving, v) }

// Entering returns the links to v in order of time.
func (n *Nearby) Entering(v uint32) []cycles.Link { return n.linkList(n.in, &n.entering, v) }

func (n *Nearby) linkList(side pairs.Pager, known *map[uint32][]cycles.Link, v uint32) []cycles.Link {
	links, ok := (*known)[v]
	if ok || n.view.Err() != nil {
		return links
	}
	if first, last := pairs.Row(v); !n.view.Undirected {
		links = n.links(side, first, last)
	} else {
		links = n.Touching(v)
		for i, l := range links {
			if (l.From == v) != (side == n.out) {
				links[i] = l.Reversed()
			}
		}
	}
	slices.SortFunc(links, compareByTime)
	n.Reads++
	n.words += 16 + 10*len(links)
	remember(known, v, links)
	return links
}

func compareByTime(a, b cycles.Link) int {
	if a.Time != b.Time {
		return cmp.Compare(a.Time, b.Time)
	}
	return compareByPair(a, b)
}

func compareByPair(a, b cycles.Link) int {
	return cmp.Or(cmp.Compare(pairs.Make(a.From, a.To), pairs.Make(b.From, b.To)), cmp.Compare(a.Serial, b.Serial))
}

// patchLink brings the known lists up to date with an edge that has come or gone.
func (n *neighborhood) patchLink(l cycles.Link, present, undirected bool) {
	find := func(list []cycles.Link, l cycles.Link) (int, bool) {
		return slices.BinarySearchFunc(list, l, compareByTime)
	}
	patchList(n.leaving, l.From, l, present, find)
	patchList(n.entering, l.To, l, present, find)
	if undirected {
		n.patchLink(l.Reversed(), present, false)
	}
}
