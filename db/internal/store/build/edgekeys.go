package build

import (
	"context"
	"encoding/binary"
	"math/bits"
	"slices"

	"github.com/cespare/xxhash/v2"

	"github.com/lcdb-go/lcdb/db/internal/columns"
	"github.com/lcdb-go/lcdb/db/internal/layers"
	"github.com/lcdb-go/lcdb/internal/base/pairs"
	"github.com/lcdb-go/lcdb/internal/base/spill"
)

// A load keeps one edge for each key: the last, or the first of the last few if those are the same. It compares the
// hashes of the keys, a bin at a time, and if none occurs twice, as is usual, there is no more to do. Otherwise the drafts with such a
// hash are sorted by it, to compare the keys themselves, and the drafts are copied without those that lose.

// Outcome is what a row has done to a graph.
type Outcome int

// The outcomes.
const (
	New       Outcome = iota
	Unchanged         // its key is stored, with the same edge
	Replaced          // its key was stored, with another edge
	Skipped           // it is a repeat, or the other side of a stored transfer
	Outcomes          // the number of outcomes
)

// hashBinBits is how many high bits of a hash choose its bin.
const hashBinBits = 9

type bitSet []uint64

func (s bitSet) add(i uint64)      { s[i/64] |= 1 << (i % 64) }
func (s bitSet) has(i uint64) bool { return s[i/64]>>(i%64)&1 == 1 }

// dropReplaced takes out the drafts whose key a later one has, and counts them.
func (l *Loader) dropReplaced(ctx context.Context) error {
	shift := 64 - min(28, bits.Len64(uint64(l.record.Edges))+6)
	var suspects bitSet // by the high bits of the hash
	var table []uint64  // of one bin, by open addressing; the lowest bit of a hash is set, to tell it from none
	var hashes []uint64
	var err error
	for bin := 0; bin < 1<<hashBinBits && l.record.Keyed && err == nil; bin++ {
		hashes = hashes[:0]
		err = l.hashes.Replay(bin, func(items spill.Items) error {
			hashes = appendKeys(hashes, items)
			return context.Cause(ctx)
		})
		size := 2 << bits.Len(uint(len(hashes)))
		table = slices.Grow(table[:0], size)[:size]
		clear(table)
		for _, hash := range hashes {
			slot := int(hash>>1) & (size - 1)
			for table[slot] != 0 && table[slot] != hash|1 {
				slot = (slot + 1) & (size - 1)
			}
			if table[slot] != 0 {
				if suspects == nil {
					suspects = make(bitSet, 1<<(64-shift)/64)
				}
				suspects.add(hash >> shift)
			}
			table[slot] = hash | 1
		}
	}
	l.hashes.Close()
	if suspects == nil || err != nil {
		return err
	}
	l.losers, err = l.findLosers(ctx, func(hash uint64) bool { return suspects.has(hash >> shift) })
	if err != nil {
		return err
	}
	return l.copyDraftsWithout(ctx, l.losers)
}

// eachDraft visits the drafts as they came, numbered from zero.
func eachDraft(ctx context.Context, drafts *spill.Bins, visit func(number, pair uint64, draft []byte) error) error {
	var number uint64
	return drafts.Replay(0, func(items spill.Items) error {
		for ; len(items) > 0; number++ {
			pair, draft, rest := items.Next()
			if err := visit(number, pair, draft); err != nil {
				return err
			}
			items = rest
		}
		return context.Cause(ctx)
	})
}

// holder is the edge that has a key so far.
type holder struct {
	number uint64
	pair   pairs.Pair
	columns.Attributes
}

// findLosers returns the numbers of the drafts that do not keep their key.
func (l *Loader) findLosers(ctx context.Context, isSuspect func(hash uint64) bool) (losers bitSet, err error) {
	bins := spill.NewBins(draftSpace(l.space), 1<<hashBinBits)
	defer bins.Close()
	var reader draftReader
	var row columns.Row
	var item []byte
	err = eachDraft(ctx, l.drafts, func(number, pair uint64, draft []byte) error {
		hash := xxhash.Sum64(columns.KeyOf(reader.read(&row, draft)))
		if !isSuspect(hash) {
			return nil
		}
		item = append(binary.BigEndian.AppendUint64(binary.BigEndian.AppendUint64(item[:0], number), pair), draft...)
		return bins.Add(int(hash>>(64-hashBinBits)), hash, item)
	})
	if err != nil {
		return nil, err
	}
	losers = make(bitSet, l.record.Edges/64+1)
	var holders []holder // of the keys that have the current hash
	var current uint64
	return losers, bins.Drain(0, 1<<hashBinBits, l.space.Memory/4, func(hash uint64, item []byte) error {
		if hash != current {
			holders, current = holders[:0], hash
		}
		next := holder{number: binary.BigEndian.Uint64(item), pair: pairs.Pair(binary.BigEndian.Uint64(item[8:]))}
		if err := next.Set(&row, reader.read(&row, item[16:])); err != nil {
			return err
		}
		at := slices.IndexFunc(holders, func(h holder) bool { return h.Key == next.Key })
		switch {
		case at < 0:
			holders = append(holders, next)
		case holders[at].SameAs(&next.Attributes) && (holders[at].pair == next.pair || (l.Schema.Undirected && holders[at].pair == next.pair.Reversed())):
			losers.add(next.number)
			l.outcomes[Unchanged]++
		default:
			losers.add(holders[at].number)
			holders[at] = next
			l.outcomes[Replaced]++
		}
		return context.Cause(ctx)
	})
}

// copyDraftsWithout also counts the drafts anew.
func (l *Loader) copyDraftsWithout(ctx context.Context, losers bitSet) error {
	all, r := l.drafts, &l.record
	defer all.Close()
	l.drafts, l.run, l.times = spill.NewBins(draftSpace(l.space), 1), layers.Run{}, timeSurvey{}
	r.Edges, r.Attributed, r.Timed, r.Valued, r.Labeled = 0, 0, 0, 0, 0
	var reader draftReader
	return eachDraft(ctx, all, func(number, pair uint64, draft []byte) error {
		if losers.has(number) {
			return nil
		}
		reader.read(&l.row, draft)
		r.Edges++
		return l.keepDraft(pair, draft)
	})
}
