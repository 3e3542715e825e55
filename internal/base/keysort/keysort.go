// Package keysort sorts keys that lie side by side in one array. A key is a fixed number of words, the
// width, and its first word is the most significant.
//
// It is a radix sort from the top, in place. Each pass finds the first bit in which any keys differ, and
// deals them into piles by up to eight bits from there on, so a long common beginning costs no passes.
// Small piles are finished by insertion, and large ones go to any thread that is idle.
package keysort

import (
	"context"
	"math/bits"
	"sync"
)

const (
	mostDigitBits = 8
	// fewKeys is the most that are sorted by insertion.
	fewKeys = 12
	// manyKeys is the least that are worth another goroutine, or a look at the context.
	manyKeys = 1 << 12
)

// Sorter sorts arrays on several threads. Its methods are for one goroutine.
type Sorter struct {
	ctx     context.Context
	busy    chan struct{} // holds a token for each goroutine at work
	running sync.WaitGroup
}

// Sort puts keys in rising order, on one thread.
func Sort(width int, keys []uint64) {
	s := NewSorter(context.Background(), 1)
	s.Start(width, func() []uint64 { return keys })
	s.Wait()
}

// NewSorter returns a sorter that may leave keys unsorted once ctx has ended.
func NewSorter(ctx context.Context, threads int) *Sorter {
	return &Sorter{ctx: ctx, busy: make(chan struct{}, threads)}
}

// Start waits for an idle thread. That calls load, and puts the keys which it returns in rising order.
func (s *Sorter) Start(width int, load func() []uint64) {
	s.busy <- struct{}{}
	s.running.Go(func() {
		s.sort(load(), width)
		<-s.busy
	})
}

// Wait returns when all that was started is done.
func (s *Sorter) Wait() { s.running.Wait() }

// handOver gives keys to an idle thread, and reports whether there was one.
func (s *Sorter) handOver(keys []uint64, width int) bool {
	select {
	case s.busy <- struct{}{}:
		s.running.Go(func() {
			s.sort(keys, width)
			<-s.busy
		})
		return true
	default:
		return false
	}
}

func (s *Sorter) sort(keys []uint64, width int) {
	if len(keys) <= fewKeys*width {
		if width == 2 {
			sortPairsByInsertion(asPairs(keys))
		} else {
			sortByInsertion(keys, width)
		}
		return
	}
	count := len(keys) / width
	if count >= manyKeys && s.ctx.Err() != nil {
		return
	}
	word, differing := firstDifference(keys, width)
	if differing == 0 {
		return
	}
	digitBits := min(mostDigitBits, bits.Len(uint(count))) // more piles than keys would mostly be empty
	shift := uint(max(0, bits.Len64(differing)-digitBits))
	var room [1 << mostDigitBits]int
	ends := room[:1<<digitBits]
	if width == 2 && count <= mostCopied {
		dealPairs(keys, word, shift, ends)
	} else {
		deal(keys, width, word, shift, ends)
	}

	begin := 0
	for _, end := range ends {
		pile := keys[begin:end]
		begin = end
		if len(pile) <= width || (len(pile) >= manyKeys*width && s.handOver(pile, width)) {
			continue
		}
		s.sort(pile, width)
	}
}

// deal orders keys by a digit: the bits of one word from shift up that can index ends. ends must be
// zeros, and as many as a power of two. It receives where each digit's pile ends.
func deal(keys []uint64, width, word int, shift uint, ends []int) {
	mask := uint8(len(ends) - 1)
	shift &= 63 // spares the loops a check
	for at := word; at < len(keys); at += width {
		ends[uint8(keys[at]>>shift)&mask] += width
	}
	var next [1 << mostDigitBits]int
	var room [1 << mostDigitBits]uint8
	unfinished, total := room[:0], 0
	for digit, size := range ends {
		next[digit] = total
		total += size
		ends[digit] = total
		if size > 0 {
			unfinished = append(unfinished, uint8(digit))
		}
	}

	// The keys of a pile before its next are in place. Each swap puts one more key in place. The key
	// that comes back is left for a later round, so that a swap need not wait for the one before.
	for len(unfinished) > 1 {
		left := unfinished[:0]
		for _, pile := range unfinished {
			end := ends[pile]
			for at := next[pile]; at < end; at += width {
				digit := uint8(keys[at+word]>>shift) & mask
				to := next[digit]
				next[digit] += width
				for i := word; i < width; i++ { // the words before are the same in all keys
					keys[at+i], keys[to+i] = keys[to+i], keys[at+i]
				}
			}
			if next[pile] < end {
				left = append(left, pile)
			}
		}
		unfinished = left
	}
}

// firstDifference returns the first word in which any keys differ, and the bits in which they do.
// If all are equal there are no such bits.
func firstDifference(keys []uint64, width int) (word int, differing uint64) {
	for word := range width {
		first := keys[word]
		for at := word; at < len(keys); at += width {
			differing |= keys[at] ^ first
		}
		if differing != 0 {
			return word, differing
		}
	}
	return 0, 0
}

func sortByInsertion(keys []uint64, width int) {
	for unsorted := width; unsorted < len(keys); unsorted += width {
		for at := unsorted; at > 0 && less(keys, at, at-width, width); at -= width {
			for i := at; i < at+width; i++ {
				keys[i], keys[i-width] = keys[i-width], keys[i]
			}
		}
	}
}

// less compares the keys that begin at a and b.
func less(keys []uint64, a, b, width int) bool {
	for i := range width {
		if keys[a+i] != keys[b+i] {
			return keys[a+i] < keys[b+i]
		}
	}
	return false
}
