package flat

import (
	"context"
	"math"
)

// None stands for no vertex and for an endless distance.
const None uint32 = math.MaxUint32

// Bit compiles to a flag move, which lets hot loops do without a branch.
func Bit(b bool) int {
	if b {
		return 1
	}
	return 0
}

// Resized returns a slice of length n with arbitrary contents, reusing s when it can.
func Resized[T any](s []T, n int) []T {
	if cap(s) < n {
		return make([]T, n, n+n/4)
	}
	return s[:n]
}

// CacheLine is padding that keeps what one goroutine writes apart from what the others read.
type CacheLine [64]byte

// UnlessCancelled runs a computation on so many items that cannot stop itself, and waits for it only as
// long as ctx lasts. After an error it may still be running, so the caller must leave alone what it writes.
func UnlessCancelled(ctx context.Context, items int, compute func()) error {
	if items < 1<<15 || ctx.Done() == nil {
		compute()
		return nil
	}
	done := make(chan struct{})
	go func() {
		defer close(done)
		compute()
	}()
	select {
	case <-done:
		return nil
	case <-ctx.Done():
		return context.Cause(ctx)
	}
}
