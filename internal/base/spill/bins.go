package spill

import (
	"encoding/binary"
	"fmt"
	"slices"
)

// Bins holds items, each a number and some bytes, in numbered bins that keep the order of arrival.
// Once all items are in, several goroutines may read at once.
type Bins struct {
	runs
	space     Space
	bins      []bin
	blockSize int
	held      int64 // bytes of full blocks in memory
}

// bin is a series of blocks. A block is whole items: the number in 8 bytes, the length of the bytes as
// a uvarint, and the bytes.
type bin struct {
	full        []block
	open        []byte
	items, size int64
}

// block is in memory, or else in the scratch file.
type block struct {
	data []byte
	run  int
}

// NewBins returns n empty bins.
func NewBins(space Space, n int) *Bins {
	space.Memory /= 2 // the other half is for the open blocks
	blockSize := min(max(space.Memory/int64(n), 1<<10), ioSize)
	return &Bins{space: space, bins: make([]bin, n), blockSize: int(blockSize)}
}

// Close frees the bins.
func (b *Bins) Close() {
	b.bins = nil
	b.runs.Close()
}

// Add copies an item into a bin.
func (b *Bins) Add(number int, key uint64, data []byte) error {
	to := &b.bins[number]
	size := 8 + binary.MaxVarintLen32 + len(data)
	if len(to.open)+size > cap(to.open) {
		if err := b.makeRoom(to, size); err != nil {
			return err
		}
	}
	open := binary.LittleEndian.AppendUint64(to.open, key)
	open = binary.AppendUvarint(open, uint64(len(data)))
	open = append(open, data...)
	to.open = to.open[:len(open)]
	to.items++
	return nil
}

// makeRoom ends a bin's open block, and starts one that has room for size bytes.
func (b *Bins) makeRoom(to *bin, size int) error {
	to.size += int64(len(to.open))
	switch {
	case len(to.open) == 0:
	case b.held+int64(cap(to.open)) <= b.space.Memory:
		b.held += int64(cap(to.open))
		to.full = append(to.full, block{data: to.open})
		to.open = nil
	default:
		to.full = append(to.full, block{run: len(b.ends)})
		if err := b.writeBytes(b.space.Dir, to.open); err != nil {
			return err
		}
	}
	to.open = slices.Grow(to.open[:0], max(size, b.blockSize))
	return nil
}

// Items is whole items, as a bin holds them.
type Items []byte

// Next returns the first item and those after it. There must be one.
func (items Items) Next() (key uint64, data []byte, rest Items) {
	length, start := uint64(items[8]), uint64(9)
	if length >= 0x80 {
		var n int
		length, n = binary.Uvarint(items[8:])
		start = 8 + uint64(n)
	}
	return binary.LittleEndian.Uint64(items), items[start : start+length], items[start+length:]
}

// Replay visits a bin's items in the order in which they came. They are valid only during the call.
func (b *Bins) Replay(number int, visit func(Items) error) error {
	var buf []byte
	for _, block := range b.bins[number].full {
		data := block.data
		if data == nil {
			begin := b.start(block.run)
			size := int(b.ends[block.run] - begin)
			buf = slices.Grow(buf[:0], size)[:size]
			if _, err := b.file.ReadAt(buf, begin); err != nil {
				return fmt.Errorf("scratch file: %w", err)
			}
			data = buf
		}
		if err := visit(data); err != nil {
			return err
		}
	}
	return visit(b.bins[number].open)
}
