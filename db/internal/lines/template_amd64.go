//go:build !purego

package lines

func (s *template) print() int { return printSSE2(s) }

// printSSE2 is printPortable in a third of the instructions. It trusts that every vertex has a cell.
//
//go:noescape
func printSSE2(s *template) int
