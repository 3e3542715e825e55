package db_test

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/query"
)

var spacedLines = db.Layout{Separator: " ", Close: "\n"}

// sortNumberLines sorts lines of numbers by how many they have, and then by the numbers.
func sortNumberLines(text string) string {
	var rows [][]int
	for line := range strings.Lines(text) {
		var row []int
		for name := range strings.FieldsSeq(line) {
			row = append(row, must1(strconv.Atoi(name)))
		}
		rows = append(rows, row)
	}
	slices.SortFunc(rows, func(a, b []int) int { return cmp.Or(len(a)-len(b), slices.Compare(a, b)) })
	var sorted strings.Builder
	for _, row := range rows {
		sorted.WriteString(strings.Trim(fmt.Sprint(row), "[]") + "\n")
	}
	return sorted.String()
}

// checkSortedText compares the sorted text of a query with its unsorted text, sorted here.
func checkSortedText(t *testing.T, g *db.Graph, q query.Query) {
	t.Helper()
	var unsorted strings.Builder
	must(t, g.WriteCycles(t.Context(), &unsorted, q, spacedLines))
	want := sortNumberLines(unsorted.String())

	var counted uint64
	q.Sort = true
	q.Explain = func(report query.Report) { counted = report.Cycles }
	for _, q.Threads = range []int{1, 3} {
		for _, q.Memory = range []int64{0, 256 << 10} {
			var got strings.Builder
			must(t, g.WriteCycles(t.Context(), &got, q, spacedLines))
			if got.String() != want {
				t.Fatalf("%+v: the %d bytes of text are not the %d wanted", q, got.Len(), len(want))
			}
			if lines := strings.Count(want, "\n"); counted != uint64(lines) {
				t.Fatalf("%+v: counted %d cycles of %d", q, counted, lines)
			}
		}
	}
}

func TestSortedTextOfRandomGraphs(t *testing.T) {
	d := openMemory(t)
	for seed := range uint64(24) {
		rng := rand.New(rand.NewPCG(seed, 0))
		m := model{undirected: seed%2 == 1}
		// A sparse ring makes ranks wide and keys long, and a dense core makes many cycles.
		names := rng.Perm([]int{1, 2, 9, 16, 17, 600}[seed/4])
		join := func(u, v int) {
			m.edges = append(m.edges, db.Edge{From: strconv.Itoa(names[u]), To: strconv.Itoa(names[v])})
		}
		for u := range names {
			join(u, (u+1)%len(names))
		}
		core := min(len(names), 14)
		for range 3 * core {
			join(rng.IntN(core), rng.IntN(core))
		}
		g := m.load(t, d)
		checkSortedText(t, g, query.Query{MaxLength: 8})
		checkSortedText(t, g, query.Query{MinLength: 3, MaxLength: 5})
		checkSortedText(t, g, query.Query{MaxLength: 6, Through: []string{m.edges[0].From}})
	}
}

// The buckets of this graph take many chunks of text each.
func TestSortedTextOfLargeBuckets(t *testing.T) {
	g := model{edges: completeGraph(10)}.load(t, openMemory(t))
	q := query.Query{MaxLength: 7}
	checkSortedText(t, g, q)

	q.Sort = true
	for _, q.Memory = range []int64{0, 1 << 20} {
		full := errors.New("the disk is full")
		wantError(t, g.WriteCycles(t.Context(), onWrite(func() error { return full }), q, spacedLines), full)

		ctx, cancel := context.WithCancel(t.Context())
		cancelling := onWrite(func() error {
			cancel()
			return nil
		})
		wantError(t, g.WriteCycles(ctx, cancelling, q, spacedLines), context.Canceled)
	}
}

// onWrite is a writer that only calls a function.
type onWrite func() error

func (f onWrite) Write(text []byte) (int, error) { return len(text), f() }
