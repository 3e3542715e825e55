//go:build !amd64 || purego

package lines

func (s *stencil) print() int { return s.printPortable() }
