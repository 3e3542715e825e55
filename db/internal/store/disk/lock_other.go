//go:build !linux

package disk

// lockHolders cannot name a process here: only Linux lists who holds a file lock.
func lockHolders(string) string { return unknownHolder }
