package planner

import (
	"errors"
	"math/bits"
	"slices"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/internal/engine/store"
	"github.com/lcdb-go/lcdb/internal/text/expression"
)

// merger says which vertices Query.MergeBy makes one. A merged vertex takes the id of its lowest member,
// and the other members are left without edges. So ids stay in about the order of degree, and adding a
// vertex changes none, which lets an index hold them.
type merger struct {
	judged  uint32
	into    []uint32 // by id: its merged vertex
	places  []uint32 // by id: its position among the members of that
	values  []string // by merged vertex; empty for one that stays itself
	members map[uint32][]uint32
	byValue map[string]uint32
}

func (l *lens) mergeVertices() (*merger, error) {
	m := &merger{members: map[uint32][]uint32{}, byValue: map[string]uint32{}}
	catchUp := func() error {
		return l.eachVertexFrom(&m.judged, func(row *expression.Row) { m.add(row.Ends[0], l.mergeBy(row)) })
	}
	m, err := store.Memo(l.view, l.memoKey("merges", l.query.MergeBy), func() (*merger, error) { return m, catchUp() })
	if err != nil {
		return nil, err
	}
	return m, catchUp()
}

func (m *merger) add(v uint32, value string) {
	merged, known := m.byValue[value]
	place := 0
	switch {
	case known:
		if m.members[merged] == nil {
			m.members[merged] = []uint32{merged}
		}
		place, value = len(m.members[merged]), ""
		m.members[merged] = append(m.members[merged], v)
	case value != "":
		merged, m.byValue[value] = v, v
	default:
		merged = v
	}
	m.into = append(m.into, merged)
	m.places = append(m.places, uint32(place))
	m.values = append(m.values, value)
}

// mergedOf returns the vertex of the search that a stored one is part of.
func (l *lens) mergedOf(v uint32) uint32 {
	if l.merger == nil {
		return v
	}
	return l.merger.into[v]
}

// membersOf returns the stored vertices that make up a vertex of the search.
func (l *lens) membersOf(v uint32) []uint32 {
	switch {
	case l.mergedOf(v) != v:
		return nil
	case l.merger == nil || l.merger.members[v] == nil:
		return []uint32{v}
	}
	return l.merger.members[v]
}

// exists reports whether a stored vertex has not been removed. If it has, its id and its name remain.
func (l *lens) exists(v uint32) bool {
	if l.view.Vertices == int64(l.view.IDs) {
		return true
	}
	if l.names == nil {
		l.names = l.view.Names()
	}
	id, found, err := l.view.ID(l.names.Name(v))
	l.view.Fail(err)
	return found && id == v
}

// mergedSet returns, in order, the merged vertices of some that are neither avoided nor removed.
func (l *lens) mergedSet(vertices []uint32) (set []uint32) {
	for _, v := range vertices {
		if l.exists(v) && !l.avoids(v) {
			set = append(set, l.mergedOf(v))
		}
	}
	slices.Sort(set)
	return slices.Compact(set)
}

// Links between merged vertices come from many pairs, whose serials overlap. So a merged link's serial
// also says which members are its own ends. From the top, it has one more than the stored serial with its sign
// last, and for each end the member's place followed by the number of that place's bits. The lower merged
// vertex comes first, so that a link reads the same in both directions.
const placeWidthBits = 5

var errMergedSerial = errors.New("too many edges have been added for merged vertices of this size; optimize the graph")

// merge moves a link to the merged vertices. It reports false for one that lies inside a vertex.
func (l *lens) merge(link *cycles.Link) bool {
	m := l.merger
	places := [2]uint32{m.places[link.From], m.places[link.To]}
	link.From, link.To = m.into[link.From], m.into[link.To]
	if link.To < link.From {
		places[0], places[1] = places[1], places[0]
	}
	serial := uint64(link.Serial<<1^link.Serial>>63) + 1
	for _, place := range places {
		width := bits.Len32(place)
		if bits.Len64(serial)+width+placeWidthBits > 62 {
			l.view.Fail(errMergedSerial)
		}
		serial = (serial<<width|uint64(place))<<placeWidthBits | uint64(width)
	}
	link.Serial = int64(serial)
	return link.From != link.To
}

// original undoes merge.
func (l *lens) original(link cycles.Link) cycles.Link {
	if l.merger == nil {
		return link
	}
	ends := [2]*uint32{&link.To, &link.From}
	if link.To < link.From {
		ends[0], ends[1] = ends[1], ends[0]
	}
	serial := uint64(link.Serial)
	for _, end := range ends {
		width := serial & (1<<placeWidthBits - 1)
		place := serial >> placeWidthBits & (1<<width - 1)
		serial >>= placeWidthBits + width
		if members := l.membersOf(*end); place < uint64(len(members)) { // unless an index is damaged
			*end = members[place]
		}
	}
	serial--
	link.Serial = int64(serial>>1) ^ -int64(serial&1)
	return link
}
