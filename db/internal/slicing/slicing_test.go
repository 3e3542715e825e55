package slicing_test

import (
	"testing"
	"time"

	"github.com/lcdb-go/lcdb/db/internal/plan"
	"github.com/lcdb-go/lcdb/db/internal/trial"
	"github.com/lcdb-go/lcdb/internal/dev/realdata"
	"github.com/lcdb-go/lcdb/query"
)

// Few vertices and few times make cycles on every boundary, ties, and rings that qualify in several slices.
func TestSlicesAndTheirShardsMatchBruteForceAtEveryK(t *testing.T) {
	windows := func(tr *trial.Trial) (queries []query.Query) {
		tr.Thresholds = plan.TinyThresholds()
		tr.MakeGraph(true)
		for range 4 {
			q := tr.SomeRules()
			if q.Window = tr.SomeWindow(); tr.OneIn(5) {
				q.Baseline = "old"
			}
			queries = append(queries, q)
		}
		return queries
	}
	trial.Each(t, realdata.Effort(40, 600), trial.Sweep(windows, func(tr *trial.Trial, q query.Query, want []trial.Cycle) {
		[]trial.Check{trial.CheckList, trial.CheckCount, trial.CheckShards}[tr.Rand.IntN(3)](tr, q, want)
	}), "slices of time")
}

// Trimming would give a slice other vertex numbers, and so other shards.
func TestTheShardsOfAPeriodCountWhatTheyList(t *testing.T) {
	trial.Each(t, 12, func(tr *trial.Trial) {
		q := query.Query{MaxLength: 6, Chronological: true, Until: time.Unix(tr.LastTime, 0)}
		trial.CheckShards(tr, q, trial.OfLengths(tr.Answer(&q), &q))
	})
}
