package planner

import (
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/db/internal/store"
	"github.com/lcdb-go/lcdb/query"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func parse(t *testing.T, text string) query.Query {
	t.Helper()
	q, err := query.ParseText(text, time.Second)
	must(t, err)
	return q
}

// ledger returns a store whose graph g has a triangle, a mutual pair with a parallel edge, and the
// indexes of the given queries, each named by its text.
func ledger(t *testing.T, indexes ...string) *store.Store {
	t.Helper()
	s, err := store.Open("", store.Options{InMemory: true})
	must(t, err)
	t.Cleanup(func() { must(t, s.Close(t.Context())) })
	must(t, s.Load(t.Context(), "g", false, 0, func(l *store.Loader) (err error) {
		for i, row := range []string{"a b wire", "b c wire", "c a fee", "b a wire", "b a fee"} {
			cells := strings.Fields(row)
			from, _ := l.Vertex(cells[0])
			to, _ := l.Vertex(cells[1])
			err = errors.Join(err, l.Edge(from, to, &store.Attributes{Time: int64(i) * 1e9, Amount: strconv.Itoa(10 - i), Label: cells[2]}))
		}
		return err
	}))
	txn, err := s.Begin(t.Context(), "g")
	must(t, err)
	defer txn.Close()
	for _, text := range indexes {
		must(t, BuildIndex(t.Context(), txn, text, parse(t, text), 0, math.MaxInt64))
	}
	must(t, txn.Commit())
	return s
}

// withRun calls use with a run of the query, and returns its plan.
func withRun(t *testing.T, s *store.Store, q query.Query, use func(*Run)) (plan string) {
	t.Helper()
	view, err := s.View("g")
	must(t, err)
	defer view.Close()
	q.Explain = func(r query.Report) { plan = strings.Join(r.Plan, "; ") }
	run, err := Start(t.Context(), view, q)
	must(t, err)
	use(run)
	run.Close()
	return plan
}

func TestTheSourceOfAnAnswer(t *testing.T) {
	s := ledger(t, "-k 3", "-k 2", "-k 3 --label wire", "-k 3 --chronological")
	for _, c := range []struct{ query, counts, plan string }{
		{"-k 3", "map[2:1 3:1]", `counts of index "-k 3"`},
		{"-k 2", "map[2:1]", `counts of index "-k 2"`},
		{"-k 3 --min-length 3 --through c", "map[3:1]", `counts of index "-k 3"`},
		{"-k 3 --label wire --label wire", "map[2:1]", `counts of index "-k 3 --label wire"`},
		{"-k 2 --per-edge --chronological", "map[2:2]", `counts of index "-k 3 --chronological"`},
		{"-k 3 --chronological --avoid c", "map[2:2]", `read index "-k 3 --chronological"`},
		{"-k 4 --through c", "map[3:1]", "local search"},
		{"-k 4", "map[2:1 3:1]", "whole graph"},
		{"-k 3 --no-index", "map[2:1 3:1]", "already in memory"},
		{"-k 3 --label fee", "map[]", "whole graph"},
		{"-k 3 --label fee --label wire", "map[2:1 3:1]", "whole graph"},
		{"-k 3 --chronological --window 2", "map[3:1]", "whole graph"},
		{"-k 3 --per-edge", "map[2:2 3:1]", "whole graph"},
	} {
		var counts query.Counts
		plan := withRun(t, s, parse(t, c.query), func(run *Run) {
			var err error
			counts, err = run.Count(t.Context())
			must(t, err)
		})
		if fmt.Sprint(counts.ByLength) != c.counts || !strings.Contains(plan, c.plan) {
			t.Errorf("%s: %v by %q, want %s by %q", c.query, counts.ByLength, plan, c.counts, c.plan)
		}
	}
}

// A rule that is added to the table must not pass the planner unnoticed.
func TestEveryRuleReachesTheSearch(t *testing.T) {
	type setup struct {
		search          cycles.Search
		rules           cycles.Rules
		filter          string
		byChoice        bool
		order, baseline bool
	}
	s := ledger(t)
	setupOf := func(values query.Values) (u setup, ok bool) {
		q, err := query.Parse(values, time.Second)
		if err == nil {
			withRun(t, s, q, func(r *Run) {
				u = setup{r.search, pathRules(&r.query), r.lens.Key(), r.byChoice, r.goal != nil, r.delta != nil}
			})
		}
		return u, err == nil
	}
	for _, rule := range query.Rules() {
		if rule.Kind&(query.KindPart|query.KindWork) != 0 {
			continue
		}
		values := query.Values{"max-length": {"9"}, "per-edge": {strconv.FormatBool(rule.Name != "per-edge")}}
		if rule.Name == "filter-baseline" { // it changes the baseline, and the tests of package db meet it
			continue
		}
		if rule.Name == "allow-ties" {
			values["chronological"] = []string{"true"}
		}
		without, _ := setupOf(values)
		reaches := slices.ContainsFunc([]string{"a,b", "a", "true", "1:2", "3", "label", "sum", "g"}, func(text string) bool {
			if (rule.Repeats || rule.Kind == query.KindEnds) && text == "a,b" { // no vertex has that name
				return false
			}
			if (rule.Value == "EXPR" && text != "true") || (rule.Value == "COL" && text != "label") || (rule.Value == "SRC" && text != "g") { // the graph has no properties
				return false
			}
			values[rule.Name] = []string{text}
			with, ok := setupOf(values)
			return ok && !reflect.DeepEqual(with, without)
		})
		if !reaches {
			t.Errorf("the planner ignores Query.%s", rule.Field)
		}
	}
}

func TestAChangeReachesJustTheIndexesThatAdmitIt(t *testing.T) {
	s := ledger(t, "-k 3", "-k 3 --label wire", "-k 3 --per-edge")
	txn, err := s.Begin(t.Context(), "g")
	must(t, err)
	defer txn.Close()
	c, _ := txn.AddVertex("c")
	a, _ := txn.AddVertex("a")
	_, err = txn.AddLink(c, a, &store.Attributes{Time: store.NoTime, Label: "wire"})
	must(t, err)
	changes, err := UpdateIndexes(t.Context(), txn, 0)
	if want := []IndexChange{{"-k 3", 0, 0}, {"-k 3 --label wire", 1, 0}, {"-k 3 --per-edge", 1, 0}}; err != nil || !slices.Equal(changes, want) {
		t.Errorf("%v, %v", changes, err)
	}
	for i := range txn.Indexes {
		must(t, CheckIndex(t.Context(), txn.View, &txn.Indexes[i]))
	}
}

func TestAQueryThatNeedsTooMuchMemoryNamesTheField(t *testing.T) {
	withRun(t, ledger(t), parse(t, "-k 3 --memory 1"), func(run *Run) {
		if _, err := run.Count(t.Context()); !errors.Is(err, ErrMemory) || !strings.Contains(err.Error(), "Query.Memory") {
			t.Error(err)
		}
	})
}
