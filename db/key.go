package db

import (
	"fmt"
	"strings"

	"github.com/lcdb-go/lcdb/db/internal/store"
)

// KeyOfEnds is the "key" in the Columns of a schema whose graph keeps one edge for each pair of vertices.
// An edge that is added to such a graph gets [EndsKey] as its key.
const KeyOfEnds = "source+target"

// EndsKey returns the key of an edge in a graph that is keyed by [KeyOfEnds].
func EndsKey(from, to string, undirected bool) string {
	if undirected && to < from {
		from, to = to, from
	}
	return JoinKey(from, to)
}

// JoinKey makes one key of several parts, with a + between them. A part that has a + or a quote itself is quoted
// as in CSV, so different parts never give the same key.
func JoinKey(parts ...string) string {
	var key strings.Builder
	for i, part := range parts {
		if i > 0 {
			key.WriteByte('+')
		}
		if len(parts) > 1 && strings.ContainsAny(part, `+"`) {
			part = `"` + strings.ReplaceAll(part, `"`, `""`) + `"`
		}
		key.WriteString(part)
	}
	return key.String()
}

func isKeyed(r *store.Record) bool { return r.Keyed || r.Columns["key"] != "" }

// checkKey gives an edge the key of its ends if the graph goes by that, and refuses one that would leave the graph
// with keys for only some edges.
func checkKey(r *store.Record, e *Edge, d *store.Attributes) error {
	if r.Columns["key"] == KeyOfEnds {
		d.Key = EndsKey(e.From, e.To, r.Undirected)
	}
	switch {
	case d.Key == "" && isKeyed(r):
		return fmt.Errorf("%w: the edge from %.40q to %.40q has %w, and every edge of this graph needs one", ErrInvalidInput, e.From, e.To, ErrNoKey)
	case d.Key != "" && !r.Keyed && r.Edges > 0:
		return errKeysTooLate()
	}
	return nil
}

// checkKeyColumn refuses a source whose keys cannot be those of the graph.
func checkKeyColumn(r *store.Record, column string) error {
	switch known := r.Columns["key"]; {
	case column == "":
	case !r.Keyed && r.Edges > 0:
		return errKeysTooLate()
	case known != "" && (known == KeyOfEnds) != (column == KeyOfEnds):
		return fmt.Errorf("%w: the graph's key is %s, and cannot become %s; load the graph anew to change it", ErrInvalidInput, known, column)
	}
	return nil
}

func errKeysTooLate() error {
	return fmt.Errorf("%w: the graph's edges have no keys, so a key could not find them; load the graph anew with keys", ErrInvalidInput)
}

var errSomeKeys = fmt.Errorf("%w: either all edges have a key, or none", ErrInvalidInput)
