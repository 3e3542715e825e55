// Package intern numbers texts. It does the job of a map[string]uint32 several times faster where the texts
// are many, because it keeps them end to end, and looks up a whole batch with its cache misses overlapping.
package intern

import (
	"hash/maphash"
	"slices"
)

// Table numbers texts from 0, in the order in which they first come. Its zero value is empty.
type Table struct {
	// slots is a hash table with linear probing. A slot has the upper half of a text's hash above one more
	// than its number, or is zero.
	slots  []uint64
	texts  []byte
	ends   []int
	hashes []uint64 // of the current batch
	warmth uint64   // keeps the reads that only fill the cache from being optimized away
}

var seed = maphash.MakeSeed()

const upperHalf = 1<<64 - 1<<32

// Len returns how many texts have a number.
func (t *Table) Len() int { return len(t.ends) }

// AppendNumbers appends the number of each text.
func (t *Table) AppendNumbers(dst []uint32, texts []string) []uint32 {
	t.makeRoom(len(texts))
	t.hashes = slices.Grow(t.hashes[:0], len(texts))[:len(texts)]
	for i, text := range texts {
		t.hashes[i] = maphash.String(seed, text)
	}
	for _, hash := range t.hashes {
		if number := uint32(t.slots[t.home(hash)]); number > 0 {
			t.warmth += uint64(t.ends[number-1])
		}
	}
	for i, text := range texts {
		dst = append(dst, t.number(text, t.hashes[i]))
	}
	return dst
}

func (t *Table) home(hash uint64) int { return int(hash>>32) & (len(t.slots) - 1) }

func (t *Table) number(text string, hash uint64) uint32 {
	at := t.home(hash)
	for ; t.slots[at] != 0; at = (at + 1) & (len(t.slots) - 1) {
		if number := uint32(t.slots[at]) - 1; t.slots[at]&upperHalf == hash&upperHalf && string(t.text(number)) == text {
			return number
		}
	}
	t.texts = append(t.texts, text...)
	t.ends = append(t.ends, len(t.texts))
	t.slots[at] = hash&upperHalf | uint64(len(t.ends))
	return uint32(len(t.ends) - 1)
}

func (t *Table) text(number uint32) []byte {
	if number == 0 {
		return t.texts[:t.ends[0]]
	}
	return t.texts[t.ends[number-1]:t.ends[number]]
}

// makeRoom keeps half of the slots free after so many more texts.
func (t *Table) makeRoom(more int) {
	size := max(16, len(t.slots))
	for size < 2*(len(t.ends)+more) {
		size *= 2
	}
	if size == len(t.slots) {
		return
	}
	old := t.slots
	t.slots = make([]uint64, size)
	for _, slot := range old {
		if slot == 0 {
			continue
		}
		at := t.home(slot)
		for t.slots[at] != 0 {
			at = (at + 1) & (size - 1)
		}
		t.slots[at] = slot
	}
}
