package layers

import (
	"context"
	"encoding/binary"
	"math/bits"
	"sync"

	"github.com/cespare/xxhash/v2"

	"github.com/lcdb-go/lcdb/db/internal/columns"
	"github.com/lcdb-go/lcdb/internal/base/pairs"
	"github.com/lcdb-go/lcdb/internal/base/parallel"
	"github.com/lcdb-go/lcdb/internal/base/spill"
)

// A run of added edges that have keys can find an edge by its key. Its *key table* holds each key with the id of
// its edge, in pages, in order of *position*: the high half of the key's hash. Most keys that are looked up are
// new, so a Bloom *filter* stands before the table. A key's position chooses one word of that, and the low half
// of its hash five bits in the word. Both are derived from the run's sheets.

// The first bytes of the keys of the two tables.
const keyTable, filterTable = 'k', 'f'

const (
	// keysPerWord lets about one new key in 200 pass the filter.
	keysPerWord  = 4
	wordsPerPage = 512
)

// filterShape returns the size of the filter for so many keys. The number of pages is even, so that each half of
// the positions has pages of its own.
func filterShape(keys int64) (pages, wordsEach uint64) {
	pages = 2 * (1 + uint64(keys)/(2*keysPerWord*wordsPerPage))
	return pages, 1 + uint64(keys)/(keysPerWord*pages)
}

// filterPlace returns where a hash lies in a filter of some shape.
func filterPlace(hash, pages, wordsEach uint64) (page, word, mask uint64) {
	spread := hash >> 32 * pages
	mask = 1<<(hash%64) | 1<<(hash>>6%64) | 1<<(hash>>12%64) | 1<<(hash>>18%64) | 1<<(hash>>24%64)
	return spread >> 32, uint64(uint32(spread)) * wordsEach >> 32, mask
}

func numberedKey(table byte, number uint64) []byte {
	return binary.BigEndian.AppendUint32(append(make([]byte, 0, 5), table), uint32(number))
}

// KeySorter gathers the keys of a new run from its [PartWriter]s, which may run at once. It must be closed.
type KeySorter struct {
	space    spill.Space
	binCount int // a power of two, and at least two

	mu   sync.Mutex
	bins *spill.Bins // nil until there is a key
	keys int64
}

// NewKeySorter returns a sorter for a run of at most so many edges.
func NewKeySorter(space spill.Space, edges int64) *KeySorter {
	const perBin, mostBins = 1 << 13, 1 << 10
	return &KeySorter{space: space, binCount: min(mostBins, 2<<bits.Len64(uint64(edges/(2*perBin))))}
}

// Close frees the sorter.
func (s *KeySorter) Close() {
	if s.bins != nil {
		s.bins.Close()
	}
}

// keyBatch is keys on their way to a sorter. Each item is the edge's pair and time, its serial as a varint, and its key.
type keyBatch struct {
	items     []byte
	ends      []int
	positions []uint64
}

func (b *keyBatch) add(key []byte, id columns.ID) {
	b.items = binary.BigEndian.AppendUint64(binary.BigEndian.AppendUint64(b.items, uint64(id.Pair)), uint64(id.Time))
	b.items = append(binary.AppendUvarint(b.items, uint64(id.Serial)), key...)
	b.ends, b.positions = append(b.ends, len(b.items)), append(b.positions, xxhash.Sum64(key)>>32)
}

func readKeyItem(item []byte) (key []byte, id columns.ID) {
	serial, n := binary.Uvarint(item[16:])
	return item[16+n:], columns.ID{Pair: pairs.Pair(binary.BigEndian.Uint64(item)), Time: int64(binary.BigEndian.Uint64(item[8:])), Serial: int64(serial)}
}

// take empties a batch.
func (s *KeySorter) take(b *keyBatch) (err error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.bins == nil && len(b.ends) > 0 {
		s.bins = spill.NewBins(s.space, s.binCount)
	}
	for i, begin := 0, 0; i < len(b.ends) && err == nil; i, begin = i+1, b.ends[i] {
		err = s.bins.Add(int(b.positions[i]*uint64(s.binCount)>>32), b.positions[i], b.items[begin:b.ends[i]])
	}
	s.keys += int64(len(b.ends))
	*b = keyBatch{b.items[:0], b.ends[:0], b.positions[:0]}
	return err
}

// Write writes the key table and its filter, each half on a goroutine, and returns the number of keys.
func (s *KeySorter) Write(ctx context.Context, out Output) (keys int64, err error) {
	if s.keys == 0 {
		return 0, nil
	}
	return s.keys, parallel.InTurns(2, 2, func(half int) error {
		return out.Write(ctx, func(table pairs.Setter) error {
			return out.Write(ctx, func(filter pairs.Setter) error { return s.writeHalf(half, table, filter) })
		})
	})
}

func (s *KeySorter) writeHalf(half int, table, filter pairs.Setter) error {
	pages, wordsEach := filterShape(s.keys)
	words, filling := make([]byte, 8*wordsEach), uint64(half)*pages/2
	fillUpTo := func(page uint64) (err error) {
		for ; filling < page && err == nil; filling++ {
			err = filter.Set(numberedKey(filterTable, filling), words)
			clear(words)
		}
		return err
	}
	var page columns.KeyPage
	var last uint64
	var data []byte
	flush := func() error {
		data = page.Flush(data[:0])
		return table.Set(numberedKey(keyTable, last), data)
	}
	err := s.bins.Drain(half*s.binCount/2, (half+1)*s.binCount/2, s.space.Memory/4, func(position uint64, item []byte) error {
		if page.Len() >= columns.KeysPerPage && position != last { // the keys of one position stay together
			if err := flush(); err != nil {
				return err
			}
		}
		key, id := readKeyItem(item)
		page.Add(key, id)
		last = position
		number, word, mask := filterPlace(xxhash.Sum64(key), pages, wordsEach)
		err := fillUpTo(number)
		binary.LittleEndian.PutUint64(words[8*word:], binary.LittleEndian.Uint64(words[8*word:])|mask)
		return err
	})
	if err == nil && page.Len() > 0 {
		err = flush()
	}
	if err != nil {
		return err
	}
	return fillUpTo(uint64(half+1) * pages / 2)
}
