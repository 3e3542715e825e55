//go:build !amd64 || purego

package cycles

var useVectors = false

func (e *lastTwoScan) gather() { e.gatherPortable() }
