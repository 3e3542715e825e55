package db

import (
	"strings"

	"github.com/lcdb-go/lcdb/internal/planner"
)

// Cycle is one answer to a query. It is a small value that looks up its names only when asked.
// It may be kept, and stays valid after the query has ended and the database is closed.
type Cycle struct {
	// Four fields at most, so that the compiler keeps a Cycle in registers.
	page   *page
	at     uint32 // where the vertices before the last two are in the page
	length uint32
	ending uint64 // the last two vertices
}

// page holds the prefixes of many cycles. What it holds is never written again.
type page struct {
	naming   *planner.Naming
	prefixes []uint32
}

// appendIDs appends the cycle as it was found.
func (c Cycle) appendIDs(dst []uint32) []uint32 {
	if c.length > 1 {
		dst = append(append(dst, c.page.prefixes[c.at:][:c.length-2]...), uint32(c.ending>>32))
	}
	return append(dst, uint32(c.ending))
}

// Len returns the number of edges, which is also the number of vertices.
func (c Cycle) Len() int { return int(c.length) }

// Vertices returns the names along the cycle, each once.
func (c Cycle) Vertices() []string { return c.AppendVertices(make([]string, 0, c.Len())) }

// AppendVertices appends what Vertices returns, so that a loop need not allocate.
func (c Cycle) AppendVertices(dst []string) []string {
	if c.page == nil {
		return dst
	}
	var room [16]uint32
	for _, id := range c.page.naming.Arrange(c.appendIDs(room[:0])) {
		dst = append(dst, c.page.naming.Names.Name(id))
	}
	return dst
}

// String returns the cycle in the form a -> b -> c -> a.
func (c Cycle) String() string {
	names := c.Vertices()
	return strings.Join(append(names, names[:min(1, len(names))]...), " -> ")
}
