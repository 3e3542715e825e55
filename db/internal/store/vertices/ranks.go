package vertices

import (
	"slices"
	"sort"

	"github.com/lcdb-go/lcdb/internal/base/codec"
	"github.com/lcdb-go/lcdb/internal/text/nameorder"
)

// Ranks reads every name, and returns each id's position in name order.
func (n *Names) Ranks() ([]uint32, error) {
	if err := n.ReadAll(); err != nil {
		return nil, err
	}
	if n.aliases != nil {
		return n.rankAll()
	}
	r := n.reader
	shared := r.record.IDs == r.committed
	if cached := r.cache.ranks.Load(); shared && cached != nil && len(*cached) == int(r.record.IDs) {
		return *cached, nil
	}
	ranks, err := n.rankStored()
	if err == nil && shared {
		r.cache.ranks.Store(&ranks)
	}
	return ranks, err
}

// rankStored starts from the order that the build has stored, unless so many names have come since that
// sorting all is quicker.
func (n *Names) rankStored() ([]uint32, error) {
	const sortedPerPlaced = 16
	r := n.reader
	if r.record.IDs-r.record.Ranked > r.record.IDs/sortedPerPlaced {
		return n.rankAll()
	}
	ranks := make([]uint32, 0, r.record.IDs)
	for page := uint32(0); len(ranks) < int(r.record.Ranked); page++ {
		ranks = append(ranks, n.slot(page).Load().ranks...)
	}
	if len(ranks) > 0 && slices.Max(ranks) >= r.record.Ranked {
		return nil, codec.Damaged("the order of the names is out of range")
	}
	if r.record.IDs > r.record.Ranked {
		ranks = n.rankLater(ranks)
	}
	return ranks, nil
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
	later := make([]string, n.reader.record.IDs-built)
	for i := range later {
		later[i] = n.Name(built + uint32(i))
	}
	ranks = ranks[:n.reader.record.IDs]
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
