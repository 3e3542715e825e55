//go:build !race

package cancellable

// smallSize is the number of items up to which any computation ends within a few milliseconds.
const smallSize = 1 << 15
