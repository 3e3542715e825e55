package codec

import "hash/maphash"

var digestSeed = maphash.MakeSeed()

// Digest sums up a multiset in constant memory, for comparison within one process. Different
// multisets agree by a chance of one in 2^64.
type Digest uint64

// Include adds an item to a digest.
func Include[T comparable](d *Digest, item T) { *d += Digest(maphash.Comparable(digestSeed, item)) }
