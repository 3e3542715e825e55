package vertices

import (
	"encoding/binary"
	"slices"
	"sync/atomic"

	"github.com/lcdb-go/lcdb/db/internal/store/keyspace"
	"github.com/lcdb-go/lcdb/internal/base/codec"
)

const namesPerPage = 128

var namePrefix = []byte{keyspace.Names}

func namePageKey(number uint32) []byte { return keyspace.Numbered(keyspace.Names, number) }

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
// Names that have been read stay available after the storage is closed.
type Names struct {
	reader *Reader
	// full holds the first pages, which are full and committed. They never change, so all readers
	// of an area share them.
	full []atomic.Pointer[namePage]
	rest []atomic.Pointer[namePage]
	// aliases, if set, has an entry for each id. One that is not empty stands in for the name.
	aliases []string
}

// WithAliases returns the names with some replaced. There is an alias for each id, which is empty for none.
func (n *Names) WithAliases(aliases []string) *Names {
	return &Names{reader: n.reader, full: n.full, rest: n.rest, aliases: aliases}
}

func (n *Names) slot(page uint32) *atomic.Pointer[namePage] {
	if int(page) < len(n.full) {
		return &n.full[page]
	}
	return &n.rest[int(page)-len(n.full)]
}

// Name returns the name of an id. If it cannot be read, the reader is told of the failure.
func (n *Names) Name(id uint32) string {
	if n.aliases != nil && n.aliases[id] != "" {
		return n.aliases[id]
	}
	if page := n.slot(id / namesPerPage).Load(); page != nil {
		return page.names[id%namesPerPage]
	}
	number := id / namesPerPage
	if w := n.reader.writer; w != nil && w.lastNames != nil && number == (w.record.IDs-1)/namesPerPage {
		n.slot(number).Store(&namePage{slices.Clip(w.lastNames.names), w.lastNames.ranks}) // later names go beyond its end
		return n.Name(id)
	}
	data, err := n.reader.storage.Get(namePageKey(number))
	if err == nil {
		err = n.install(number, data)
	}
	if err != nil {
		n.reader.fail(err)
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
	if len(page.names) == 0 || len(page.names) != share(n.reader.record.IDs) || len(page.ranks) != share(n.reader.record.Ranked) {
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
	if err := n.reader.writer.flushNames(); err != nil {
		return err
	}
	err := n.reader.scan(namePrefix, namePageKey(next), func(key, value []byte) error {
		if !slices.Equal(key, namePageKey(next)) {
			return errEnough
		}
		next++
		return n.install(next-1, value)
	})
	if err == nil && next != pages {
		return codec.Damaged("page %d of the names is missing", next)
	}
	return err
}

// All returns the name of each id.
func (n *Names) All() ([]string, error) {
	if err := n.ReadAll(); err != nil {
		return nil, err
	}
	names := make([]string, n.reader.record.IDs)
	for id := range names {
		names[id] = n.Name(uint32(id))
	}
	return names, nil
}
