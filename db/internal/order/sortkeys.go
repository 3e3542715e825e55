package order

import (
	"math/bits"
	"slices"
	"sync/atomic"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/db/internal/naming"
)

// keyFormat packs a cycle into a key: the ranks of its names as they are written, side by side from the top bit of the
// first word on. Keys of one length compare as their cycles do.
type keyFormat struct {
	rankBits             uint
	rankOf, vertexOfRank []uint32
}

func newKeyFormat(ranks []uint32) *keyFormat {
	f := &keyFormat{rankBits: uint(bits.Len(uint(max(2, len(ranks)) - 1))), rankOf: ranks, vertexOfRank: make([]uint32, len(ranks))}
	for v, rank := range ranks {
		f.vertexOfRank[rank] = uint32(v)
	}
	return f
}

// width returns the words in the key of a cycle of some length.
func (f *keyFormat) width(length int) int { return (length*int(f.rankBits) + 63) / 64 }

// appendKey appends the key of a cycle of ranks.
func (f *keyFormat) appendKey(dst []uint64, ranks []uint32) []uint64 {
	var word uint64
	free := uint(64)
	for _, rank := range ranks {
		if free < f.rankBits {
			dst = append(dst, word|uint64(rank)>>(f.rankBits-free))
			word, free = 0, free+64
		}
		free -= f.rankBits
		word |= uint64(rank) << (free & 63)
	}
	return append(dst, word)
}

// vertexAt returns one vertex of a key.
func (f *keyFormat) vertexAt(key []uint64, position int) uint32 {
	begin := uint(position) * f.rankBits
	word, used := begin/64, begin%64
	top := key[word] << used
	if used+f.rankBits > 64 {
		top |= key[word+1] >> (-used & 63)
	}
	return f.vertexOfRank[top>>(-f.rankBits&63)]
}

// unpack fills cycle with the vertices of a key, from one position on.
func (f *keyFormat) unpack(cycle []uint32, key []uint64, from int) {
	for i := from; i < len(cycle); i++ {
		cycle[i] = f.vertexAt(key, i)
	}
}

// sharedBits returns how many bits two keys begin with alike.
func sharedBits(a, b []uint64) uint {
	for i, word := range a {
		if word != b[i] {
			return uint(64*i + bits.LeadingZeros64(word^b[i]))
		}
	}
	return uint(64 * len(a))
}

// shortKey is a key of up to two words. Turning its cycle is a rotation of its bits.
type shortKey struct{ high, low uint64 }

func (k shortKey) or(other shortKey) shortKey {
	return shortKey{k.high | other.high, k.low | other.low}
}

// left and right shift without a branch: a shift by 64 or more, which a negative number is here, gives zero.
func (k shortKey) left(n uint) shortKey {
	return shortKey{k.high<<n | k.low>>(64-n) | k.low<<(n-64), k.low << n}
}

func (k shortKey) right(n uint) shortKey {
	return shortKey{k.high >> n, k.low>>n | k.high<<(64-n) | k.high>>(n-64)}
}

const (
	// bucketBits is how many of the top bits of a key choose its bucket.
	bucketBits       = 8
	bucketsPerLength = 1 << bucketBits
	// largestChunk is the words at which the chunks of a bucket stop doubling.
	largestChunk = 2048
	// sliceBytes is the size of a slice's header.
	sliceBytes = 24
)

// bucket holds keys in chunks, so that growing copies nothing.
type bucket struct {
	full [][]uint64
	open []uint64
}

// keyCollector keeps the keys of the cycles that one goroutine finds.
type keyCollector struct {
	format   *keyFormat
	naming   *naming.Naming
	room     *atomic.Int64 // bytes left to all collectors together; negative once they have taken too many
	byLength [][]bucket    // nil for a length without cycles
	ranks    []uint32
	spare    int // the keys that it has taken without room
}

// add keeps a block of cycles. It arranges them as [naming.Naming.Arrange] does.
func (c *keyCollector) add(b *cycles.Block) {
	length, rankOf := b.Length, c.format.rankOf
	buckets, width := c.bucketsOf(length), c.format.width(length)
	if width <= 2 && length > 1 && !c.naming.Anchored() && !c.naming.Mirrored() {
		c.addShort(b, buckets, width)
		return
	}

	// The cycle stands twice in a row, so that each of its rotations is a slice. A third copy is for
	// turning it round.
	if len(c.ranks) < 3*length {
		const cacheLine = 16 // keeps the writes of different goroutines apart
		c.ranks = make([]uint32, 3*length+cacheLine)
	}
	twice, turned := c.ranks[:2*length], c.ranks[2*length:3*length]
	leastOfPrefix := ^uint64(0) // the rank above the position, so that min finds both without a branch
	for i, v := range b.Prefix {
		twice[i], twice[length+i] = rankOf[v], rankOf[v]
		leastOfPrefix = min(leastOfPrefix, uint64(rankOf[v])<<32|uint64(i))
	}
	nextAt, lastAt, start := len(b.Prefix), length-1, 0
	if b.Len() > 0 && ((nextAt > 0 && c.naming.IsLast(b.Prefix[0])) || (nextAt == 0 && c.naming.IsLast(b.Next[0]))) {
		start = 1
	}
	for i, v := range b.Next {
		next, last := rankOf[v], rankOf[b.Last[i]]
		twice[nextAt], twice[length+nextAt] = next, next
		twice[lastAt], twice[length+lastAt] = last, last
		least := min(leastOfPrefix, uint64(next)<<32|uint64(nextAt), uint64(last)<<32|uint64(lastAt))
		first := int(uint32(least))
		if c.naming.Anchored() {
			first = start
		}
		cycle := twice[first : first+length]
		if c.naming.Mirrored() && length > 2 && cycle[lastAt] < cycle[1] {
			for j := range turned {
				turned[j] = twice[first+length-j]
			}
			cycle = turned
		}
		into := &buckets[uint64(cycle[0])<<bucketBits>>c.format.rankBits]
		if len(into.open) == cap(into.open) {
			c.grow(into, width)
		}
		into.open = c.format.appendKey(into.open, cycle)
	}
}

