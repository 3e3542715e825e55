//go:build !amd64 || purego

package lines

func (s *template) print() int { return s.printPortable() }
