package store

import (
	"encoding/binary"
	"slices"
	"sort"
	"sync/atomic"

	"github.com/lcdb-go/lcdb/db/internal/store/disk"
	"github.com/lcdb-go/lcdb/internal/base/codec"
	"github.com/lcdb-go/lcdb/internal/text/nameorder"
)

const namesPerPage = 128

// namePage holds the names of consecutive ids, and for those that were there when the graph was
// built, their positions in name order. A page only ever grows: a removed vertex keeps its entry.
//
// In varints: the number of names, the number of positions, each position's change from the one
// before, each name's length. The names follow.
type namePage struct {
	names []string
	ranks []uint32
}

func (p *namePage) encode() []byte {
	data := binary.AppendUvarint(binary.AppendUvarint(nil, uint64(len(p.names))), uint64(len(p.ranks)))
	var previous uint32
	for _, rank := range p.ranks {
		data, previous = binary.AppendUvarint(data, uint64(rank-previous)), rank // wraps round when it falls
	}
	for _, name := range p.names {
		data = binary.AppendUvarint(data, uint64(len(name)))
	}
	for _, name := range p.names {
		data = append(data, name...)
	}
	return data
}

func decodeNamePage(data []byte) (*namePage, error) {
	r := codec.Varints{Data: data}
	names, ranks := r.Length(), r.Length()
	if names > namesPerPage || ranks > names {
		return nil, codec.Damaged("a page of names is too long")
	}
	p := &namePage{make([]string, names), make([]uint32, ranks)}
	var rank uint32
	for i := range p.ranks {
		rank += uint32(r.Unsigned())
		p.ranks[i] = rank
	}
	var ends [namesPerPage + 1]int
	for i := range names {
		ends[i+1] = ends[i] + r.Length()
	}
	if r.Bad || ends[names] != len(r.Data) {
		return nil, codec.Damaged("a page of names has the wrong length")
	}
	text := string(r.Data)
	for i := range names {
		p.names[i] = text[ends[i]:ends[i+1]]
	}
	return p, nil
}

// Names turns ids into names. It reads pages on demand, and is safe for concurrent use.
// Names that have been read stay available after the view is closed.
type Names struct {
	view *View
	// full holds the first pages, which are full and committed. They never change, so all views
	// of an area share them.
	full []atomic.Pointer[namePage]
	rest []atomic.Pointer[namePage]
	// aliases, if set, has an entry for each id. One that is not empty stands in for the name.
	aliases []string
}

// WithAliases returns the names with some replaced. There is an alias for each id, which is empty for none.
func (n *Names) WithAliases(aliases []string) *Names {
	return &Names{view: n.view, full: n.full, rest: n.rest, aliases: aliases}
}

func (n *Names) slot(page uint32) *atomic.Pointer[namePage] {
	if int(page) < len(n.full) {
		return &n.full[page]
	}
	return &n.rest[int(page)-len(n.full)]
}

// Name returns the name of an id. If it cannot be read, the view's error is set.
func (n *Names) Name(id uint32) string {
	if n.aliases != nil && n.aliases[id] != "" {
		return n.aliases[id]
	}
	if page := n.slot(id / namesPerPage).Load(); page != nil {
		return page.names[id%namesPerPage]
	}
	number := id / namesPerPage
	if t := n.view.txn; t != nil && t.lastNames != nil && number == (t.IDs-1)/namesPerPage {
		n.slot(number).Store(&namePage{slices.Clip(t.lastNames.names), t.lastNames.ranks}) // later names go beyond its end
		return n.Name(id)
	}
	data, err := disk.Get(n.view.reader, n.view.Area.namePageKey(number))
	if err == nil {
		err = n.install(number, data)
	}
	if err != nil {
		n.view.Fail(err)
		return ""
	}
	return n.Name(id)
}

// Need reads the names of the ids, so that Name cannot fail for them.
func (n *Names) Need(ids []uint32) {
	for _, id := range ids {
		if page := int(id / namesPerPage); page >= len(n.full) || n.full[page].Load() == nil {
			n.Name(id)
		}
	}
}

