package simple

import (
	"context"
	"sync"
	"unsafe"

	"github.com/lcdb-go/lcdb/cycles/internal/flat"
)

// Encoder appends a block of cycles to dst.
type Encoder[T any] func(dst []T, b *Block) []T

// ChunkBytes is the size at which encoded output is handed on.
const ChunkBytes = 1 << 20

// Encode has each goroutine encode its cycles, and delivers the chunks in the order of [List].
func Encode[T any](
	ctx context.Context, source flat.Source, search Search, newEncoder func() Encoder[T], deliver func(chunk []T) bool,
) error {
	p, err := NewPlan(ctx, source, search)
	if err != nil {
		return err
	}
	return p.Run(ctx, func(workLeft *int) Output { return inChunks(newEncoder(), workLeft) }, Delivering(deliver))
}

// inChunks returns one worker's output. When a chunk is full it zeroes workLeft, which ends the
// batch, so that the chunk is delivered before it grows further.
func inChunks[T any](encode Encoder[T], workLeft *int) Output {
	own := &struct {
		_     flat.CacheLine
		chunk []T
		_     flat.CacheLine
	}{}
	var item T
	full := ChunkBytes / max(1, int(unsafe.Sizeof(item)))
	return Output{
		Visit: func(b *Block) bool {
			if cap(own.chunk) < full && len(own.chunk) > full/32 {
				own.chunk = append(NewChunk[T](full), own.chunk...)
			}
			own.chunk = encode(own.chunk, b)
			if len(own.chunk) >= full {
				*workLeft = 0
			}
			return true
		},
		TakeResult: func() any {
			chunk := own.chunk
			if len(chunk) == 0 {
				return nil
			}
			own.chunk = nil
			if cap(chunk) >= full {
				own.chunk = NewChunk[T](full)
			}
			return &chunk
		},
	}
}

// chunkPool holds pointers to large chunks that have been delivered.
var chunkPool sync.Pool

// NewChunk returns an empty chunk with room for so many items.
func NewChunk[T any](length int) []T {
	if used, ok := chunkPool.Get().(*[]T); ok && cap(*used) >= length {
		return (*used)[:0]
	}
	return make([]T, 0, length*9/8)
}

// Delivering returns a receiver of the chunks that workers hand on. It has each reused once it is delivered.
func Delivering[T any](deliver func([]T) bool) func(result any) bool {
	return func(result any) bool {
		chunk := result.(*[]T)
		defer chunkPool.Put(chunk)
		return deliver(*chunk)
	}
}
