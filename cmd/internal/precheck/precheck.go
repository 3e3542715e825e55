// Package precheck holds the checks that keep a slip in a request from changing a graph unnoticed.
// The command line and the server share them.
package precheck

import (
	"context"
	"fmt"
	"time"

	"github.com/lcdb-go/lcdb/cmd/internal/command"
	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/db/edgefile"
	"github.com/lcdb-go/lcdb/query"
)

// Judgeable fails for an edge that would pass a query only because it lacks what a rule looks at.
func Judgeable(q *query.Query, e *db.Edge) error {
	lacks, needs := "", q.Needs()
	switch {
	case e.Time.IsZero() && needs&query.Time != 0:
		lacks = "time"
	case e.Amount == "" && needs&query.Amount != 0:
		lacks = "amount"
	default:
		return nil
	}
	return fmt.Errorf("%w: the rules cannot judge the edge from %q to %q, which has no %s; give it one", db.ErrInvalidInput, e.From, e.To, lacks)
}

// MadeCycle returns a cycle of the query that the transaction has made, or nil. A vertex that the
// cycles must pass has to exist, since a mistyped one would let everything through.
func MadeCycle(ctx context.Context, tx *db.Tx, q query.Query) (*db.Cycle, error) {
	if q.Through != nil || q.ThroughEdge != nil {
		if _, err := tx.Count(ctx, query.Query{MaxLength: 1, Through: q.Through, ThroughEdge: q.ThroughEdge}); err != nil {
			return nil, err
		}
	}
	for c, err := range tx.Made(ctx, q) {
		return &c, err
	}
	return nil, nil
}

// Horizon reads the time before which edges are to be removed. It refuses a date for a graph whose
// times are steps, all of which lie before any date.
func Horizon(ctx context.Context, g *db.Reader, info db.Info, text string) (time.Time, error) {
	t, err := edgefile.ParseTime(text, command.TimeUnit(info))
	if err != nil || isNumber(text) {
		return t, err
	}
	step, err := sampleStep(ctx, g, info)
	if step != "" {
		return t, fmt.Errorf("the graph's times are steps such as %s, not dates; give a number", step)
	}
	return t, err
}