// addShort is add for most cycles. It packs their prefix once.
func (c *keyCollector) addShort(b *cycles.Block, buckets []bucket, width int) {
	rankOf, rankBits := c.format.rankOf, c.format.rankBits&63
	size := uint(b.Length) * rankBits
	var prefix shortKey
	leastOfPrefix := ^uint64(0) // the rank above its place in bits, so that min finds both without a branch
	for i, v := range b.Prefix {
		rank := uint64(rankOf[v])
		prefix = shortKey{prefix.high<<rankBits | prefix.low>>(-rankBits&63), prefix.low<<rankBits | rank}
		leastOfPrefix = min(leastOfPrefix, rank<<32|uint64(uint(i)*rankBits))
	}
	prefix = prefix.left(2 * rankBits)
	for i, v := range b.Next {
		next, last := uint64(rankOf[v]), uint64(rankOf[b.Last[i]])
		least := min(leastOfPrefix, next<<32|uint64(size-2*rankBits), last<<32|uint64(size-rankBits))
		turn, cycle := uint(uint32(least)), shortKey{prefix.high, prefix.low | next<<rankBits | last}
		key := cycle.left(128 - size + turn).or(cycle.right(size - turn).left(128 - size))
		into := &buckets[key.high>>(64-bucketBits)&c.bucketMask()]
		if len(into.open) == cap(into.open) {
			c.grow(into, width)
		}
		if into.open = append(into.open, key.high); width == 2 {
			into.open = append(into.open, key.low)
		}
	}
}

// bucketMask leaves of the top bits of a key those of its first rank.
func (c *keyCollector) bucketMask() uint64 { return ^(uint64(bucketsPerLength-1) >> c.format.rankBits) }

func (c *keyCollector) bucketsOf(length int) []bucket {
	for len(c.byLength) <= length {
		c.byLength = append(c.byLength, nil)
	}
	if c.byLength[length] == nil {
		c.byLength[length] = make([]bucket, bucketsPerLength)
		c.room.Add(-bucketsPerLength * 2 * sliceBytes)
	}
	return c.byLength[length]
}

// grow opens a new chunk, which has room for a whole number of keys.
func (c *keyCollector) grow(b *bucket, width int) {
	if len(b.open) > 0 {
		b.full = append(b.full, b.open)
	}
	keys := max(1, min(2*len(b.open), largestChunk)/width)
	b.open = make([]uint64, 0, keys*width)
	c.room.Add(-int64(8*cap(b.open) + sliceBytes))
}

// bucketID names a bucket in all collectors.
type bucketID struct{ length, number int }

// keyCollectors is the collectors of a search. Once that has ended, different goroutines may take
// different buckets.
type keyCollectors []*keyCollector

// filled returns the buckets that have keys, in the order of their cycles.
func (all keyCollectors) filled() (ids []bucketID) {
	lengths := 0
	for _, c := range all {
		lengths = max(lengths, len(c.byLength))
	}
	for length := range lengths {
		for number := range bucketsPerLength {
			id := bucketID{length, number}
			if slices.ContainsFunc(all, func(c *keyCollector) bool { return c.find(id) != nil }) {
				ids = append(ids, id)
			}
		}
	}
	return ids
}

// find returns a bucket, or nil if it has no keys.
func (c *keyCollector) find(id bucketID) *bucket {
	if id.length >= len(c.byLength) || c.byLength[id.length] == nil {
		return nil
	}
	b := &c.byLength[id.length][id.number]
	if len(b.open) == 0 {
		return nil
	}
	return b
}

// take empties a bucket and returns its chunks.
func (all keyCollectors) take(id bucketID) (chunks [][]uint64) {
	for _, c := range all {
		if b := c.find(id); b != nil {
			chunks = append(chunks, b.full...)
			chunks = append(chunks, b.open)
			*b = bucket{}
		}
	}
	return chunks
}
