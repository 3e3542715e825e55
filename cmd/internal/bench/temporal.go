package main

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/lcdb-go/lcdb/db/edgefile"
	"github.com/lcdb-go/lcdb/query"
)

// temporalContenders count chronological cycles within a window.
func temporalContenders(window time.Duration) []contender {
	lcdb := func(threads int) counter {
		return func(ctx context.Context, g *graph, k int) (counts, error) {
			answer, err := g.stored.Count(ctx, query.Query{MinLength: 3, MaxLength: k, Chronological: true, Window: &window, Threads: threads})
			return answer.ByLength, err
		}
	}
	duckDB := func(ctx context.Context, g *graph, k int) (counts, time.Duration, error) {
		path, err := g.writeTimedEdges(ctx)
		if err != nil {
			return nil, 0, err
		}
		return runDuckDB(ctx, path, "{s: 'INTEGER', t: 'INTEGER', ts: 'BIGINT'}", k, func(i int) string {
			return fmt.Sprintf("e%d.ts > e%d.ts AND e%[1]d.ts <= e1.ts + %[3]d", i, i-1, window)
		})
	}
	return []contender{timed("lcdb, 2 threads", lcdb(2)), timed("lcdb, 1 thread", lcdb(1)), {"DuckDB, 2 threads", duckDB}}
}

// writeTimedEdges writes every edge but the self-loops, with numbers for names and times in nanoseconds.
func (g *graph) writeTimedEdges(ctx context.Context) (string, error) {
	var text []byte
	for e, err := range g.stored.Edges(ctx) {
		if err != nil {
			return "", err
		}
		if e.From != e.To {
			text = fmt.Appendf(text, "%d,%d,%s\n", g.ids[e.From], g.ids[e.To], edgefile.FormatTime(e.Time, time.Nanosecond))
		}
	}
	path := filepath.Join(g.scratch, "timed.csv")
	return path, os.WriteFile(path, text, 0o600)
}
