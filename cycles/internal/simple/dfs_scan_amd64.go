//go:build !purego

package simple

import "math/bits"

// hasVectors says that the processor has the vector code's instructions.
var hasVectors = hasAVX2()

func (e *lastTwoScan) gather() {
	if hasVectors && !e.overflow && !e.portable {
		gatherAVX2(e, &packing)
	} else {
		e.gatherPortable()
	}
}

// packing holds, for each mask of eight lanes, the numbers of the lanes that are set, a byte each.
var packing = func() (table [256]uint64) {
	for mask := 1; mask < len(table); mask++ {
		table[mask] = table[mask&(mask-1)]<<8 | uint64(bits.TrailingZeros(uint(mask)))
	}
	return table
}()

// gatherAVX2 does what gatherPortable does, sixteen successors at a time. Most lists are shorter
// than that, so it is spared the mispredicted branch at the end of each.
//
//go:noescape
func gatherAVX2(e *lastTwoScan, packing *[256]uint64)

// hasAVX2 reports whether the processor and the system allow AVX2 and BMI2.
func hasAVX2() bool
