package cycles

import (
	"context"
	"math"
)

// none stands for no vertex and for an endless distance.
const none uint32 = math.MaxUint32

// bit compiles to a flag move, which lets hot loops do without a branch.
func bit(b bool) int {
	if b {
		return 1
	}
	return 0
}

// resized returns a slice of length n with arbitrary contents, reusing s when it can.
func resized[T any](s []T, n int) []T {
	if cap(s) < n {
		return make([]T, n, n+n/4)
	}
	return s[:n]
}

// cacheLine is padding that keeps what one goroutine writes apart from what the others read.
type cacheLine [64]byte

// unlessCancelled runs a computation on so many items that cannot stop itself, and waits for it only as
// long as ctx lasts. After an error it may still be running, so the caller must leave alone what it writes.
func unlessCancelled(ctx context.Context, items int, compute func()) error {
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
