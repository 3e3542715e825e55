package lens

import (
	"errors"
	"math/bits"
	"slices"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/db/internal/store"
	"github.com/lcdb-go/lcdb/internal/text/expression"
)

// merger says which vertices Query.MergeBy makes one. A merged vertex takes the id of its lowest member,
// and the other members are left without edges. So ids stay in about the order of degree, and adding a
// vertex changes none, which lets an index hold them.
type merger struct {
	judged  uint32
	into    []uint32 // by id: its merged vertex
	places  []uint32 // by id: its position among the members of that
	Values  []string // by merged vertex; empty for one that stays itself
	members map[uint32][]uint32
	ByValue map[string]uint32
}

func (l *Lens) mergeVertices() (*merger, error) {
	m := &merger{members: map[uint32][]uint32{}, ByValue: map[string]uint32{}}
	catchUp := func() error {
		return l.eachVertexFrom(&m.judged, func(row *expression.Row) { m.add(row.Ends[0], l.MergeBy(row)) })
	}
	m, err := store.Memo(l.View, l.memoKey("merges", l.query.MergeBy), func() (*merger, error) { return m, catchUp() })
	if err != nil {
		return nil, err
	}
	return m, catchUp()
}

func (m *merger) add(v uint32, value string) {
	merged, known := m.ByValue[value]
	place := 0
	switch {
	case known:
		if m.members[merged] == nil {
			m.members[merged] = []uint32{merged}
		}
		place, value = len(m.members[merged]), ""
		m.members[merged] = append(m.members[merged], v)
	case value != "":
		merged, m.ByValue[value] = v, v
	default:
		merged = v
	}
	m.into = append(m.into, merged)
	m.places = append(m.places, uint32(place))
	m.Values = append(m.Values, value)
}

// MergedOf returns the vertex of the search that a stored one is part of.
func (l *Lens) MergedOf(v uint32) uint32 {
	if l.Merger == nil {
		return v
	}
	return l.Merger.into[v]
}

// MembersOf returns the stored vertices that make up a vertex of the search.
func (l *Lens) MembersOf(v uint32) []uint32 {
	switch {
	case l.MergedOf(v) != v:
		return nil
	case l.Merger == nil || l.Merger.members[v] == nil:
		return []uint32{v}
	}
	return l.Merger.members[v]
}

// Exists reports whether a stored vertex has not been removed. If it has, its id and its name remain.
func (l *Lens) Exists(v uint32) bool {
	if l.View.Vertices == int64(l.View.IDs) {
		return true
	}
	if l.Names == nil {
		l.Names = l.View.Names()
	}
	id, found, err := l.View.ID(l.Names.Name(v))
	l.View.Fail(err)
	return found && id == v
}

// mergedSet returns, in order, the merged vertices of some that are neither avoided nor removed.
func (l *Lens) mergedSet(vertices []uint32) (set []uint32) {
	for _, v := range vertices {
		if l.Exists(v) && !l.Avoids(v) {
			set = append(set, l.MergedOf(v))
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

// Merge moves a link to the merged vertices. It reports false for one that lies inside a vertex.
func (l *Lens) Merge(link *cycles.Link) bool {
	m := l.Merger
	places := [2]uint32{m.places[link.From], m.places[link.To]}
	link.From, link.To = m.into[link.From], m.into[link.To]
	if link.To < link.From {
		places[0], places[1] = places[1], places[0]
	}
	serial := uint64(link.Serial<<1^link.Serial>>63) + 1
	for _, place := range places {
		width := bits.Len32(place)
		if bits.Len64(serial)+width+placeWidthBits > 62 {
			l.View.Fail(errMergedSerial)
		}
		serial = (serial<<width|uint64(place))<<placeWidthBits | uint64(width)
	}
	link.Serial = int64(serial)
	return link.From != link.To
}

// Original undoes merge.
func (l *Lens) Original(link cycles.Link) cycles.Link {
	if l.Merger == nil {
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
		if members := l.MembersOf(*end); place < uint64(len(members)) { // unless an index is damaged
			*end = members[place]
		}
	}
	serial--
	link.Serial = int64(serial>>1) ^ -int64(serial&1)
	return link
}
