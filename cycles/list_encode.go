package cycles

import (
	"context"
	"sync"
	"unsafe"
)

// Encoder appends a block of cycles to dst.
type Encoder[T any] func(dst []T, b *Block) []T

// chunkBytes is the size at which encoded output is handed on.
const chunkBytes = 1 << 20

// Encode is [List] for output that takes work to make. Each goroutine encodes cycles with an Encoder
// of its own, and deliver gets the chunks in List's order on the calling goroutine. A chunk is valid
// only during the call. deliver returns false to end the search.
func Encode[T any](
	ctx context.Context, source Source, search Search, newEncoder func() Encoder[T], deliver func(chunk []T) bool,
) error {
	p, err := newPlan(ctx, source, search)
	if err != nil {
		return err
	}
	c := chunker[T]{newEncoder: newEncoder, deliver: deliver}
	return p.run(ctx, c.newOutput, c.deliverResult)
}

// chunker gathers encoded cycles into chunks, and reuses the chunks that have been delivered.
type chunker[T any] struct {
	newEncoder func() Encoder[T]
	deliver    func([]T) bool

	mu sync.Mutex // one newEncoder at a time
}

// newOutput returns one worker's output. When a chunk is full it zeroes workLeft, which ends the
// batch, so that the chunk is delivered before it grows further.
func (c *chunker[T]) newOutput(workLeft *int) output {
	c.mu.Lock()
	defer c.mu.Unlock()
	encode := c.newEncoder()
	own := &struct {
		_     cacheLine
		chunk []T
		_     cacheLine
	}{}
	var item T
	full := chunkBytes / max(1, int(unsafe.Sizeof(item)))
	return output{
		visit: func(b *Block) bool {
			if cap(own.chunk) < full && len(own.chunk) > full/32 {
				own.chunk = append(newChunk[T](full), own.chunk...)
			}
			own.chunk = encode(own.chunk, b)
			if len(own.chunk) >= full {
				*workLeft = 0
			}
			return true
		},
		takeResult: func() any {
			chunk := own.chunk
			if len(chunk) == 0 {
				return nil
			}
			own.chunk = nil
			if cap(chunk) >= full {
				own.chunk = newChunk[T](full)
			}
			return &chunk
		},
	}
}

// chunkPool holds pointers to large chunks that have been delivered.
var chunkPool sync.Pool

func newChunk[T any](length int) []T {
	if used, ok := chunkPool.Get().(*[]T); ok && cap(*used) >= length {
		return (*used)[:0]
	}
	return make([]T, 0, length*9/8)
}

func (c *chunker[T]) deliverResult(result any) bool {
	chunk := result.(*[]T)
	defer chunkPool.Put(chunk)
	return c.deliver(*chunk)
}
