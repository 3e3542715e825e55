package plan_test

import (
	"errors"
	"reflect"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/lcdb-go/lcdb/db/internal/engine"
	"github.com/lcdb-go/lcdb/db/internal/plan"
	"github.com/lcdb-go/lcdb/db/internal/tally"
	"github.com/lcdb-go/lcdb/db/internal/trial"
	"github.com/lcdb-go/lcdb/query"
)

func TestTheSourceOfAnAnswer(t *testing.T) {
	trial.Each(t, 1, func(tr *trial.Trial) {
		tr.SetEdges("ab0 bc1 ca2 ba3 ba4")
		for _, text := range []string{"-k 3", "-k 2", "-k 3 --until 3", "-k 3 --chronological"} {
			tr.BuildIndex(text, tr.Parse(text))
		}
		for text, want := range map[string]string{
			"-k 3":                            `counts of index "-k 3"`,
			"-k 2":                            `counts of index "-k 2"`,
			"-k 3 --min-length 3 --through c": `counts of index "-k 3"`,
			"-k 3 --until 3":                  `counts of index "-k 3 --until 3"`,
			"-k 2 --per-edge --chronological": `counts of index "-k 3 --chronological"`,
			"-k 3 --chronological --avoid c":  `read index "-k 3 --chronological"`,
			"-k 4 --through c":                "local search",
			"-k 4":                            "whole graph",
			"-k 3 --no-index":                 "already in memory",
			"-k 3 --until 4":                  "whole graph",
			"-k 3 --chronological --window 2": "whole graph",
			"-k 3 --per-edge":                 "whole graph",
		} {
			q := tr.Parse(text)
			trial.CheckCount(tr, q, trial.OfLengths(tr.Answer(&q), &q))
			steps := tr.Ask(q, func(r plan.Request) error {
				_, err := tally.Count(tr.Context(), r)
				return err
			})
			if !strings.Contains(steps, want) {
				t.Errorf("%s: by %q, want %q", text, steps, want)
			}
		}
	})
}

// withRule returns a query that has a rule besides some others, or false if no sample is a value of it.
func withRule(rule query.Rule, values query.Values) (query.Query, bool) {
	samples := map[string][]string{"EXPR": {"true"}, "COL": {"label"}, "SRC": {"old"}, "V": {"a"}, "I/N": {"1/2"}}[rule.Value]
	for _, text := range append(samples, "a,b", "true", "1:2", "3", "sum") {
		values[rule.Name] = []string{text}
		if q, err := query.Parse(values, time.Second); err == nil {
			return q, true
		}
	}
	return query.Query{}, false
}

// A rule that is added to the table must not pass the plan unnoticed.
func TestEveryRuleReachesThePlan(t *testing.T) {
	trial.Each(t, 1, func(tr *trial.Trial) {
		tr.SetEdges("ab0 bc1 ca2")
		setupOf := func(q query.Query) (setup []any) {
			tr.Run(q, plan.ToList, func(r *engine.Run) { setup = []any{r.Search, r.Rules, r.Lens.Key(), r.ByChoice, r.Measure, r.Scope} })
			return setup
		}
		for _, rule := range query.Rules() {
			if rule.Kind&(query.KindPart|query.KindWork) != 0 || rule.Name == "filter-baseline" { // which changes only the baseline
				continue
			}
			values := query.Values{"max-length": {"9"}, "per-edge": {strconv.FormatBool(rule.Name != "per-edge")}, "chronological": {strconv.FormatBool(rule.Name == "allow-ties")}}
			without, err := query.Parse(values, time.Second)
			tr.Must(err)
			if with, ok := withRule(rule, values); !ok || reflect.DeepEqual(setupOf(with), setupOf(without)) {
				t.Errorf("the plan ignores Query.%s", rule.Field)
			}
		}
	})
}

func TestAnAbilityLacksEveryRuleThatItDoesNotName(t *testing.T) {
	for _, rule := range query.Rules() {
		q, ok := withRule(rule, query.Values{"max-length": {"9"}})
		if !ok || rule.Field == "MaxLength" { // it needs another
			continue
		}
		lacked, isLacking := plan.Ability("MaxLength").Lacks(&q)
		if isFree := rule.Kind&(query.KindEdge|query.KindMerge|query.KindWork) != 0; isLacking == isFree || (isLacking && lacked.Field != rule.Field) {
			t.Errorf("with %s, it lacks %q", rule.Field, lacked.Field)
		}
		if _, isLacking := plan.Ability("MaxLength " + rule.Field).Lacks(&q); isLacking {
			t.Errorf("it lacks %s, which it names", rule.Field)
		}
	}
}

func TestAQueryThatNeedsTooMuchMemoryNamesTheField(t *testing.T) {
	trial.Each(t, 1, func(tr *trial.Trial) {
		tr.Ask(tr.Parse("-k 3 --memory 1"), func(r plan.Request) error {
			if _, err := tally.Count(tr.Context(), r); !errors.Is(err, plan.ErrMemory) || !strings.Contains(err.Error(), "Query.Memory") {
				t.Error(err)
			}
			return nil
		})
	})
}
