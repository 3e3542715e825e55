package spill

import (
	"bufio"
	"encoding/binary"
	"errors"
	"io"
	"math/bits"
	"slices"

	"github.com/lcdb-go/lcdb/internal/base/cancellable"
)

// Numbers is a multiset of numbers that can be read back in rising order.
type Numbers struct {
	runs
	space Space
	numberBuffers
}

type numberBuffers struct {
	held  []uint64
	spare []uint64 // the radix sort's second buffer
}

// bytesPerNumber is the memory that a number takes in held and spare together.
const bytesPerNumber = 16

// NewNumbers returns an empty multiset that expects about the given count.
func NewNumbers(space Space, expected int64) *Numbers {
	held := make([]uint64, 0, max(64, min(expected, space.Memory/bytesPerNumber)))
	return &Numbers{space: space, numberBuffers: numberBuffers{held: held}}
}

// Add puts numbers in.
func (n *Numbers) Add(numbers ...uint64) error {
	size := len(n.held) + len(numbers)
	if size > cap(n.held) && int64(size) > n.space.Memory/bytesPerNumber && len(n.held) > 0 {
		if err := n.flush(); err != nil {
			return err
		}
	}
	n.held = append(n.held, numbers...)
	return nil
}

func (n *Numbers) sortHeld() (err error) {
	buffers := n.numberBuffers
	n.numberBuffers, err = cancellable.Run(n.space.context(), len(n.held), func() numberBuffers {
		sorted := buffers
		sorted.sort()
		return sorted
	})
	return err
}

func (n *Numbers) flush() error {
	if err := n.sortHeld(); err != nil {
		return err
	}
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
		if err := n.sortHeld(); err != nil {
			return err
		}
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

// mergeNumbers merges sorted runs a batch at a time, which spares a heap operation for each number.
//
// A round's bound is the least of the runs' last buffered numbers. Nothing still on disk is below
// it, so all that is buffered up to the bound can be merged and visited. With the buffers 1 4 9 and
// 2 3 5, the bound is 5: the round yields 1 2 3 4 5, keeps 9, and the next refills the second buffer.
func mergeNumbers(readers []*bufio.Reader, visit func([]uint64) error) error {
	buffers, pending := make([][]uint64, len(readers)), make([][]uint64, len(readers))
	var front, back []uint64 // each pass of mergePairs reads one and writes the other
	for {
		bound, more := ^uint64(0), false
		for i, r := range readers {
			if len(pending[i]) == 0 {
				var err error
				buffers[i], err = readNumbers(r, buffers[i])
				if err != nil && !errors.Is(err, io.EOF) {
					return err
				}
				pending[i] = buffers[i]
			}
			if head := pending[i]; len(head) > 0 {
				bound = min(bound, head[len(head)-1])
				more = true
			}
		}
		if !more {
			return nil
		}
		var parts [][]uint64
		total := 0
		for i, head := range pending {
			end, _ := slices.BinarySearch(head, bound)
			for end < len(head) && head[end] == bound {
				end++
			}
			parts = append(parts, head[:end])
			pending[i] = head[end:]
			total += end
		}
		for len(parts) > 1 {
			front, back = back, front
			front = slices.Grow(front[:0], total)[:total]
			parts = mergePairs(front, parts)
		}
		if err := visit(parts[0]); err != nil {
			return err
		}
	}
}

// mergePairs merges neighboring parts into dst, and returns the new parts. The inner loop
// advances by arithmetic, because a branch on which side is smaller would often be mispredicted.
func mergePairs(dst []uint64, parts [][]uint64) [][]uint64 {
	if len(parts)%2 == 1 {
		parts = append(parts, nil)
	}
	for p := range len(parts) / 2 {
		a, b := parts[2*p], parts[2*p+1]
		i, j := 0, 0
		for i < len(a) && j < len(b) {
			x, y := a[i], b[j]
			fromA := 0
			if x <= y {
				fromA = 1
			}
			dst[i+j] = min(x, y)
			i += fromA
			j += 1 - fromA
		}
		copy(dst[i+j:], a[i:])
		copy(dst[len(a)+j:], b[j:])
		parts[p] = dst[:len(a)+len(b)]
		dst = dst[len(a)+len(b):]
	}
	return parts[:len(parts)/2]
}

// sort is a least-significant-digit radix sort that skips the bits in which no two numbers differ.
// Each digit starts at the lowest varying bit that is left. Pairs of 20-bit vertex numbers, packed as
// from<<32 | to, thus take four passes and not six.
func (n *numberBuffers) sort() {
	if len(n.held) < 1024 {
		slices.Sort(n.held)
		return
	}
	var varying uint64
	for _, x := range n.held {
		varying |= x ^ n.held[0]
	}
	const width = 11
	from := n.held
	to := slices.Grow(n.spare[:0], len(n.held))[:len(n.held)]
	for varying != 0 {
		shift := bits.TrailingZeros64(varying) & 63
		varying &^= (1<<width - 1) << shift
		var next [1 << width]int // first the count of each digit, then where its next number goes
		for _, x := range from {
			next[x>>shift%(1<<width)]++
		}
		at := 0
		for digit, count := range next {
			next[digit] = at
			at += count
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
