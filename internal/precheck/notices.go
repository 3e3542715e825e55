package precheck

import (
	"context"
	"time"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/query"
)

// Notices returns warnings about a query that is valid, but that probably does not ask this graph what
// was meant. They name the library's fields, for the front end to respell.
func Notices(ctx context.Context, g *db.Reader, info db.Info, values query.Values) (notices []string, err error) {
	for _, check := range []func(context.Context, *db.Reader, db.Info, query.Values) (string, error){
		dateOnSteps, daysInStrictOrder, mixedCurrencies, negativeAmounts, nearLabel,
	} {
		notice, err := check(ctx, g, info, values)
		if err != nil {
			return nil, err
		}
		if notice != "" {
			notices = append(notices, notice)
		}
	}
	return notices, nil
}

// daysInStrictOrder warns that times must rise strictly, if the first of them are all whole days.
func daysInStrictOrder(ctx context.Context, g *db.Reader, info db.Info, values query.Values) (string, error) {
	const enough, day = 200, 24 * time.Hour
	if values["chronological"] == nil || info.TimeUnit != 0 || info.WithTime == 0 {
		return "", nil
	}
	if q, err := query.Parse(query.Values{"max-length": {"1"}, "chronological": values["chronological"], "allow-ties": values["allow-ties"]}, 0); err != nil || !q.Chronological || q.AllowTies {
		return "", err
	}
	seen := 0
	for e, err := range g.Edges(ctx) {
		if err != nil || !e.Time.Truncate(day).Equal(e.Time) {
			return "", err
		}
		if !e.Time.IsZero() {
			seen++
		}
		if seen == enough {
			break
		}
	}
	return "the graph's dates have no time of day, so Query.Chronological takes no two edges of one day; Query.AllowTies allows them", nil
}
