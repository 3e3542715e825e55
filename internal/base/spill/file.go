// Package spill holds and sorts more data than fits in memory, by way of scratch files.
//
// [Numbers] and [Records] are external merge sorts: each time memory is full, its contents are sorted
// and written as a run, and Drain merges the runs. A [Tape] keeps the order of arrival. [Bins] sort by
// distribution, for a caller who knows how the numbers are spread. What fits in memory
// never touches a file.
package spill

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"os"
)

// Space says how much memory a collection may use, and where the rest goes.
type Space struct {
	Memory int64
	Dir    string // empty for the system's temporary directory
	// Context, if set, ends a long sort early. The collection is then fit only to be closed.
	Context context.Context
}

func (s Space) context() context.Context {
	if s.Context == nil {
		return context.Background()
	}
	return s.Context
}

// Part returns the space with a fraction 1/n of its memory.
func (s Space) Part(n int) Space {
	s.Memory /= int64(n)
	return s
}

// runs is a scratch file written as a series of runs.
type runs struct {
	file   *os.File
	writer *bufio.Writer
	ends   []int64 // the offset after each run
}

const ioSize = 64 << 10

// create makes the file, unless it is there.
func (r *runs) create(dir string) error {
	if r.file != nil {
		return nil
	}
	file, err := os.CreateTemp(dir, "lcdb-scratch-*")
	if err != nil {
		return fmt.Errorf("scratch file: %w", err)
	}
	r.file = file
	r.writer = bufio.NewWriterSize(file, ioSize)
	_ = os.Remove(file.Name()) // where an open file can be unlinked, a crash leaves nothing behind
	return nil
}

// start returns the offset of a run, which may be the next to be written.
func (r *runs) start(run int) int64 {
	if run == 0 {
		return 0
	}
	return r.ends[run-1]
}

// writeBytes adds a run that is at hand in one piece, without copying it.
func (r *runs) writeBytes(dir string, data []byte) error {
	if err := r.create(dir); err != nil {
		return err
	}
	if _, err := r.file.Write(data); err != nil {
		return fmt.Errorf("scratch file: %w", err)
	}
	r.ends = append(r.ends, r.start(len(r.ends))+int64(len(data)))
	return nil
}

// write adds a run. fill need not check for errors, since w keeps the first.
func (r *runs) write(dir string, fill func(w *bufio.Writer)) error {
	if err := r.create(dir); err != nil {
		return err
	}
	fill(r.writer)
	if err := r.writer.Flush(); err != nil {
		return fmt.Errorf("scratch file: %w", err)
	}
	end, err := r.file.Seek(0, io.SeekCurrent)
	r.ends = append(r.ends, end)
	return err
}

// readers returns a reader for each run. They share no position, with each other or with other calls.
func (r *runs) readers() []*bufio.Reader {
	readers := make([]*bufio.Reader, len(r.ends))
	var begin int64
	for i, end := range r.ends {
		readers[i] = bufio.NewReaderSize(io.NewSectionReader(r.file, begin, end-begin), ioSize)
		begin = end
	}
	return readers
}

// Close frees the scratch file.
func (r *runs) Close() {
	if r.file != nil {
		_ = r.file.Close() // its contents are no longer wanted
		_ = os.Remove(r.file.Name())
		*r = runs{}
	}
}
