package main

import (
	"bytes"
	"context"
	_ "embed"
	"encoding/json"
	"fmt"
	"os/exec"
	"strconv"
	"strings"
	"time"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/query"
)

func allContenders() []contender {
	paper := func(pick func(*graph) *cycles.Graph) counter {
		return func(ctx context.Context, g *graph, k int) (counts, error) { return countByLocks(ctx, pick(g), k) }
	}
	return []contender{
		timed("lcdb count, 2 threads", lcdbCount(2)),
		timed("lcdb count, 1 thread", lcdbCount(1)),
		timed("lcdb list, 2 threads", lcdbList(2)),
		timed("lcdb list, 1 thread", lcdbList(1)),
		timed("paper", paper(func(g *graph) *cycles.Graph { return g.byDegree })),
		timed("paper, no degree order", paper(func(g *graph) *cycles.Graph { return g.asGiven })),
		{"DuckDB, 2 threads", countByDuckDB},
		{"networkx", countByNetworkx},
	}
}

type counter func(ctx context.Context, g *graph, k int) (counts, error)

func timed(name string, count counter) contender {
	return contender{name, func(ctx context.Context, g *graph, k int) (counts, time.Duration, error) {
		began := time.Now()
		answer, err := count(ctx, g, k)
		return answer, time.Since(began), err
	}}
}

func lcdbCount(threads int) counter {
	return func(ctx context.Context, g *graph, k int) (counts, error) {
		answer, err := g.stored.Count(ctx, query.Query{MinLength: 3, MaxLength: k, Threads: threads})
		return answer.ByLength, err
	}
}

// lister takes every cycle out of its batch, and asks for its length.
type lister struct{ byLength []uint64 }

func (l *lister) visit(batch *db.Batch) bool {
	byLength := l.byLength
	for i := range batch.Len() {
		byLength[batch.At(i).Len()]++
	}
	return true
}

func lcdbList(threads int) counter {
	return func(ctx context.Context, g *graph, k int) (counts, error) {
		var listers []*lister
		err := g.stored.Visit(ctx, query.Query{MinLength: 3, MaxLength: k, Threads: threads}, func() func(*db.Batch) bool {
			listers = append(listers, &lister{make([]uint64, k+32)}) // longer than needed, to fill a cache line
			return listers[len(listers)-1].visit
		})
		answer := counts{}
		for _, l := range listers {
			for length, n := range l.byLength {
				answer[length] += n
			}
		}
		return answer, err
	}
}

var (
	//go:embed duckdb.js
	duckDBScript string
	//go:embed count_networkx.py
	networkxScript string
)

func countByDuckDB(ctx context.Context, g *graph, k int) (counts, time.Duration, error) {
	args := []string{"--input-type=module", "--eval", duckDBScript, g.edgesPath()}
	for length := 3; length <= k; length++ {
		args = append(args, joinQuery(length))
	}
	return runScript(ctx, "node", args...)
}

// joinQuery counts the cycles of one length by joining the edges e1, e2 ..., of which the first leaves the least vertex.
func joinQuery(length int) string {
	tables, conditions := []string{"e e1"}, []string{fmt.Sprintf("e%d.t = e1.s", length)}
	for i := 2; i <= length; i++ {
		tables = append(tables, fmt.Sprintf("e e%d", i))
		conditions = append(conditions, fmt.Sprintf("e%d.s = e%d.t", i, i-1), fmt.Sprintf("e%d.s > e1.s", i))
		for j := 1; j < i; j++ {
			conditions = append(conditions, fmt.Sprintf("e%d.s <> e%d.s", i, j))
		}
	}
	return fmt.Sprintf("SELECT %d, count(*) FROM %s WHERE %s", length, strings.Join(tables, ", "), strings.Join(conditions, " AND "))
}

func countByNetworkx(ctx context.Context, g *graph, k int) (counts, time.Duration, error) {
	return runScript(ctx, "python3", "-c", networkxScript, g.edgesPath(), strconv.Itoa(k))
}

// runScript runs a script that prints its answer and its time as JSON.
func runScript(ctx context.Context, program string, args ...string) (counts, time.Duration, error) {
	if _, err := exec.LookPath(program); err != nil {
		return nil, 0, errUnavailable
	}
	var complaint bytes.Buffer
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.Stderr = &complaint
	out, err := cmd.Output()
	switch text := complaint.String(); {
	case ctx.Err() != nil:
		return nil, 0, ctx.Err()
	case strings.Contains(text, "ERR_MODULE_NOT_FOUND") || strings.Contains(text, "ModuleNotFoundError"):
		return nil, 0, errUnavailable
	case err != nil:
		return nil, 0, fmt.Errorf("%w: %s", err, text)
	}
	var report struct {
		Counts  counts
		Seconds float64
	}
	err = json.Unmarshal(out, &report)
	return report.Counts, time.Duration(report.Seconds * float64(time.Second)), err
}
