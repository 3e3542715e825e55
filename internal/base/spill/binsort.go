package spill

import (
	"cmp"
	"encoding/binary"
	"math"
	"math/bits"
	"slices"

	"github.com/lcdb-go/lcdb/internal/base/cancellable"
)

// Drain visits the bins from begin up to end in turn, and frees them. A bin's items come in order of
// their numbers, then of their first eight bytes (all zero if there are fewer), then of arrival. The
// bytes are valid only during the call. Sorting takes the given memory, and is fastest when a bin fits
// the processor's cache. Calls for different bins may run at once.
func (b *Bins) Drain(begin, end int, memory int64, visit func(key uint64, data []byte) error) error {
	var s binSorter
	for number := begin; number < end; number++ {
		from := &b.bins[number]
		size := from.size + int64(len(from.open))
		var err error
		if size+bytesPerPlace*from.items <= memory && size <= math.MaxUint32 {
			err = s.drain(b, number, visit)
		} else {
			s = binSorter{}
			err = b.drainLarge(number, memory, visit)
		}
		if err != nil {
			return err
		}
		*from = bin{}
	}
	return nil
}

// head returns the first eight bytes as a number.
func head(data []byte) uint64 {
	if len(data) < 8 {
		return 0
	}
	return binary.BigEndian.Uint64(data)
}

// drainLarge sorts a bin that does not fit in memory.
func (b *Bins) drainLarge(number int, memory int64, visit func(key uint64, data []byte) error) error {
	space := b.space
	space.Memory = memory
	sorted := NewRecords(space, true)
	defer sorted.Close()
	var record []byte
	var arrival uint64
	err := b.Replay(number, func(items Items) error {
		for len(items) > 0 {
			key, data, rest := items.Next()
			items = rest
			arrival++
			record = binary.BigEndian.AppendUint64(record[:0], key)
			record = binary.BigEndian.AppendUint64(record, head(data))
			record = binary.BigEndian.AppendUint64(record, arrival)
			record = append(record, data...)
			if err := sorted.Add(record); err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	return sorted.Drain(func(record []byte) error { return visit(binary.BigEndian.Uint64(record), record[24:]) })
}

// binSorter sorts bins in memory, which it reuses from one to the next.
type binSorter struct {
	all           []byte
	places, spare []place
}

// place is an item's number, and where its bytes lie.
type place struct {
	key        uint64
	begin, end uint32
}

// bytesPerPlace is the memory that an item takes in places and spare together.
const bytesPerPlace = 32

func (s *binSorter) drain(b *Bins, number int, visit func(key uint64, data []byte) error) error {
	from := &b.bins[number]
	s.all = slices.Grow(s.all[:0], int(from.size)+len(from.open))
	err := b.Replay(number, func(items Items) error {
		s.all = append(s.all, items...)
		return nil
	})
	if err != nil {
		return err
	}
	s.places = slices.Grow(s.places[:0], int(from.items))
	for items := Items(s.all); len(items) > 0; {
		key, data, rest := items.Next()
		items = rest
		end := len(s.all) - len(rest)
		s.places = append(s.places, place{key, uint32(end - len(data)), uint32(end)})
	}
	unsorted := *s
	*s, err = cancellable.Run(b.space.context(), len(s.places), func() binSorter {
		sorted := unsorted
		sorted.sortByKey()
		sorted.sortTies()
		return sorted
	})
	if err != nil {
		return err
	}
	for _, p := range s.places {
		if err := visit(p.key, s.all[p.begin:p.end]); err != nil {
			return err
		}
	}
	return nil
}

// sortByKey is the radix sort of [Numbers], which is stable.
func (s *binSorter) sortByKey() {
	var varying uint64
	for _, p := range s.places {
		varying |= p.key ^ s.places[0].key
	}
	const width = 11
	from := s.places
	to := slices.Grow(s.spare[:0], len(from))[:len(from)]
	for varying != 0 {
		shift := bits.TrailingZeros64(varying) & 63
		varying &^= (1<<width - 1) << shift
		var next [1 << width]uint32 // first the count of each digit, then where its next place goes
		for _, p := range from {
			next[p.key>>shift%(1<<width)]++
		}
		var at uint32
		for digit, count := range &next {
			next[digit] = at
			at += count
		}
		for _, p := range from {
			digit := p.key >> shift % (1 << width)
			to[next[digit]] = p
			next[digit]++
		}
		from, to = to, from
	}
	s.places, s.spare = from, to
}

// sortTies orders the items that have the same number.
func (s *binSorter) sortTies() {
	compare := func(a, b place) int {
		return cmp.Or(cmp.Compare(head(s.all[a.begin:a.end]), head(s.all[b.begin:b.end])), cmp.Compare(a.begin, b.begin))
	}
	for rest := s.places; len(rest) > 0; {
		n := 1
		for n < len(rest) && rest[n].key == rest[0].key {
			n++
		}
		if n > 1 {
			slices.SortFunc(rest[:n], compare)
		}
		rest = rest[n:]
	}
}
