package intern

// A load lends its list of distinct names to the reader that feeds it, which checks them after the last edge and
// would otherwise keep a list of its own. Neither public package exports anything for it.

// Borrower is embedded in a source of edges that can use the list.
type Borrower struct{ distinct func() []string }

func (b *Borrower) borrower() *Borrower { return b }

// Lend offers the list to a source. distinct may be called after the last edge.
func Lend(source any, distinct func() []string) {
	if s, ok := source.(interface{ borrower() *Borrower }); ok {
		s.borrower().distinct = distinct
	}
}

// Borrowed returns what has been lent, or nil.
func Borrowed(b *Borrower) func() []string { return b.distinct }
