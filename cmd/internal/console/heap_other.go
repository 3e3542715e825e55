//go:build !linux

package console

// PrepareHeap readies the process for work on a whole graph. Only Linux needs it.
func PrepareHeap() {}
