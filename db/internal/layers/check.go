package layers

import (
	"context"
	"fmt"

	"github.com/lcdb-go/lcdb/db/internal/columns"
	"github.com/lcdb-go/lcdb/internal/base/codec"
	"github.com/lcdb-go/lcdb/internal/base/pairs"
)

// Check compares whatever each run holds twice: its out-lists with its in-lists, its rows with its timeline,
// its sheets with its key table, and its counts with its contents. The stack must not be uncounted.
func (s *Stack) Check(ctx context.Context) (err error) {
	for _, side := range [...]Side{Added, Removed} {
		for run := range s.runs(side) {
			sc := &scan{Stack: s}
			err = sc.checkLists(ctx, run)
			if err == nil {
				err = sc.checkRows(ctx, run)
			}
			if err == nil && run.Keys > 0 {
				err = sc.checkKeys(ctx, run)
			}
			sc.close(&err)
			if err != nil {
				return err
			}
		}
	}
	return nil
}

func (s *scan) checkLists(ctx context.Context, run *Run) error {
	var digests [2]codec.Digest
	for i, d := range [...]Direction{Out, In} {
		err := s.entries(run, d).drain(ctx, func(page []pairs.Entry) error {
			for _, e := range page {
				if d == In {
					e.Pair = e.Pair.Reversed()
				}
				codec.Include(&digests[i], e)
			}
			return nil
		})
		if err != nil {
			return fmt.Errorf("%s: %w", [...]string{"out-lists", "in-lists"}[i], err)
		}
	}
	if digests[0] != digests[1] {
		return codec.Damaged("the out-lists and the in-lists disagree")
	}
	return nil
}

// includeRow adds a row to a digest by its contents.
func includeRow(d *codec.Digest, row *columns.Row) {
	type contents struct {
		columns.ID
		columns.Decimal
		columns.Extra
	}
	c := contents{ID: row.ID, Decimal: row.Amount}
	if row.Extra != nil {
		c.Extra = *row.Extra
	}
	codec.Include(d, c)
}

func (s *scan) checkRows(ctx context.Context, run *Run) error {
	var found Run
	var timed codec.Digest
	err := s.edges(run).drain(ctx, func(rows []columns.Row) error {
		for i := range rows {
			row := &rows[i]
			found.Count(row)
			if run.Timeline && !IsBare(row) && row.Time != columns.NoTime {
				includeRow(&timed, row)
			}
		}
		return nil
	})
	switch {
	case err != nil:
		return err
	case found.Edges != run.Edges || found.Rows != run.Rows || found.Timed != run.Timed:
		return codec.Damaged("a run does not hold the %d edges, %d rows and %d times that it should", run.Edges, run.Rows, run.Timed)
	case found.Timed > 0 && (found.Earliest < run.Earliest || found.Latest > run.Latest):
		return codec.Damaged("a run holds a time outside its range")
	case run.Timeline:
		return s.checkTimeline(ctx, run, timed)
	}
	return nil
}

func (s *scan) checkTimeline(ctx context.Context, run *Run, want codec.Digest) error {
	var got codec.Digest
	previous := columns.FirstOf(0)
	err := s.timeline(run, AllTime).drain(ctx, func(rows []columns.Row) error {
		for i := range rows {
			if !byTime.before(&previous, &rows[i].ID) {
				return codec.Damaged("the timeline is out of order")
			}
			previous = rows[i].ID
			includeRow(&got, &rows[i])
		}
		return nil
	})
	if err == nil && got != want {
		return codec.Damaged("the timeline and the chunks disagree")
	}
	return err
}
