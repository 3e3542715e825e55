package db

import (
	"strings"

	"github.com/lcdb-go/lcdb/internal/planner"
)

// Cycle is one answer to a query. It is a small value that looks up its names only when asked.
// It may be kept, and stays valid after the query has ended and the database is closed.
type Cycle struct {
	naming *planner.Naming
	prefix []uint32
	last   uint32
}

// Len returns the number of edges, which is also the number of vertices.
func (c Cycle) Len() int { return len(c.prefix) + 1 }

// Vertices returns the names along the cycle, each once.
func (c Cycle) Vertices() []string { return c.AppendVertices(make([]string, 0, c.Len())) }

// AppendVertices appends what Vertices returns, so that a loop need not allocate.
func (c Cycle) AppendVertices(dst []string) []string {
	if c.naming == nil {
		return dst
	}
	var room [16]uint32
	for _, id := range c.naming.Arrange(room[:0], c.prefix, c.last) {
		dst = append(dst, c.naming.Names.Name(id))
	}
	return dst
}

// String returns the cycle in the form a -> b -> c -> a.
func (c Cycle) String() string {
	names := c.Vertices()
	return strings.Join(append(names, names[:min(1, len(names))]...), " -> ")
}