func (n *Names) install(number uint32, data []byte) error {
	page, err := decodeNamePage(data)
	if err != nil {
		return err
	}
	first := int64(number) * namesPerPage
	share := func(total uint32) int { return int(min(max(int64(total)-first, 0), namesPerPage)) }
	if len(page.names) == 0 || len(page.names) != share(n.view.IDs) || len(page.ranks) != share(n.view.Ranked) {
		return codec.Damaged("page %d of the names has the wrong number of entries", number)
	}
	n.slot(number).Store(page)
	return nil
}

// ReadAll reads every name.
func (n *Names) ReadAll() error {
	pages := uint32(len(n.full) + len(n.rest))
	next := uint32(0)
	for next < pages && n.slot(next).Load() != nil {
		next++
	}
	if next == pages {
		return nil
	}
	if t := n.view.txn; t != nil {
		if err := t.flushNames(); err != nil {
			return err
		}
	}
	area := n.view.Area
	err := disk.Scan(n.view.reader, area.namePageKey(next), disk.After(area.key(nameTable)), func(key, value []byte) error {
		if !slices.Equal(key, area.namePageKey(next)) {
			return disk.ErrStop
		}
		next++
		return n.install(next-1, value)
	})
	if err == nil && next != pages {
		return codec.Damaged("page %d of the names is missing", next)
	}
	return err
}

// Ranks reads every name, and returns each id's position in name order.
func (n *Names) Ranks() ([]uint32, error) {
	if err := n.ReadAll(); err != nil {
		return nil, err
	}
	if n.aliases != nil {
		return n.rankAll()
	}
	v := n.view
	if cached := v.cache.ranks.Load(); cached != nil && len(*cached) == int(v.IDs) && !v.Changed() {
		return *cached, nil
	}
	ranks, err := n.rankStored()
	if err == nil && !v.Changed() {
		v.cache.ranks.Store(&ranks)
	}
	return ranks, err
}

// rankStored starts from the order that the build has stored, unless so many names have come since that
// sorting all is quicker.
func (n *Names) rankStored() ([]uint32, error) {
	const sortedPerPlaced = 16
	v := n.view
	if v.IDs-v.Ranked > v.IDs/sortedPerPlaced {
		return n.rankAll()
	}
	ranks := make([]uint32, 0, v.IDs)
	for page := uint32(0); len(ranks) < int(v.Ranked); page++ {
		ranks = append(ranks, n.slot(page).Load().ranks...)
	}
	if len(ranks) > 0 && slices.Max(ranks) >= v.Ranked {
		return nil, codec.Damaged("the order of the names is out of range")
	}
	if v.IDs > v.Ranked {
		ranks = n.rankLater(ranks)
	}
	return ranks, nil
}

// All returns the name of each id.
func (n *Names) All() ([]string, error) {
	if err := n.ReadAll(); err != nil {
		return nil, err
	}
	names := make([]string, n.view.IDs)
	for id := range names {
		names[id] = n.Name(uint32(id))
	}
	return names, nil
}

func (n *Names) rankAll() ([]uint32, error) {
	names, err := n.All()
	ranks := make([]uint32, len(names))
	for rank, id := range nameorder.Sorted(names) {
		ranks[id] = uint32(rank)
	}
	return ranks, err
}

// rankLater merges in the vertices that were added after the build.
func (n *Names) rankLater(ranks []uint32) []uint32 {
	built := uint32(len(ranks))
	inOrder := make([]uint32, built)
	for id, rank := range ranks {
		inOrder[rank] = uint32(id)
	}
	later := make([]string, n.view.IDs-built)
	for i := range later {
		later[i] = n.Name(built + uint32(i))
	}
	ranks = ranks[:n.view.IDs]
	var next uint32
	place := func(ids ...uint32) {
		for _, id := range ids {
			ranks[id] = next
			next++
		}
	}
	for _, i := range nameorder.Sorted(later) {
		before := sort.Search(len(inOrder), func(j int) bool { return nameorder.Compare(n.Name(inOrder[j]), later[i]) > 0 })
		place(inOrder[:before]...)
		place(built + i)
		inOrder = inOrder[before:]
	}
	place(inOrder...)
	return ranks
}
