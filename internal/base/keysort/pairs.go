package keysort

import (
	"slices"
	"sync"
	"unsafe"
)

// Most cycles have keys of two words. Moving those as one value, and dealing them from a copy, is twice as fast.

type pair = [2]uint64

// mostCopied bounds the keys that are dealt from a copy, and so a thread's memory.
const mostCopied = 1 << 18

var copies = sync.Pool{New: func() any { return new([]pair) }}

func asPairs(keys []uint64) []pair {
	return unsafe.Slice((*pair)(unsafe.Pointer(unsafe.SliceData(keys))), len(keys)/2)
}

// dealPairs is deal for a width of 2.
func dealPairs(words []uint64, word int, shift uint, ends []int) {
	keys, mask := asPairs(words), uint8(len(ends)-1)
	word, shift = word&1, shift&63 // spares the loops their checks
	var next [1 << mostDigitBits]uint32
	for i := range keys {
		next[uint8(keys[i][word]>>shift)&mask]++
	}
	var total uint32
	for digit := range ends {
		next[digit], total = total, total+next[digit]
		ends[digit] = 2 * int(total)
	}
	var few [64]pair
	copied := few[:0]
	if len(keys) > len(few) {
		room := copies.Get().(*[]pair)
		defer copies.Put(room)
		*room = slices.Grow((*room)[:0], len(keys))
		copied = *room
	}
	copied = append(copied, keys...)
	for i := range copied {
		digit := uint8(copied[i][word]>>shift) & mask
		keys[next[digit]] = copied[i]
		next[digit]++
	}
}

func sortPairsByInsertion(keys []pair) {
	for unsorted := 1; unsorted < len(keys); unsorted++ {
		high, low, at := keys[unsorted][0], keys[unsorted][1], unsorted
		for ; at > 0 && (high < keys[at-1][0] || (high == keys[at-1][0] && low < keys[at-1][1])); at-- {
			keys[at] = keys[at-1]
		}
		keys[at] = pair{high, low}
	}
}
