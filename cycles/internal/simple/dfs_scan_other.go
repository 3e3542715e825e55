//go:build !amd64 || purego

package simple

var useVectors = false

func (e *lastTwoScan) gather() { e.gatherPortable() }
