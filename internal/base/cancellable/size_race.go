//go:build race

package cancellable

// smallSize lets every computation be left behind, so that the race detector sees that on small graphs too.
const smallSize = 0
