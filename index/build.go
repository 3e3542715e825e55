package index

import (
	"cmp"
	"context"
	"fmt"

	"github.com/dustin/go-humanize"

	"github.com/lcdb-go/lcdb/internal/base/codec"
	"github.com/lcdb-go/lcdb/internal/base/pairs"
	"github.com/lcdb-go/lcdb/internal/base/spill"
	"github.com/lcdb-go/lcdb/query"
)

// BuildOptions bound what a build may take.
type BuildOptions struct {
	// MaxSize, if positive, is the most bytes that the index may take.
	MaxSize int64
	// Memory bounds the bytes for sorting postings; zero means 512 MiB. The rest goes through files
	// in the folder Scratch, or else in the system's temporary one.
	Memory  int64
	Scratch string
}

const defaultSortMemory = 512 << 20

// Build writes the cycles that a search finds for a definition, in rising order of keys. After an
// error, what has been written is of no use.
func Build(ctx context.Context, out Writer, definition query.Query, search Search, options BuildOptions) (*Index, error) {
	b := &builder{out: out, maxSize: options.MaxSize}
	b.index.Definition = definition
	b.postings = spill.NewNumbers(spill.Space{Memory: cmp.Or(options.Memory, defaultSortMemory), Dir: options.Scratch, Context: ctx}, 1<<16)
	defer b.postings.Close()
	if err := search.each(b.add); err != nil {
		return nil, err
	}
	if err := b.finish(); err != nil {
		return nil, err
	}
	return new(b.index), nil
}

// ExpectedSize returns the bytes that a cycle of a length takes in an index, with its postings, in
// the real graphs that were measured.
func ExpectedSize(length int, definition *query.Query) float64 {
	if holdsLinks(definition) {
		return 8 + 8*float64(length)
	}
	return 3 + 0.5*float64(length)
}

// builder writes blocks as they fill. Counts and postings have later keys, and wait for the end.
type builder struct {
	out           Writer
	index         Index
	block         block
	packer        codec.Packer
	postings      *spill.Numbers
	vertices      []vertexState
	size, maxSize int64
}

type vertexState struct {
	counts    Counts
	lastBlock uint32 // one more than the last block that has the vertex
}

func (b *builder) add(c Cycle) error {
	const postingSize = 2
	b.block.add(c)
	b.index.Counts.add(len(c.Vertices), 1)
	number := b.index.Blocks
	for _, v := range c.Vertices {
		if missing := int(v) + 1 - len(b.vertices); missing > 0 {
			b.vertices = append(b.vertices, make([]vertexState, missing)...)
		}
		state := &b.vertices[v]
		state.counts.add(len(c.Vertices), 1)
		if state.lastBlock == number+1 {
			continue
		}
		state.lastBlock = number + 1
		b.size += postingSize
		if err := b.postings.Add(uint64(pairs.Make(v, number))); err != nil {
			return err
		}
	}
	if b.block.full() {
		return b.writeBlock()
	}
	return nil
}

func (b *builder) writeBlock() error {
	value := b.block.encode(&b.packer)
	b.size += int64(len(value))
	if b.maxSize > 0 && b.size > b.maxSize {
		return fmt.Errorf("%w: it has outgrown the %s that it may take", ErrTooLarge, humanize.IBytes(uint64(b.maxSize)))
	}
	number, err := b.index.newBlockNumber()
	if err != nil {
		return err
	}
	b.block.reset()
	return b.out.Set(numberedKey(blockTable, number), value)
}

func (x *Index) newBlockNumber() (uint32, error) {
	if x.Blocks == numberLimit {
		return 0, fmt.Errorf("%w: it has used up its block numbers; build it anew", ErrTooLarge)
	}
	x.Blocks++
	return x.Blocks - 1, nil
}

func (b *builder) finish() error {
	if len(b.block.ends) > 0 {
		if err := b.writeBlock(); err != nil {
			return err
		}
	}
	for v, state := range b.vertices {
		if len(state.counts) == 0 {
			continue
		}
		if err := b.out.Set(numberedKey(countTable, uint32(v)), state.counts.encode(&b.packer)); err != nil {
			return err
		}
	}
	pages := pairs.NewWriter(postings, b.out)
	if err := b.postings.Drain(pages.Add); err != nil {
		return err
	}
	return pages.Close()
}
