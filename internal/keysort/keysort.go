// Package keysort sorts keys that lie side by side in one array. A key is a fixed number of words, the
// width, and its first word is the most significant.
//
// It is a radix sort from the top. Each pass finds the first bit in which any keys differ, and deals
// them into piles by the eight bits from there on, so a long common beginning costs no passes. Small
// piles are finished by insertion.
package keysort

import (
	"context"
	"math/bits"
)

const (
	digitBits = 8
	// fewKeys is the most that are sorted by insertion.
	fewKeys = 20
	// manyKeys is the least for which a pass takes long enough to look at the context first.
	manyKeys = 1 << 14
)

// Sort puts keys in rising order, and overwrites spare, which must be as long. If ctx ends, it may
// leave them unsorted.
func Sort(ctx context.Context, keys, spare []uint64, width int) {
	count := len(keys) / width
	if count <= fewKeys {
		sortByInsertion(keys, width)
		return
	}
	if count >= manyKeys && ctx.Err() != nil {
		return
	}
	word, differing := firstDifference(keys, width)
	if differing == 0 {
		return
	}
	shift := uint(max(0, bits.Len64(differing)-digitBits))

	// next holds the size of each pile, then its beginning, and after the deal its end.
	var next [1 << digitBits]int
	for at := word; at < len(keys); at += width {
		next[uint8(keys[at]>>shift)] += width
	}
	total := 0
	for digit, size := range &next {
		next[digit] = total
		total += size
	}
	for at := 0; at < len(keys); at += width {
		digit := uint8(keys[at+word] >> shift)
		to := next[digit]
		next[digit] += width
		for i := range width {
			spare[to+i] = keys[at+i]
		}
	}
	copy(keys, spare)

	begin := 0
	for _, end := range &next {
		if end-begin > width {
			Sort(ctx, keys[begin:end], spare[begin:end], width)
		}
		begin = end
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
