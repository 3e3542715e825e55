//go:build !amd64 || purego

package simple

func (e *lastTwoScan) gather() { e.gatherPortable() }
