package precheck

import (
	"context"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/internal/text/message"
	"github.com/lcdb-go/lcdb/query"
)

// UnfilteredBaseline warns if the query would find more with Query.FilterBaseline, as far as its first cycles
// show. Whatever fails here gives no notice, and is left for the query itself to meet.
func UnfilteredBaseline(ctx context.Context, g *db.Reader, q query.Query) message.Notice {
	const enough = 1000
	if _, hasFilters := q.EdgeFilters(); q.Baseline == "" || q.FilterBaseline || !hasFilters || q.Shard.Count > 1 {
		return nil
	}
	if q.ReadBaseline != nil {
		if a, err := q.ReadBaseline(ctx); err != nil || !losesPairs(a) {
			return nil //nolint:nilerr // see above
		}
	}
	q.Highest, q.Lowest, q.Sort, q.Show, q.Progress, q.Explain = "", "", false, nil, nil, nil
	q.Distinct, q.Limit = q.IsPerEdge(), enough
	asAsked, err := g.Count(ctx, q)
	if err != nil || !asAsked.Complete {
		return nil //nolint:nilerr // see above
	}
	q.FilterBaseline, q.Limit = true, asAsked.Total().Int64()+1
	if filtered, err := g.Count(ctx, q); err != nil || filtered.Total().Int64() < q.Limit {
		return nil //nolint:nilerr // see above
	}
	return message.New("some cycles count as old only by edges of the baseline that the filters would drop; %v to count them as new",
		message.Rule("FilterBaseline").Set())
}

func losesPairs(a query.Adjacency) bool {
	for v := uint32(0); a.Admitted != nil && int(v) < len(a.Names); v++ {
		if len(a.Admitted(v)) < len(a.Successors(v)) {
			return true
		}
	}
	return false
}
