package flat

import "math"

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
