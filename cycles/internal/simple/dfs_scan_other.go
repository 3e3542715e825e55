//go:build !amd64 || purego

package simple

var UseVectors = false

func (e *lastTwoScan) gather() { e.gatherPortable() }
