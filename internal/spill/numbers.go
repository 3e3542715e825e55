package spill

import (
	"bufio"
	"encoding/binary"
	"errors"
	"io"
	"math/bits"
	"slices"
)

// Numbers is a bag of numbers that can be read back in rising order.
type Numbers struct {
	runs
	space Space
	held  []uint64
	spare []uint64
}

// NewNumbers returns an empty bag that expects about the given count.
func NewNumbers(space Space, expected int64) *Numbers {
	return &Numbers{space: space, held: make([]uint64, 0, max(64, min(expected, space.Memory/16)))}
}

// Add puts numbers in.
func (n *Numbers) Add(numbers ...uint64) error {
	if size := len(n.held) + len(numbers); size > cap(n.held) && int64(size) > n.space.Memory/16 && len(n.held) > 0 {
		if err := n.flush(); err != nil {
			return err
		}
	}
	n.held = append(n.held, numbers...)
	return nil
}

func (n *Numbers) flush() error {
	n.sort()
	held := n.held
	n.held = held[:0]
	return n.write(n.space.Dir, func(w *bufio.Writer) { writeNumbers(w, held) })
}

// writeNumbers leaves errors in w.
func writeNumbers(w *bufio.Writer, numbers []uint64) {
	buf := make([]byte, 0, ioSize)
	for part := range slices.Chunk(numbers, ioSize/8) {
		buf = buf[:0]
		for _, x := range part {
			buf = binary.LittleEndian.AppendUint64(buf, x)
		}
		_, _ = w.Write(buf)
	}
}

// readNumbers fills dst as far as it can. It returns io.EOF only with no numbers.
func readNumbers(r *bufio.Reader, dst []uint64) ([]uint64, error) {
	buf, err := r.Peek(ioSize)
	if len(buf) == 0 || (err != nil && !errors.Is(err, io.EOF)) {
		return nil, err
	}
	dst = dst[:0]
	for i := 0; i+8 <= len(buf); i += 8 {
		dst = append(dst, binary.LittleEndian.Uint64(buf[i:]))
	}
	_, err = r.Discard(len(buf))
	return dst, err
}

// Drain visits the numbers in rising order, a batch at a time.
func (n *Numbers) Drain(visit func(batch []uint64) error) error {
	if n.file == nil {
		n.sort()
		n.spare = nil
		for batch := range slices.Chunk(n.held, ioSize) {
			if err := visit(batch); err != nil {
				return err
			}
		}
		return nil
	}
	if err := n.flush(); err != nil {
		return err
	}
	n.held, n.spare = nil, nil
	return mergeNumbers(n.readers(), visit)
}

// mergeNumbers works in rounds. Each takes from every run what is no greater than the least of the
// runs' last buffered numbers, and merges that in pairs.
func mergeNumbers(readers []*bufio.Reader, visit func([]uint64) error) error {
	buffers, heads := make([][]uint64, len(readers)), make([][]uint64, len(readers))
	var front, back []uint64
	for {
		bound, more := ^uint64(0), false
		for i, r := range readers {
			if len(heads[i]) == 0 {
				var err error
				buffers[i], err = readNumbers(r, buffers[i])
				if err != nil && !errors.Is(err, io.EOF) {
					return err
				}
				heads[i] = buffers[i]
			}
			if head := heads[i]; len(head) > 0 {
				bound, more = min(bound, head[len(head)-1]), true
			}
		}
		if !more {
			return nil
		}
		var parts [][]uint64
		total := 0
		for i, head := range heads {
			end, _ := slices.BinarySearch(head, bound)
			for end < len(head) && head[end] == bound {
				end++
			}
			parts, heads[i], total = append(parts, head[:end]), head[end:], total+end
		}
		for len(parts) > 1 {
			front, back = slices.Grow(back[:0], total)[:total], front
			parts = mergePairs(front, parts)
		}
		if err := visit(parts[0]); err != nil {
			return err
		}
	}
}

// mergePairs merges neighboring parts into dst, and returns the new parts.
func mergePairs(dst []uint64, parts [][]uint64) [][]uint64 {
	if len(parts)%2 == 1 {
		parts = append(parts, nil)
	}
	for p := range len(parts) / 2 {
		a, b := parts[2*p], parts[2*p+1]
		i, j := 0, 0
		for i < len(a) && j < len(b) {
			x, y, fromA := a[i], b[j], 0
			if x <= y {
				fromA = 1
			}
			dst[i+j] = min(x, y)
			i, j = i+fromA, j+1-fromA
		}
		copy(dst[i+j:], a[i:])
		copy(dst[len(a)+j:], b[j:])
		parts[p], dst = dst[:len(a)+len(b)], dst[len(a)+len(b):]
	}
	return parts[:len(parts)/2]
}

// sort is a radix sort that passes over the bits in which no two numbers differ.
func (n *Numbers) sort() {
	if len(n.held) < 1024 {
		slices.Sort(n.held)
		return
	}
	var varying uint64
	for _, x := range n.held {
		varying |= x ^ n.held[0]
	}
	const width = 11
	from, to := n.held, slices.Grow(n.spare[:0], len(n.held))[:len(n.held)]
	for varying != 0 {
		shift := bits.TrailingZeros64(varying) & 63
		varying &^= (1<<width - 1) << shift
		var next [1 << width]int
		for _, x := range from {
			next[x>>shift%(1<<width)]++
		}
		at := 0
		for digit, count := range next {
			next[digit], at = at, at+count
		}
		for _, x := range from {
			digit := x >> shift % (1 << width)
			to[next[digit]] = x
			next[digit]++
		}
		from, to = to, from
	}
	n.held, n.spare = from, to
}

// Tape is a sequence of numbers that can be read back, by several goroutines at once.
type Tape struct {
	runs
	space Space
	held  [][]uint64
	count int64
}

// NewTape returns an empty tape.
func NewTape(space Space) *Tape { return &Tape{space: space} }

// Close frees the tape.
func (t *Tape) Close() {
	t.held = nil
	t.runs.Close()
}

// Len returns how many numbers the tape holds.
func (t *Tape) Len() int64 { return t.count }

// Add appends a number.
func (t *Tape) Add(x uint64) error {
	const batch = ioSize / 8
	if t.count%batch == 0 {
		if int64(len(t.held))*ioSize > t.space.Memory {
			err := t.write(t.space.Dir, func(w *bufio.Writer) {
				for _, part := range t.held {
					writeNumbers(w, part)
				}
			})
			if err != nil {
				return err
			}
			t.held = nil
		}
		t.held = append(t.held, make([]uint64, 0, batch))
	}
	last := &t.held[len(t.held)-1]
	*last = append(*last, x)
	t.count++
	return nil
}

// Replay visits the numbers in the order in which they came, a batch at a time.
func (t *Tape) Replay(visit func(batch []uint64) error) error {
	var batch []uint64
	for _, r := range t.readers() {
		for {
			var err error
			batch, err = readNumbers(r, batch)
			if errors.Is(err, io.EOF) {
				break
			}
			if err != nil {
				return err
			}
			if err := visit(batch); err != nil {
				return err
			}
		}
	}
	for _, batch := range t.held {
		if err := visit(batch); err != nil {
			return err
		}
	}
	return nil
}
