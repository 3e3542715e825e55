// Package nameorder defines the order of vertex names: whole numbers by value, then all other names
// by bytes. A whole number is a string of ASCII digits, with or without a minus sign before it.
// Equal values, such as 007 and 7, are ordered by bytes.
package nameorder

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"slices"
	"strings"

	"github.com/lcdb-go/lcdb/internal/base/keysort"
)

// The classes of name, in order.
const (
	negative byte = iota + 1
	natural
	text
)

// classify returns a name's class and, for a number, its digits without leading zeros.
func classify(name string) (class byte, digits string) {
	digits, minus := strings.CutPrefix(name, "-")
	for i := range len(digits) {
		if digits[i]-'0' > 9 {
			return text, ""
		}
	}
	if digits == "" {
		return text, ""
	}
	for digits != "" && digits[0] == '0' {
		digits = digits[1:]
	}
	if minus && digits != "" {
		return negative, digits
	}
	return natural, digits
}

// Compare returns -1, 0 or 1 as a comes before b, is b, or comes after b.
func Compare(a, b string) int {
	classA, digitsA := classify(a)
	classB, digitsB := classify(b)
	if classA != classB {
		return cmp.Compare(classA, classB)
	}
	order := cmp.Or(cmp.Compare(len(digitsA), len(digitsB)), strings.Compare(digitsA, digitsB))
	if classA == negative {
		order = -order
	}
	return cmp.Or(order, strings.Compare(a, b))
}

// AppendKey appends bytes that sort as the name does, also when further keys follow.
func AppendKey(dst []byte, name string) []byte {
	class, digits := classify(name)
	dst = append(dst, class)
	if class != text {
		begin := len(dst)
		dst = append(binary.BigEndian.AppendUint32(dst, uint32(len(digits))), digits...)
		for i := begin; class == negative && i < len(dst); i++ {
			dst[i] ^= 0xff
		}
	}
	return append(append(dst, bytes.ReplaceAll([]byte(name), []byte{0}, []byte{0, 0xff})...), 0, 0)
}

// Sorted returns the positions of the names in the order of the names.
func Sorted(names []string) []uint32 {
	return sortedBy(names, summary, Compare)
}

// SortedByBytes is [Sorted] in plain byte order.
func SortedByBytes(names []string) []uint32 {
	return sortedBy(names, firstBytes, strings.Compare)
}

// sortedBy compares whole names only where their summaries are equal.
func sortedBy(names []string, summarize func(string) uint64, compare func(a, b string) int) []uint32 {
	keys := make([]uint64, 0, 2*len(names)) // a summary and a position for each
	for i, name := range names {
		keys = append(keys, summarize(name), uint64(i))
	}
	keysort.Sort(2, keys)
	order := make([]uint32, len(names))
	for i := range order {
		order[i] = uint32(keys[2*i+1])
	}
	for begin, end := 0, 0; begin < len(order); begin = end {
		for end < len(order) && keys[2*end] == keys[2*begin] {
			end++
		}
		if end-begin > 1 {
			slices.SortFunc(order[begin:end], func(a, b uint32) int { return compare(names[a], names[b]) })
		}
	}
	return order
}

// summary maps names to numbers that never fall as names rise.
func summary(name string) uint64 {
	class, digits := classify(name)
	var value uint64
	switch {
	case class == text:
		value = firstBytes(name) >> 2
	case class == negative:
	case len(digits) > 18:
		value = 1<<62 - 1
	default:
		for i := range len(digits) {
			value = 10*value + uint64(digits[i]-'0')
		}
	}
	return uint64(class)<<62 | value
}

func firstBytes(name string) uint64 {
	var head [8]byte
	copy(head[:], name)
	return binary.BigEndian.Uint64(head[:])
}
