package spill

import (
	"bufio"
	"errors"
	"io"
)

// Tape is an append-only sequence of numbers that can be read back, by several goroutines at once.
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
