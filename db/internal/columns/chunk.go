package columns

import (
	"math"
	"slices"

	"github.com/lcdb-go/lcdb/internal/base/codec"
	"github.com/lcdb-go/lcdb/internal/base/pairs"
)

// perChunk is the most rows in a chunk.
const perChunk = 256

// How a chunk holds its pairs.
const pairsSpelt, pairsFollow = 0, 1

// timed is the bit of a shape that says that the row has a time.
const timed = 1

// Chunk is a stored chunk, of which only the pairs are unpacked.
//
// Its bytes start with two varints: the number of rows, and pairsSpelt or pairsFollow. Spelt pairs are
// two [packed] columns, tails and heads. Pairs that follow the out-lists are two varints, the first
// pair and the rise to the last, and a column that has 1 for each row that starts a pair. If the
// out-lists hold (1,2) (1,5) (3,0), then rows of (1,5) (1,5) (3,0) have the column 1 0 1.
//
// Five columns come next: shapes, times, serials, digits and extras. A shape is twice the places of
// the row's [Decimal], plus one if the row has a time. An extra is 0, or a place, from 1, in the
// dictionary that ends the chunk: a count, and what [Extra.Append] writes for each.
type Chunk struct {
	// Pairs has the pair of each row.
	Pairs []pairs.Pair

	byTime                                 bool // it is of a timeline, so its pairs are spelt and in no order
	shapes, times, serials, digits, extras packed
	dictionary                             []Extra
	data                                   []byte // a copy, with padding
}

// OutLists is what a chunk's pairs are read against.
type OutLists struct {
	Pages pairs.Pager
	Limit uint32 // all vertices are below this
}

// decode sets the chunk, whose memory it reuses, and checks all but the order of times and serials.
// No data is a chunk without rows.
func (c *Chunk) decode(data []byte, out OutLists) error {
	c.Pairs = c.Pairs[:0]
	if data == nil {
		return nil
	}
	c.data = append(slices.Grow(c.data[:0], len(data)+padding), data...)
	r := &codec.Varints{Data: c.data}
	count, form := r.Unsigned(), r.Unsigned()
	if count == 0 || count > perChunk || form > pairsFollow || (c.byTime && form != pairsSpelt) {
		return codec.Damaged("a chunk of attributes has a wrong header")
	}
	n := int(count)
	c.Pairs = slices.Grow(c.Pairs, n)[:n]
	var err error
	if form == pairsFollow {
		err = c.followPairs(r, out.Pages)
	} else {
		err = c.readPairs(r, out.Limit)
	}
	if err != nil {
		return err
	}
	return c.readAttributes(r)
}

func (c *Chunk) readPairs(r *codec.Varints, limit uint32) error {
	n := len(c.Pairs)
	tails, heads := readPacked(r, n), readPacked(r, n)
	if r.Bad {
		return codec.Damaged("a chunk of attributes is cut short")
	}
	var previous pairs.Pair
	for i := range c.Pairs {
		tail, head := uint64(tails.at(i)), uint64(heads.at(i))
		p := pairs.Make(uint32(tail), uint32(head))
		if max(tail, head) >= uint64(limit) || (p < previous && !c.byTime) {
			return codec.Damaged("a chunk of attributes holds an impossible pair")
		}
		c.Pairs[i] = p
		previous = p
	}
	return nil
}

func (c *Chunk) followPairs(r *codec.Varints, out pairs.Pager) error {
	n := len(c.Pairs)
	first := pairs.Pair(r.Unsigned())
	last := first + pairs.Pair(r.Unsigned())
	moves := readPacked(r, n)
	if r.Bad || last < first || last == pairs.Last || !moves.within(n, 0, 1) {
		return codec.Damaged("a chunk of attributes has wrong pairs")
	}
	// Each pair from first to last takes the next row, and those after it that do not move on.
	row, surplus := 0, false
	err := pairs.Visit(out, first, last, func(part []pairs.Entry) bool {
		i, found := row, c.Pairs
		if moves.width == 0 && moves.base == 1 && i+len(part) <= n { // no pair has two rows
			for j, e := range part {
				found[i+j] = e.Pair
			}
			row += len(part)
			return true
		}
		for _, e := range part {
			if i == n {
				surplus = true
				return false
			}
			found[i] = e.Pair
			for i++; i < n && moves.at(i) == 0; i++ {
				found[i] = e.Pair
			}
		}
		row = i
		return true
	})
	if err == nil && (surplus || row < n || c.Pairs[0] != first || c.Pairs[n-1] != last) {
		return codec.Damaged("a chunk of attributes does not match the out-lists")
	}
	return err
}

func (c *Chunk) readAttributes(r *codec.Varints) error {
	n := len(c.Pairs)
	for _, column := range []*packed{&c.shapes, &c.times, &c.serials, &c.digits, &c.extras} {
		*column = readPacked(r, n)
	}
	c.dictionary = make([]Extra, min(r.Length(), n)) // new, since rows point into it
	for i := range c.dictionary {
		c.dictionary[i] = ReadExtra(r)
	}
	if r.Bad || len(r.Data) > 0 {
		return codec.Damaged("a chunk of attributes has the wrong length")
	}
	sound := c.shapes.within(n, 0, mostPlaces<<1|timed) &&
		c.serials.within(n, 1, math.MaxInt64-1) &&
		c.digits.within(n, -mostDigits, mostDigits) &&
		c.extras.within(n, 0, int64(len(c.dictionary)))
	if !sound {
		return codec.Damaged("a chunk of attributes holds an impossible number")
	}
	return nil
}

func (c *Chunk) time(i int) int64 {
	if c.shapes.at(i)&timed == 0 {
		return NoTime
	}
	return c.times.at(i)
}

func (c *Chunk) id(i int) ID { return ID{c.Pairs[i], c.time(i), c.serials.at(i)} }

// row returns row i, which stays valid.
func (c *Chunk) row(i int) Row {
	r := Row{ID: c.id(i)}
	if places := c.shapes.at(i) >> 1; places > 0 {
		r.Amount = makeDecimal(c.digits.at(i), places)
	}
	if place := c.extras.at(i); place > 0 {
		r.Extra = &c.dictionary[place-1]
	}
	return r
}

// appendRows appends all rows, as row returns them.
func (c *Chunk) appendRows(dst []Row) []Row {
	n := len(c.Pairs)
	if n == 0 {
		return dst
	}
	dst = slices.Grow(dst, n)[:len(dst)+n]
	rows := dst[len(dst)-n:]
	var shapes, times, serials, digits [perChunk]int64
	c.shapes.unpack(shapes[:n])
	c.unpackTimes(times[:n])
	c.serials.unpack(serials[:n])
	c.digits.unpack(digits[:n])
	for i, p := range c.Pairs {
		r := &rows[i]
		r.Pair, r.Time, r.Serial = p, times[i], serials[i]
		r.Amount, r.Extra = 0, nil
		if places := shapes[i] >> 1; places > 0 {
			r.Amount = makeDecimal(digits[i], places)
		}
	}
	for i := 0; i < n && len(c.dictionary) > 0; i++ {
		if place := c.extras.at(i); place > 0 {
			rows[i].Extra = &c.dictionary[place-1]
		}
	}
	return dst
}

func (c *Chunk) unpackTimes(times []int64) {
	c.times.unpack(times)
	if c.shapes.base&timed != 0 && c.shapes.step&timed == 0 { // every shape is odd
		return
	}
	for i := range times {
		if c.shapes.at(i)&timed == 0 {
			times[i] = NoTime
		}
	}
}
